//! What all the groups of a run share.

use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::Index;
use crate::base::spelling;
use crate::eo::name::{Name, Names};
use crate::eo::runtime;
use crate::source::{FileId, Sources};

/// With more top-level names than this, a suggestion takes long and is as likely to mislead.
const MAX_GLOBAL_NAMES: usize = 5_000;

pub struct World<'s> {
    pub sources: &'s Sources,
    /// Of each EO file.
    pub ids: Vec<FileId>,
    pub names: Names<'s>,
    pub index: Index<'s>,
    global_names: OnceLock<Vec<Name>>,
    suggestions: Mutex<FxHashMap<Name, Option<String>>>,
}

impl<'s> World<'s> {
    pub fn new(sources: &'s Sources, ids: Vec<FileId>, names: Names<'s>, index: Index<'s>) -> Self {
        Self {
            sources,
            ids,
            names,
            index,
            global_names: OnceLock::new(),
            suggestions: Mutex::default(),
        }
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
