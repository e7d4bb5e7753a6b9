//! Which smaller programs need no analysis of their own once a larger one has had it.
//!
//! In a chain of n imports each file is a program, and analyzing them all takes time in n². But a
//! program often loads a smaller one first, whole and in its order: a *prefix*. If no name in the
//! prefix leads past its end, the two find the same in its modules.

use std::iter::successors;

use rustc_hash::{FxHashMap, FxHashSet};

use super::modules::{ModuleId, Modules};
use crate::procedural::unit::Unit;
use crate::source::FileId;

/// The modules of one program, in load order.
pub struct Overlap(Vec<Loaded>);

struct Loaded {
    file: FileId,
    /// The checked module whose program ends here, and finds the same as this one does up to here.
    entry: Option<ModuleId>,
}

impl Overlap {
    /// `units` is the program of `entry`, with its names resolved.
    pub fn new(modules: &Modules, entry: ModuleId, units: &[Unit]) -> Self {
        let order = modules.load_order(entry);
        let positions: FxHashMap<_, _> =
            order.iter().map(|&id| modules.file(id)).zip(0..).collect();
        let first_gap = order.iter().position(|&id| modules.is_incomplete(id));
        let mut last_needed = vec![None; order.len()];
        for unit in units {
            let files = unit.callees.values().map(|callee| &callee.file).chain(&unit.globals_from);
            let excuse = first_gap.filter(|_| unit.has_excused_names);
            last_needed[positions[&unit.file]] = files.map(|it| positions[it]).chain(excuse).max();
        }
        let prefixes: FxHashSet<_> = successors(Some(entry), |&id| modules.base(id)).collect();
        let mut reach = None;
        let loaded = order.into_iter().enumerate().map(|(position, id)| {
            reach = reach.max(last_needed[position]);
            let agrees = reach <= Some(position) && prefixes.contains(&id) && modules.is_entry(id);
            Loaded { file: modules.file(id), entry: agrees.then_some(id) }
        });
        Self(loaded.collect())
    }

    /// The number of modules.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The entries that would add nothing to the report. Where the program found something new,
    /// the first entry to hold that file still has to report it.
    pub fn redundant(&self, with_news: &FxHashSet<FileId>) -> FxHashSet<ModuleId> {
        let mut redundant = FxHashSet::default();
        let mut first = None;
        for Loaded { file, entry } in self.0.iter().rev() {
            redundant.extend(*entry);
            first = first.into_iter().chain(*entry).min();
            if let Some(first) = first.filter(|_| with_news.contains(file)) {
                redundant.remove(&first);
            }
        }
        redundant
    }
}
