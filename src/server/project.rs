//! The files that are analyzed together: a folder's, or one file with its imports.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::document::{Document, Documents, Encoding};
use super::file::File;
use crate::diagnostic::Recursion;
use crate::source::{FileId, Identity, Language, PomDoubt, Role, SourceFile, Sources, Span};
use crate::workspace::{
    self, Completion, Error, Input, Lowered, Navigation, Outcome, Progress, Settings, Watcher,
    Workspace,
};

/// In files.
const SMALL_PROJECT: usize = 50;

/// A project as it was read from disk.
pub struct Loaded {
    workspace: Workspace,
    /// The project's own files, and then those of its standard library.
    saved: Lowered,
    /// How many are its own.
    own_files: usize,
    pom_doubts: Vec<PomDoubt>,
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
        let Input { sources, pom_doubts, consulted } =
            workspace.load(&Progress::default()).unwrap_or_default();
        watcher.follow_what_was_read(&sources, &consulted);
        let (own_files, saved) = (sources.len(), workspace::lower(sources));
        if let Err(error) = workspace.check_baseline() {
            errors.push(error);
            workspace.baseline = None;
        }
        let open = std::mem::take(&mut workspace.unsaved).into_keys();
        let open = open.filter_map(|path| position_of(&path, saved.sources()).map(|it| (path, it)));
        Self { open: open.collect(), workspace, saved, own_files, pom_doubts, errors }
    }

    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.open.get(path).copied().or_else(|| position_of(path, self.saved.sources()))
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.saved.sources()[file].role == Role::Library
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
    recursions: OnceLock<Vec<Recursion>>,
}

impl Project {
    pub fn new(loaded: Arc<Loaded>, documents: &Documents, encoding: Encoding) -> Self {
        let document = |(path, &file)| Some((file, Arc::clone(documents.get::<PathBuf>(path)?)));
        let documents = loaded.open.iter().filter_map(document).collect();
        Self {
            loaded,
            documents,
            encoding,
            navigation: OnceLock::new(),
            recursions: OnceLock::new(),
        }
    }

    /// The folder or the file that it was read from.
    pub fn path(&self) -> &Path {
        &self.loaded.workspace.paths[0]
    }

    pub fn analyze(&self) -> Result<Outcome, Error> {
        let mut outcome = self.check(None)?;
        _ = self.recursions.set(std::mem::take(&mut outcome.analysis.recursions));
        Ok(outcome)
    }

    /// What `file` shows by itself, if the project is so large that this comes noticeably sooner.
    pub fn first_look(&self, file: FileId) -> Option<Outcome> {
        let is_eo = self.loaded.saved.sources()[file].language == Language::Eo;
        (is_eo && self.loaded.own_files > SMALL_PROJECT).then(|| self.check(Some(file)).ok())?
    }

    fn check(&self, focus: Option<FileId>) -> Result<Outcome, Error> {
        let Loaded { workspace, saved, own_files, pom_doubts, .. } = &*self.loaded;
        let (sources, pom_doubts) = (self.sources().take(*own_files).collect(), pom_doubts.clone());
        workspace.check(Input { sources, pom_doubts, ..Input::default() }, Some(saved), focus)
    }

    /// Those that the diagnostics have found. If they are not done, it analyzes the project itself.
    pub fn recursions(&self) -> &[Recursion] {
        if self.recursions.get().is_none() {
            _ = self.analyze();
        }
        self.recursions.get().map_or(&[], Vec::as_slice)
    }

    /// It is built by the first request that needs it, so diagnostics never pay for it.
    pub fn navigation(&self) -> &Navigation {
        self.navigation.get_or_init(|| {
            workspace::navigation(self.sources().collect(), Some(&self.loaded.saved))
        })
    }

    pub fn complete(&self, file: FileId, cursor: u32) -> Option<(Span, Vec<Completion>)> {
        workspace::complete(self.sources().collect(), &self.loaded.saved, file, cursor)
    }

    /// The open files in which findings are reported.
    pub fn checked_documents(&self) -> impl Iterator<Item = FileId> {
        self.documents.keys().copied().filter(|&file| !self.loaded.is_library(file))
    }

    pub fn source(&self, file: FileId) -> SourceFile {
        let saved = &self.loaded.saved.sources()[file];
        self.documents.get(&file).map_or_else(|| saved.clone(), |it| saved.with_text(&it.text))
    }

    fn sources(&self) -> impl Iterator<Item = SourceFile> {
        (0..self.loaded.saved.sources().len()).map(|index| self.source(FileId::new(index)))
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
