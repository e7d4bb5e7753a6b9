//! Following a name through decoratees and decorators.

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
        let name = self.name(symbol);
        match self.holder(symbol) {
            Some(holder) if name != "@" => self.lookup(self.decoratees(holder), name),
            _ => Vec::new(),
        }
    }

    /// What a reference in `file` means. A name on `self` that the method's own object lacks is
    /// what its decorators supply.
    pub(super) fn definitions(&self, file: FileId, reference: &Reference) -> Vec<SymbolId> {
        let name = self.text(file, reference.name);
        match reference.target {
            Target::Symbol(symbol) => vec![symbol],
            Target::MemberOf(object) => self.lookup([object], name),
            Target::MemberOfData(data) => self.lookup(self.objects_of(data), name),
            Target::MemberOfSelf(object) => match self.lookup([object], name) {
                found if found.is_empty() => self.in_decorators(object, name),
                found => found,
            },
        }
    }

    /// The attributes called `name` in the objects that decorate `object`, directly or not.
    pub(super) fn in_decorators(&self, object: SymbolId, name: &str) -> Vec<SymbolId> {
        let heirs = reachable(self.decorators(object), |it| self.decorators(it));
        sorted(heirs.into_iter().filter_map(|heir| self.member(heir, name)))
    }

    /// The references that may lead to `symbol`, each with its file.
    pub(super) fn uses(&self, symbol: SymbolId) -> impl Iterator<Item = (FileId, &Reference)> {
        let name = self.name(symbol);
        let holders = self.holder(symbol).into_iter().chain(self.extended_by(symbol));
        let inherits = move |&heir: &SymbolId| self.member(heir, name).is_none();
        let having = reachable(holders, |it| self.decorators(it).filter(inherits));
        // The `self` of a method in any of these may be an object that has `symbol`.
        let above = reachable(having.iter().copied(), |it| self.decoratees(it));
        self.all_references().filter(move |&(file, reference)| {
            let has_the_name = || self.text(file, reference.name) == name;
            match reference.target {
                Target::Symbol(target) => target == symbol,
                Target::MemberOf(object) => having.contains(&object) && has_the_name(),
                Target::MemberOfData(data) => {
                    has_the_name() && self.objects_of(data).any(|it| having.contains(&it))
                }
                Target::MemberOfSelf(object) => above.contains(&object) && has_the_name(),
            }
        })
    }

    /// What `objects` have or inherit under `name`.
    fn lookup(&self, objects: impl IntoIterator<Item = SymbolId>, name: &str) -> Vec<SymbolId> {
        let searched = reachable(objects, |object| {
            let lacks_it = self.member(object, name).is_none();
            self.decoratees(object).filter(move |_| lacks_it)
        });
        sorted(searched.into_iter().filter_map(|object| self.member(object, name)))
    }

    fn member(&self, object: SymbolId, name: &str) -> Option<SymbolId> {
        let in_package = values_of(&self.files[object.file.index()].package_members, object.index);
        let mut members = self.members(object).chain(in_package);
        members.find(|&id| self.name(id) == name && self[id].kind != SymbolKind::Test)
    }

    /// The objects that have `symbol` because they share their name with its package.
    fn extended_by(&self, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
        self.files.iter().enumerate().flat_map(move |(file, it)| {
            let pairs = it.package_members.iter().filter(move |&&(_, member)| member == symbol);
            pairs.map(move |&(index, _)| SymbolId { file: FileId::new(file), index })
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
