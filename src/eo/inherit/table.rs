//! The method table of the object being visited. One table and an undo log serve every heir.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Hierarchy;
use super::{CallId, Callee};
use crate::eo::calls::InstanceId;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Lookup};

/// How many decoratees are looked through for a name that is not called.
const SHORT_WALK: usize = 64;

pub struct Table<'a> {
    pub hierarchy: &'a Hierarchy<'a>,
    slots: FxHashMap<Name, Slot>,
    /// The object being visited comes last, after its decoratees.
    chain: Vec<Level>,
    /// The place in the chain of the outermost copy of each formation.
    depths: FxHashMap<FormationId, usize>,
    undo: Vec<Change>,
}

#[derive(Default)]
struct Slot {
    /// Each definition of the name along the chain, with its depth. The last one holds.
    definitions: SmallVec<[(AttributeId, usize); 1]>,
    /// Each call to the name along the chain, with its depth.
    calls: SmallVec<[(CallId, usize); 1]>,
}

struct Level {
    instance: InstanceId,
    /// The depth of the next copy of `object` further in.
    inner_copy: Option<usize>,
    object: FormationId,
    undo_length: usize,
    is_open: bool,
    has_choice: bool,
}

enum Change {
    Defined(Name),
    Called(Name),
}

impl<'a> Table<'a> {
    pub(super) fn new(hierarchy: &'a Hierarchy<'a>) -> Self {
        Self {
            hierarchy,
            slots: FxHashMap::default(),
            chain: Vec::new(),
            depths: FxHashMap::default(),
            undo: Vec::new(),
        }
    }

    pub(super) fn enter(&mut self, instance: InstanceId) {
        let object = self.hierarchy.object(instance);
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let decoratees = program.decoratees(object);
        let below = self.chain.last();
        let depth = self.chain.len();
        self.chain.push(Level {
            instance,
            inner_copy: self.depths.insert(object, depth),
            object,
            undo_length: self.undo.len(),
            is_open: program.is_open(object)
                || below.map_or(!decoratees.is_empty(), |level| level.is_open),
            has_choice: self.hierarchy.decorations.decoratees(instance).nth(1).is_some()
                || below.is_some_and(|level| level.has_choice),
        });
        // Backwards, so that the first of two definitions holds.
        for attribute in program.code[object].attributes().rev() {
            let name = program.code[attribute].name;
            if self.hierarchy.is_called(name) && program.code[attribute].is_nameable() {
                self.define(attribute, depth);
            }
            for call in self
                .hierarchy
                .own_calling_method(attribute)
                .into_iter()
                .flat_map(|method| calls.ids(method))
            {
                if let Callee::Late(name) | Callee::Parent(_, name) = calls.get(call).callee {
                    self.slots.entry(name).or_default().calls.push((call, depth));
                    self.undo.push(Change::Called(name));
                }
            }
        }
    }

    fn define(&mut self, id: AttributeId, depth: usize) {
        let attribute = &self.hierarchy.program.code[id];
        let definitions = &mut self.slots.entry(attribute.name).or_default().definitions;
        // The decoratees cannot see a `>> name`, so it redefines nothing.
        if definitions.is_empty() || !attribute.is_private() {
            definitions.push((id, depth));
            self.undo.push(Change::Defined(attribute.name));
        }
    }

    pub(super) fn leave(&mut self) {
        let Some(level) = self.chain.pop() else { return };
        match level.inner_copy {
            Some(depth) => self.depths.insert(level.object, depth),
            None => self.depths.remove(&level.object),
        };
        for change in self.undo.drain(level.undo_length..) {
            let (Change::Defined(name) | Change::Called(name)) = change;
            let Entry::Occupied(mut slot) = self.slots.entry(name) else { continue };
            match change {
                Change::Defined(_) => _ = slot.get_mut().definitions.pop(),
                Change::Called(_) => _ = slot.get_mut().calls.pop(),
            }
            // A table with only the names of one chain stays in the processor's cache.
            if slot.get().definitions.is_empty() && slot.get().calls.is_empty() {
                slot.remove();
            }
        }
    }

    fn level(&self) -> &Level {
        &self.chain[self.chain.len() - 1]
    }

    /// The object being visited.
    pub fn object(&self) -> FormationId {
        self.level().object
    }

    /// The copy of [`Self::object`] being visited.
    pub(super) fn instance(&self) -> InstanceId {
        self.level().instance
    }

    pub(super) fn instance_at(&self, depth: usize) -> Option<InstanceId> {
        self.chain.get(depth).map(|level| level.instance)
    }

    pub(super) fn length(&self) -> usize {
        self.chain.len()
    }

    /// Whether the object may have attributes that the table lacks.
    pub fn is_open(&self) -> bool {
        self.level().is_open
    }

    /// Whether the object has other chains of decoratees than this one.
    pub fn has_choice(&self) -> bool {
        self.level().has_choice
    }

    /// The place of `object` in the chain, counted from the innermost decoratee.
    pub fn depth(&self, object: FormationId) -> Option<usize> {
        self.depths.get(&object).copied()
    }

    /// The definitions of a called name, from the one that holds to the innermost.
    pub fn definitions(&self, name: Name) -> impl Iterator<Item = AttributeId> {
        let code = self.hierarchy.program.code;
        let all = self.slots.get(&name).into_iter().flat_map(|slot| slot.definitions.iter().rev());
        // No heir inherits a `>> name`.
        all.filter(move |it| it.1 + 1 == self.chain.len() || !code[it.0].is_private())
            .map(|it| it.0)
    }

    /// The definition of `name` that `heir` inherits. A decorator that was passed further out is
    /// skipped: its method would seem to call itself.
    fn inherited(&self, heir: FormationId, name: Name) -> Option<AttributeId> {
        let (code, depth) = (self.hierarchy.program.code, self.depth(heir)?);
        let definitions = &self.slots.get(&name)?.definitions;
        let inner = definitions[..definitions.partition_point(|it| it.1 < depth)].iter().rev();
        let mut public = inner.take(SHORT_WALK).map(|it| it.0).filter(|&it| !code[it].is_private());
        public.find(|&it| self.depth(code[it].owner) < Some(depth))
    }

    /// The method that a call lands in.
    pub fn target(&self, callee: Callee) -> Option<FormationId> {
        match callee {
            Callee::Parent(holder, _) if self.depth(holder).is_none() => None,
            Callee::Direct(holder, _) if holder != self.object() => None,
            Callee::Late(name) | Callee::Parent(_, name) | Callee::Direct(_, name) => {
                self.hierarchy.method(self.definitions(name).next()?)
            }
            Callee::Inherited(heir, name) => self.hierarchy.method(self.inherited(heir, name)?),
            Callee::Fixed(method) => Some(method),
            Callee::Missing(..) => None,
        }
    }

    /// Whether a method of the chain can run for the object: nothing redefines it, or some method
    /// calls that very version.
    pub fn can_be_called(&self, method: FormationId) -> bool {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let Some(binding) = program.code[method].binding else { return false };
        let holds = match program.find(self.object(), program.code[binding].name) {
            Lookup::Found(attribute) => attribute == binding,
            Lookup::Missing | Lookup::Unknown => true,
        };
        holds || calls.is_fixed_callee(method)
    }

    /// Whether the object or one of its decoratees calls `name`.
    pub fn is_called(&self, name: Name) -> bool {
        self.slots.get(&name).is_some_and(|slot| !slot.calls.is_empty())
    }

    /// The calls to `name` that the object's decoratees make, the innermost first.
    pub fn inherited_calls(&self, name: Name) -> impl Iterator<Item = CallId> {
        let calls = self.slots.get(&name).into_iter().flat_map(|slot| &slot.calls);
        calls.take_while(|(_, depth)| depth + 1 < self.chain.len()).map(|&(call, _)| call)
    }

    /// The attribute `name` that the object has or inherits, if that is certain.
    pub(super) fn attribute(&self, name: Name) -> Option<AttributeId> {
        let program = self.hierarchy.program;
        match program.find(self.object(), name) {
            Lookup::Found(attribute) => Some(attribute),
            // The chain also holds the decoratees that came as arguments.
            Lookup::Unknown if !self.has_choice() => {
                let objects = self.chain.iter().rev().take(SHORT_WALK).map(|level| level.object);
                semantics::find(program.code, objects, name).0.found()
            }
            Lookup::Unknown | Lookup::Missing => None,
        }
    }

    /// What the application that made the object, or one of its decoratees, gives to `void`.
    pub(super) fn argument(&self, void: AttributeId) -> Option<NodeId> {
        let holder = self.instance_at(self.depth(self.hierarchy.program.code[void].owner)?)?;
        self.hierarchy.decorations.instances.argument(holder, void)
    }

    /// The names that its heirs define. `None` if finding them takes more than `budget` steps.
    pub(super) fn names_in_heirs(&self, mut budget: usize) -> Option<FxHashSet<Name>> {
        let code = self.hierarchy.program.code;
        let heirs = self.hierarchy.heirs(self.instance(), &mut budget)?;
        let objects = heirs.iter().map(|&heir| self.hierarchy.object(heir));
        let others = objects.filter(|&object| object != self.object());
        Some(others.flat_map(|heir| code[heir].attributes()).map(|id| code[id].name).collect())
    }
}
