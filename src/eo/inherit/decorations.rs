//! Who decorates whom. A decorator that is given its decoratee counts once for each application.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eo::calls::{InstanceId, Instances, Program};
use crate::eo::lower::FormationId;
use crate::eo::name::Name;

pub struct Decorations<'a> {
    program: &'a Program<'a>,
    pub instances: Instances<'a>,
    /// The decoratees of the instances for which they depend on arguments.
    applied: FxHashMap<InstanceId, Vec<InstanceId>>,
    /// Pairs of a decoratee and an instance that decorates it, sorted.
    heirs: Vec<(InstanceId, InstanceId)>,
    /// Pairs of an object as it is written and a copy of it, sorted.
    copies: Vec<(InstanceId, InstanceId)>,
    /// The objects that make calls, their heirs, and all that those decorate, sorted.
    pub relevant: Vec<InstanceId>,
}

impl<'a> Decorations<'a> {
    /// `callers` are the objects whose methods make calls, and `called` the names that they call.
    pub fn new(
        program: &'a Program<'a>,
        callers: Vec<FormationId>,
        called: &FxHashSet<Name>,
    ) -> Self {
        let mut this = Self {
            program,
            instances: Instances::new(program),
            applied: FxHashMap::default(),
            heirs: Vec::new(),
            copies: Vec::new(),
            relevant: Vec::new(),
        };
        if callers.is_empty() {
            return this;
        }
        let mut starts: Vec<_> = callers.into_iter().map(InstanceId::from).collect();
        this.index(&starts);
        if this.relevant.iter().any(|&id| this.decorates_an_argument(this.instances.object(id))) {
            starts.extend(this.follow_arguments(called));
            this.index(&starts);
        }
        this
    }

    pub fn decoratees(&self, heir: InstanceId) -> impl Iterator<Item = InstanceId> {
        let applied = self.applied.get(&heir);
        let written = self.program.decoratees(self.instances.object(heir));
        let written = if applied.is_some() { &[] } else { written };
        written.iter().map(|&object| object.into()).chain(applied.into_iter().flatten().copied())
    }

    pub fn heirs(&self, decoratee: InstanceId) -> impl DoubleEndedIterator<Item = InstanceId> {
        paired_with(&self.heirs, decoratee)
    }

    pub fn copies(&self, object: InstanceId) -> impl Iterator<Item = InstanceId> {
        paired_with(&self.copies, object)
    }

    pub fn copy_count(&self) -> usize {
        self.copies.len()
    }

    fn decorates_an_argument(&self, object: FormationId) -> bool {
        let decoratee = self.program.code[object].decoratee;
        decoratee.is_some_and(|decoratee| self.program.depends_on_arguments(decoratee))
    }

    fn index(&mut self, starts: &[InstanceId]) {
        let written = self.program.code.formation_ids().map(InstanceId::from);
        let mut heirs = Vec::new();
        for heir in written.chain(self.copies.iter().map(|pair| pair.1)) {
            self.decoratees(heir).for_each(|decoratee| heirs.push((decoratee, heir)));
        }
        heirs.sort_unstable();
        self.heirs = heirs;
        let with_heirs = self.closure(starts.iter().copied(), |id| self.heirs(id));
        self.relevant = self.closure(with_heirs.into_iter(), |id| self.decoratees(id));
        self.relevant.sort_unstable();
    }

    /// `starts`, and all that `next` leads to from them.
    fn closure<I: Iterator<Item = InstanceId>>(
        &self,
        starts: impl Iterator<Item = InstanceId>,
        next: impl Fn(InstanceId) -> I,
    ) -> Vec<InstanceId> {
        let mut is_found = vec![false; self.instances.count()];
        let mut is_new = |id: &InstanceId| !std::mem::replace(&mut is_found[id.index()], true);
        let mut found: Vec<_> = starts.filter(&mut is_new).collect();
        let mut at = 0;
        while let Some(&id) = found.get(at) {
            found.extend(next(id).filter(&mut is_new));
            at += 1;
        }
        found
    }

    /// Works out the decoratees of each copy of the relevant objects, and of the decorators that
    /// may redefine one of their methods. Returns those copies.
    fn follow_arguments(&mut self, called: &FxHashSet<Name>) -> Vec<InstanceId> {
        let code = self.program.code;
        let wrappers = code.formation_ids().filter(|&object| self.decorates_an_argument(object));
        let dependent = self.closure(wrappers.map(InstanceId::from), |id| self.heirs(id));
        let dependent: FxHashSet<_> =
            dependent.iter().map(|&id| self.instances.object(id)).collect();
        let is_wanted = |&object: &FormationId| {
            self.relevant.binary_search(&object.into()).is_ok()
                || code[object].attributes().any(|it| called.contains(&code[it].name))
        };
        let mut wanted: Vec<_> = dependent.iter().copied().filter(is_wanted).collect();
        wanted.sort_unstable();
        let copies = self.instances.copies_of(&wanted);
        let mut pending: Vec<_> = wanted.into_iter().map(InstanceId::from).collect();
        pending.extend(copies.iter().rev());
        while let Some(heir) = pending.pop() {
            let object = self.instances.object(heir);
            if !dependent.contains(&object) || self.applied.contains_key(&heir) {
                continue;
            }
            if !self.instances.spend(1 + code[object].attributes.len() / 8, heir) {
                break;
            }
            let mut decoratees = self.instances.decoratees(heir);
            for decoratee in &mut decoratees {
                // Such a copy inherits what its formation does.
                let object = self.instances.object(*decoratee);
                if !dependent.contains(&object) || !self.instances.is_given_an_object(*decoratee) {
                    *decoratee = object.into();
                }
            }
            decoratees.sort_unstable();
            decoratees.dedup();
            pending.extend(&decoratees);
            self.copies.extend(self.instances.is_copy(heir).then_some((object.into(), heir)));
            self.applied.insert(heir, decoratees);
        }
        self.copies.sort_unstable();
        copies.into_iter().filter(|copy| self.applied.contains_key(copy)).collect()
    }
}

fn paired_with(
    pairs: &[(InstanceId, InstanceId)],
    first: InstanceId,
) -> impl DoubleEndedIterator<Item = InstanceId> {
    let rest = &pairs[pairs.partition_point(|pair| pair.0 < first)..];
    rest[..rest.partition_point(|pair| pair.0 == first)].iter().map(|pair| pair.1)
}
