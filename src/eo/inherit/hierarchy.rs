//! The objects that have or inherit calls, and which attributes are methods.

use rustc_hash::FxHashSet;

use super::Calls;
use super::borrowed::Borrowed;
use super::decorations::Decorations;
use super::table::Table;
use super::traversal::{self, MAX_CHAINS, Move};
use crate::diagnostic::Notice;
use crate::eo::calls::{InstanceId, Program};
use crate::eo::lower::{Attribute, AttributeId, FormationId};
use crate::eo::name::Name;

pub struct Hierarchy<'a> {
    pub program: &'a Program<'a>,
    pub calls: &'a Calls,
    pub(super) decorations: Decorations<'a>,
    called_names: FxHashSet<Name>,
    pub(super) borrowed: Borrowed,
    moves: Vec<Move>,
    /// The first object that has more than [`MAX_CHAINS`].
    cut_at: Option<FormationId>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(program: &'a Program<'a>, calls: &'a Calls) -> Self {
        let called_names = calls.all().iter().filter_map(|call| call.callee.late_name()).collect();
        let callers = calls.all().iter().chain(calls.on_others());
        let owners = callers.filter_map(|call| program.code[call.caller].parent);
        let mut hierarchy = Self {
            program,
            calls,
            decorations: Decorations::new(program, owners.collect(), &called_names),
            called_names,
            borrowed: Borrowed::default(),
            moves: Vec::new(),
            cut_at: None,
        };
        if !calls.all().is_empty() {
            hierarchy.borrowed = Borrowed::new(&hierarchy);
            (hierarchy.moves, hierarchy.cut_at) = traversal::plan(&hierarchy);
        }
        hierarchy
    }

    /// The formation that `instance` is, or is a copy of.
    pub(super) fn object(&self, instance: InstanceId) -> FormationId {
        self.decorations.instances.object(instance)
    }

    /// Calls `visit` for each object that has or inherits a call, with its method table.
    pub fn for_each_table(&self, mut visit: impl FnMut(&Table<'_>)) {
        let mut table = Table::new(self);
        for step in &self.moves {
            match *step {
                Move::Enter(object) => {
                    table.enter(object);
                    visit(&table);
                }
                Move::Leave => table.leave(),
            }
        }
    }

    /// Whether a loop can cross objects at all.
    pub fn shares_methods(&self) -> bool {
        let inherits = |pair: &[Move]| matches!(pair, [Move::Enter(_), Move::Enter(_)]);
        !self.borrowed.methods.is_empty() || self.moves.windows(2).any(inherits)
    }

    /// Whether any visited object may have only attributes that are known.
    pub fn has_closed_object(&self) -> bool {
        let is_closed_root =
            |object| self.program.decoratees(object).is_empty() && !self.program.is_open(object);
        self.moves
            .iter()
            .any(|step| matches!(*step, Move::Enter(it) if is_closed_root(self.object(it))))
    }

    pub fn is_called(&self, name: Name) -> bool {
        self.called_names.contains(&name)
    }

    /// Whether the attribute is called, or makes a call.
    pub(super) fn takes_part(&self, attribute: AttributeId) -> bool {
        self.is_called(self.program.code[attribute].name)
            || self.calling_method(attribute).is_some()
    }

    /// The method that `attribute` is or names.
    pub fn method(&self, attribute: AttributeId) -> Option<FormationId> {
        let code = self.program.code;
        self.program.meaning(code[attribute].value).object().filter(|&object| {
            code.is_method(object)
                || self.calls.go_through_parents && code[object].binding == Some(attribute)
        })
    }

    /// The method that `attribute` is or names, if it makes calls.
    pub fn calling_method(&self, attribute: AttributeId) -> Option<FormationId> {
        let object = self.program.meaning(self.program.code[attribute].value).object();
        object
            .filter(|&method| !self.calls.of(method).is_empty())
            .and_then(|_| self.method(attribute))
    }

    /// The method that `attribute` itself defines, if it makes calls.
    pub fn own_calling_method(&self, attribute: AttributeId) -> Option<FormationId> {
        self.calling_method(attribute)
            .filter(|&method| self.program.code[method].binding == Some(attribute))
    }

    pub fn is_borrowed(&self, method: FormationId) -> bool {
        self.borrowed.methods.contains(&method)
    }

    /// Whether `instance` is never `self`: it has no name, and goes straight into decorators that
    /// call no other object.
    pub(super) fn is_wrapped(&self, instance: InstanceId) -> bool {
        let code = self.program.code;
        let Some(made) = self.decorations.instances.origins(instance).next() else { return false };
        let calls_others = |heir| {
            let inside = &code[self.object(heir)];
            let others = self.calls.on_others();
            let next = others.get(others.partition_point(|call| call.node < inside.first));
            next.is_some_and(|call| inside.contains(call.node))
        };
        let is_its_name =
            |it: &Attribute| code.bare(it.value) == code[made].node && it.name != Name::DECORATEE;
        let mut heirs = self.decorations.heirs(instance).peekable();
        !self.calls.go_through_parents
            && !code.attribute_around(code[made].node).is_some_and(is_its_name)
            && heirs.peek().is_some()
            && !heirs.any(calls_others)
    }

    pub fn is_cut(&self) -> bool {
        self.cut_at.is_some()
    }

    pub fn cut(&self) -> Option<Notice> {
        let Some(object) = self.cut_at else { return self.decorations.instances.cut() };
        let path = self.program.path(object);
        let message = format!(
            "\"{path}\" has more than {MAX_CHAINS} chains of decoratees; some were not searched"
        );
        Some(self.program.notice(object, message))
    }

    /// The heirs and copies of `object`. `None` if there are more than `budget`, which is reduced by the
    /// work done.
    pub(super) fn heirs(&self, object: InstanceId, budget: &mut usize) -> Option<Vec<InstanceId>> {
        self.heirs_while(object, budget, (), |(), _, _| Some(()))
    }

    /// Those to which `inherit` carries `start` from each decoratee on the way. It may take from the
    /// budget too.
    pub(super) fn heirs_while<S: Clone>(
        &self,
        object: InstanceId,
        budget: &mut usize,
        start: S,
        inherit: impl Fn(&S, FormationId, &mut usize) -> Option<S>,
    ) -> Option<Vec<InstanceId>> {
        let mut seen = FxHashSet::from_iter([object]);
        let mut pending = vec![(object, start)];
        let mut heirs = Vec::new();
        while let Some((decoratee, state)) = pending.pop() {
            for heir in self.decorations.heirs(decoratee).chain(self.decorations.copies(decoratee))
            {
                let formation = self.object(heir);
                *budget =
                    budget.checked_sub(1 + self.program.code[formation].attributes.len() / 8)?;
                if !seen.insert(heir) {
                    continue;
                }
                let is_copy = formation == self.object(object);
                if let Some(state) =
                    if is_copy { Some(state.clone()) } else { inherit(&state, formation, budget) }
                {
                    heirs.push(heir);
                    pending.push((heir, state));
                }
            }
        }
        heirs.sort_unstable();
        Some(heirs)
    }
}
