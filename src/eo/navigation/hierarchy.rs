//! Decoratees and decorators, and the calls on `self` that they tie together.

use rustc_hash::FxHashSet;

use super::index::{Reference, Target};
use super::{Navigation, SymbolId, SymbolKind, sorted, values_of};
use crate::source::FileId;

impl Navigation {
    /// The objects that `symbol` may decorate. For a value, those that it may be.
    pub fn decoratees(&self, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
        values_of(&self.files[symbol.file.index()].decoratees, symbol.index)
    }

    fn decorators(&self, object: SymbolId) -> impl Iterator<Item = SymbolId> {
        let pairs = self.decorators.get_or_init(|| {
            sorted(self.files.iter().enumerate().flat_map(|(file, it)| {
                let id = move |index| SymbolId { file: FileId::new(file), index };
                it.decoratees.iter().map(move |&(index, decoratee)| (decoratee, id(index)))
            }))
        });
        values_of(pairs, object)
    }

    /// The inherited attributes that `symbol` takes the place of.
    pub fn redefined(&self, symbol: SymbolId) -> Vec<SymbolId> {
        sorted(values_of(&self.files[symbol.file.index()].redefined, symbol.index))
    }

    /// What a reference in `file` means. A name on `self` that the method's own object lacks is
    /// what its decorators supply.
    pub(super) fn definitions(&self, file: FileId, reference: &Reference) -> Vec<SymbolId> {
        let name = self.text(file, reference.name);
        match reference.target {
            Target::Symbol(symbol) => vec![symbol],

            Target::OnSelf { owner, has_it: false } => self.in_decorators(owner, name),
            Target::OnSelf { .. } => Vec::new(),
        }
    }

    /// The attributes called `name` in the objects that decorate `object`, directly or not.
    pub(super) fn in_decorators(&self, object: SymbolId, name: &str) -> Vec<SymbolId> {
        let heirs = reachable(self.decorators(object), |it| self.decorators(it));
        let members = heirs.into_iter().flat_map(|heir| self.members(heir));
        sorted(members.filter(|&it| self.name(it) == name && self[it].kind != SymbolKind::Test))
    }

    /// The references that may lead to `symbol`, each with its file.
    pub(super) fn uses(&self, symbol: SymbolId) -> impl Iterator<Item = (FileId, &Reference)> {
        let name = self.name(symbol);
        // The `self` of a method in any of these may be the object that has `symbol`.
        let above = reachable(self.holder(symbol), |it| self.decoratees(it));
        self.all_references().filter(move |&(file, reference)| match reference.target {
            Target::Symbol(target) => target == symbol,
            _ if self.text(file, reference.name) != name => false,

            Target::OnSelf { owner, .. } => above.contains(&owner),
        })
    }
}

/// `starts`, and all that `next` leads to from them.
fn reachable<Next: Iterator<Item = SymbolId>>(
    starts: impl IntoIterator<Item = SymbolId>,
    next: impl Fn(SymbolId) -> Next,
) -> FxHashSet<SymbolId> {
    let mut pending = Vec::from_iter(starts);
    let mut seen = FxHashSet::default();
    while let Some(symbol) = pending.pop() {
        if seen.insert(symbol) {
            pending.extend(next(symbol));
        }
    }
    seen
}
