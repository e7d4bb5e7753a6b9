//! From the paths that a user names to the files of a run.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::folder::{Entry, Search};
use super::read::{STANDARD_INPUT, read};
use super::{Exclude, Identity, Role, SourceFile, Sources, Unsaved};
use crate::base::workers;
use crate::source::Language;

/// What to read.
#[derive(Debug, Default)]
pub struct Request<'a> {
    /// Files, folders, and `-` for standard input.
    pub paths: Vec<PathBuf>,
    /// Files and folders that only define names.
    pub libraries: Vec<PathBuf>,
    /// `None` lets each file's extension decide, and makes a folder give its EO files.
    pub language: Option<Language>,
    pub exclude: Option<Exclude>,
    pub unsaved: Unsaved<'a>,
    /// Counts the files as they are read.
    pub progress: Option<&'a AtomicUsize>,
}

/// The paths that a file may import, and the role that those files get.
pub type Imports = fn(&SourceFile) -> (Vec<PathBuf>, Role);

/// A file, before it is known whether another path led to it too.
struct Candidate {
    file: SourceFile,
    identity: Identity,
    /// How many levels it lies below the path that led to it.
    depth: usize,
}

/// Reads each file once, and sorts them by path. One that cannot be read is there with its cause.
pub fn load(request: &Request, imports: Imports) -> Sources {
    workers::run(|| {
        let mut candidates = request.read_all(&request.paths, Role::Checked);
        candidates.append(&mut request.read_all(&request.libraries, Role::Library));
        // The more precise path decides a file's role: `--library vendor .`, but `--library . src`.
        candidates.par_sort_unstable_by(|a, b| a.rank().cmp(&b.rank()));
        let mut known = FxHashSet::with_capacity_and_hasher(candidates.len(), Default::default());
        candidates.retain(|candidate| known.insert(candidate.identity.clone()));
        candidates.retain(|candidate| !candidate.is_unreadable_in_a_library());

        let importers = candidates.extract_if(.., |candidate| candidate.may_lack_its_imports());
        let mut imported =
            request.with_imports(importers.map(|it| it.file).collect(), known, imports);
        let mut files: Sources = candidates.into_iter().map(|candidate| candidate.file).collect();
        files.append(&mut imported);
        files.par_sort_unstable_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        files
    })
}

/// Reads one file, without what it imports.
pub fn load_alone(path: &Path, language: Option<Language>) -> SourceFile {
    let language = language.unwrap_or_else(|| Language::of(path));
    SourceFile::new(as_printed(path), read(path, language).1, language, Role::Checked)
}

impl Request<'_> {
    fn read_all(&self, paths: &[PathBuf], role: Role) -> Vec<Candidate> {
        let mut seen = FxHashSet::default();
        let (folders, files): (Vec<_>, Vec<_>) = paths
            .iter()
            .filter(|&path| seen.insert(path))
            .partition(|path| path.as_os_str() != STANDARD_INPUT && path.is_dir());
        let language = |path| self.language.unwrap_or_else(|| Language::of(path));
        let mut candidates: Vec<_> =
            files.into_par_iter().map(|path| self.read(path, language(path), role, 0)).collect();
        for folder in folders {
            candidates.extend(self.read_folder(folder, role));
            candidates.extend(self.read_new_files(folder, role));
        }
        candidates
    }

    fn read_folder(&self, folder: &Path, role: Role) -> mpsc::Receiver<Candidate> {
        let language = self.language.unwrap_or(Language::Eo);
        // A library is often something fetched, which `.gitignore` names.
        let search = match role {
            Role::Library => Search::new(folder, language),
            _ => Search::filtered(folder, language, self.exclude.as_ref()),
        };
        let (sender, receiver) = mpsc::channel();
        search.run(|entry| {
            let _ = sender.send(match entry {
                Entry::File(path, depth) => self.read(path, language, role, depth),
                Entry::Closed(path, cause) => Candidate {
                    file: SourceFile::new(as_printed(path), Err(cause), language, role),
                    identity: Identity::Path(as_printed(path)),
                    depth: 0,
                },
            });
        });
        receiver
    }

    /// The unsaved files that a search of `folder` would find if they were on disk. `.gitignore`
    /// is not consulted for them.
    fn read_new_files(&self, folder: &Path, role: Role) -> impl Iterator<Item = Candidate> {
        let language = self.language.unwrap_or(Language::Eo);
        let exclude = self.exclude.as_ref().filter(|_| role != Role::Library);
        (self.unsaved.new_files_in(folder))
            .filter(move |inside| language.may_be_in(inside))
            .filter(move |inside| !exclude.is_some_and(|it| it.covers_file(folder, inside)))
            .map(move |inside| {
                self.read(&folder.join(inside), language, role, inside.components().count())
            })
    }

    /// `files` and all that they import, directly or not, less the `known` ones.
    fn with_imports(
        &self,
        mut files: Sources,
        mut known: FxHashSet<Identity>,
        imports: Imports,
    ) -> Sources {
        let mut tried = FxHashSet::default();
        let mut followed = 0;
        while followed < files.len() {
            let wanted: Vec<_> =
                files[followed..].par_iter().map(|file| (imports(file), file.language)).collect();
            followed = files.len();
            for ((paths, role), language) in wanted {
                for path in paths {
                    if tried.insert(path.clone())
                        && self.unsaved.identity_of(&path).is_some_and(|it| known.insert(it))
                    {
                        let (_, text) = self.unsaved.read(&path, language);
                        files.push(SourceFile::new(as_printed(&path), text, language, role));
                    }
                }
            }
        }
        files
    }

    fn read(&self, path: &Path, language: Language, role: Role, depth: usize) -> Candidate {
        let (identity, text) = self.unsaved.read(path, language);
        if let Some(count) = self.progress {
            count.fetch_add(1, Ordering::Relaxed);
        }
        Candidate { file: SourceFile::new(as_printed(path), text, language, role), identity, depth }
    }
}

impl Candidate {
    fn rank(&self) -> impl Ord {
        (self.depth, self.file.role == Role::Library, self.file.path.as_os_str())
    }

    /// Nothing inside a library is reported, but a library that is not there is.
    fn is_unreadable_in_a_library(&self) -> bool {
        self.file.role == Role::Library && self.file.unreadable.is_some() && self.depth > 0
    }

    /// Imports are followed for a file named alone and for KIRPITCH, but not for a folder of EO.
    fn may_lack_its_imports(&self) -> bool {
        self.file.role == Role::Checked
            && (self.depth == 0 || self.file.language == Language::Kirpitch)
    }
}

fn as_printed(path: &Path) -> PathBuf {
    let inside = path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty());
    inside.unwrap_or(path).to_owned()
}
