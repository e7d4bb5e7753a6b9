//! What all the groups of a run share.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::{Index, Library, runtimes};
use crate::base::spelling;
use crate::eo::lower::Unit;
use crate::eo::name::{Name, Names};
use crate::eo::runtime;
use crate::source::{FileId, Release, SourceFile, Sources};

/// With more top-level names than this, a suggestion takes long and is as likely to mislead.
const MAX_GLOBAL_NAMES: usize = 5_000;

pub struct World<'s> {
    pub sources: &'s Sources,
    /// Of each EO file.
    pub ids: Vec<FileId>,
    /// Empty unless a library or the editor may need them. Otherwise each is freed once its group is joined.
    pub units: Vec<Arc<Unit<'s>>>,
    pub names: Names<'s>,
    pub index: Index<'s>,
    /// The folders of the runtimes among the checked files.
    pub checked_runtimes: Vec<PathBuf>,
    /// The runtimes among the `--library` files.
    given: Vec<Arc<Library>>,
    /// The libraries on disk that some group has needed.
    found: Mutex<Vec<Arc<Library>>>,
    global_names: OnceLock<Vec<Name>>,
    suggestions: Mutex<FxHashMap<Name, Option<String>>>,
}

impl<'s> World<'s> {
    pub fn new(
        sources: &'s Sources,
        ids: Vec<FileId>,
        units: &[Arc<Unit<'s>>],
        names: Names<'s>,
        given: Vec<Library>,
    ) -> Self {
        let index =
            Index::new(units, ids.iter().map(|&id| sources[id].path.as_path()).collect(), &names);
        let given = given.into_iter().map(Arc::new).collect();
        let (checked_runtimes, found, global_names, suggestions) = Default::default();
        Self {
            sources,
            ids,
            units: Vec::new(),
            names,
            index,
            checked_runtimes,
            given,
            found,
            global_names,
            suggestions,
        }
    }

    /// Whether `file`, read as `release`, has a library. This reads no file of it.
    pub fn has_library(&self, file: &SourceFile, release: Release) -> bool {
        !self.given.is_empty() || file.library(release).is_some()
    }

    pub fn has_given_library(&self) -> bool {
        !self.given.is_empty()
    }

    /// That library. The first groups that ask read it, and one copy is kept.
    pub fn library(&self, file: &'s SourceFile, release: Release) -> Option<Arc<Library>> {
        let distance = |library: &&Arc<Library>| runtimes::steps_up(&file.path, &library.folder);
        if let Some(nearest) = self.given.iter().min_by_key(distance) {
            return Some(Arc::clone(nearest));
        }
        let folder = file.library(release)?;
        let lock = || self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let known = |all: &[Arc<Library>]| all.iter().find(|it| it.folder == folder.path).cloned();
        if let Some(library) = known(&lock()) {
            return Some(library);
        }
        // Without the lock: linking shares out its work, and a thread that waits takes up another group.
        let library = Arc::new(Library::reached_in(folder, &self.units, &self.names));
        let mut found = lock();
        known(&found).or_else(|| {
            found.push(Arc::clone(&library));
            Some(library)
        })
    }

    /// The folders of the libraries that were given, or have been needed so far.
    pub fn library_folders(&self) -> Vec<PathBuf> {
        let found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let folders = self.given.iter().chain(&*found).map(|library| &library.folder);
        let sorted: BTreeSet<_> = folders.chain(&self.checked_runtimes).collect();
        sorted.into_iter().cloned().collect()
    }

    /// The top-level object or runtime object that `name` may be a misspelling of.
    pub fn similar_global(&self, name: Name) -> Option<String> {
        let defined = self.global_names.get_or_init(|| self.index.names().collect());
        let defined = if defined.len() > MAX_GLOBAL_NAMES { &[] } else { &defined[..] };
        let candidates = defined
            .iter()
            .map(|&name| self.names.text(name))
            .chain(runtime::GLOBALS.iter().copied());
        let closest = || spelling::closest(self.names.text(name), candidates).map(str::to_owned);
        let lock = || self.suggestions.lock().unwrap_or_else(PoisonError::into_inner);
        // The search runs without the lock, so that the other threads go on.
        let known = lock().get(&name).cloned();
        known.unwrap_or_else(|| {
            let found = closest();
            lock().entry(name).or_insert(found).clone()
        })
    }
}
