//! The files that are analyzed together: a folder's, or one file with its imports.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::document::{Document, Documents, Encoding};
use super::file::File;
use crate::source::{FileId, Identity, Role, SourceFile, Sources};
use crate::workspace::{
    self, Error, Input, Navigation, Outcome, Progress, Settings, Watcher, Workspace,
};

/// A project as it was read from disk.
pub struct Loaded {
    workspace: Workspace,
    input: Input,
    /// The file that each open document is.
    open: FxHashMap<PathBuf, FileId>,
    /// What the user should be told. The project does without broken settings or a broken baseline.
    pub errors: Vec<Error>,
}

impl Loaded {
    pub fn new(path: &Path, documents: &Documents, watcher: &Watcher) -> Self {
        let mut errors = Vec::new();
        let folder = path.ancestors().find(|it| it.is_absolute() && it.is_dir());
        let settings = folder.and_then(|it| Settings::find(it).map_err(|it| errors.push(it)).ok());
        let mut workspace = Workspace::new(vec![path.to_owned()], &settings.unwrap_or_default());
        let unsaved = documents.iter().filter(|&(key, _)| key.is_absolute() || key == path);
        workspace.unsaved = unsaved.map(|(key, it)| (key.clone(), it.text.clone())).collect();

        errors.extend(watcher.follow(&workspace, folder).err());
        let input = workspace.load(&Progress::default()).unwrap_or_default();
        watcher.follow_sources(&input.sources);
        watcher.follow_libraries(&input.library_places);
        if let Err(error) = workspace.check_baseline() {
            errors.push(error);
            workspace.baseline = None;
        }
        let open = std::mem::take(&mut workspace.unsaved).into_keys();
        let open = open.filter_map(|path| position_of(&path, &input.sources).map(|it| (path, it)));
        Self { open: open.collect(), workspace, input, errors }
    }

    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.open.get(path).copied().or_else(|| position_of(path, &self.input.sources))
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.input.sources[file].role == Role::Library
    }
}

/// The editor may reach a file through a link to its folder.
fn position_of(path: &Path, sources: &Sources) -> Option<FileId> {
    let namesakes =
        || sources.iter().enumerate().filter(|(_, it)| it.path.file_name() == path.file_name());
    let by_identity = || {
        let identity = Identity::of(path)?;
        namesakes().find(|(_, it)| Identity::of(&it.path).as_ref() == Some(&identity))
    };
    let (index, _) = namesakes().find(|(_, it)| it.path == path).or_else(by_identity)?;
    Some(FileId::new(index))
}

/// A project with the text that its open documents have in one snapshot.
pub struct Project {
    pub loaded: Arc<Loaded>,
    documents: FxHashMap<FileId, Arc<Document>>,
    encoding: Encoding,
    navigation: OnceLock<Navigation>,
}

impl Project {
    pub fn new(loaded: Arc<Loaded>, documents: &Documents, encoding: Encoding) -> Self {
        let document = |(path, &file)| Some((file, Arc::clone(documents.get::<PathBuf>(path)?)));
        let documents = loaded.open.iter().filter_map(document).collect();
        Self { loaded, documents, encoding, navigation: OnceLock::new() }
    }

    /// The folder or the file that it was read from.
    pub fn path(&self) -> &Path {
        &self.loaded.workspace.paths[0]
    }

    pub fn analyze(&self) -> Result<Outcome, Error> {
        let pom_faults = self.loaded.input.pom_faults.clone();
        self.loaded.workspace.check(Input {
            sources: self.sources(),
            pom_faults,
            ..Input::default()
        })
    }

    /// It is built by the first request that needs it, so diagnostics never pay for it.
    pub fn navigation(&self) -> &Navigation {
        self.navigation.get_or_init(|| workspace::navigation(self.sources()))
    }

    pub fn source(&self, file: FileId) -> SourceFile {
        let saved = &self.loaded.input.sources[file];
        self.documents.get(&file).map_or_else(|| saved.clone(), |it| saved.with_text(&it.text))
    }

    fn sources(&self) -> Sources {
        (0..self.loaded.input.sources.len()).map(|index| self.source(FileId::new(index))).collect()
    }

    /// `source` is the text of `file`.
    pub fn file<'a>(&'a self, file: FileId, source: &'a SourceFile) -> File<'a> {
        File {
            source,
            document: self.documents.get(&file).map(Arc::as_ref),
            encoding: self.encoding,
        }
    }
}
