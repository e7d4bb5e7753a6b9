//! The method table of the object being visited. One table and an undo log serve every heir.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Hierarchy;
use crate::eo::flow::{CallId, Callee, Calls, Receiver};
use crate::eo::name::Name;
use crate::eo::refine::{Lookup, Program};
use crate::eo::syntax::{AttributeId, ObjectId};

pub struct Table<'a> {
    pub hierarchy: &'a Hierarchy<'a>,
    slots: FxHashMap<Name, Slot>,
    /// The object being visited comes last, after its decoratees.
    chain: Vec<Level>,
    depths: FxHashMap<ObjectId, usize>,
    undo: Vec<Change>,
}

#[derive(Default)]
struct Slot {
    /// Each definition of the name along the chain. The last one holds.
    definitions: Vec<AttributeId>,
    /// Each call to the name along the chain, with its depth.
    calls: Vec<(CallId, usize)>,
}

struct Level {
    object: ObjectId,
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

    pub(super) fn enter(&mut self, object: ObjectId) {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let decoratees = program.decoratees(object);
        let below = self.chain.last();
        let depth = self.chain.len();
        self.chain.push(Level {
            object,
            undo_length: self.undo.len(),
            is_open: program.is_open(object)
                || below.map_or(!decoratees.is_empty(), |level| level.is_open),
            has_choice: decoratees.len() > 1 || below.is_some_and(|level| level.has_choice),
        });
        self.depths.insert(object, depth);
        // Backwards, so that the first of two definitions holds.
        for attribute in program.tree[object].attributes().rev() {
            let name = program.tree[attribute].name;
            if self.hierarchy.is_called(name) && program.tree[attribute].is_nameable() {
                self.slots.entry(name).or_default().definitions.push(attribute);
                self.undo.push(Change::Defined(name));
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

    pub(super) fn leave(&mut self) {
        let Some(level) = self.chain.pop() else { return };
        self.depths.remove(&level.object);
        for change in self.undo.drain(level.undo_length..) {
            match change {
                Change::Defined(name) => _ = self.slots.entry(name).or_default().definitions.pop(),
                Change::Called(name) => _ = self.slots.entry(name).or_default().calls.pop(),
            }
        }
    }

    fn level(&self) -> &Level {
        &self.chain[self.chain.len() - 1]
    }

    /// The object being visited.
    pub fn object(&self) -> ObjectId {
        self.level().object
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
    pub fn depth(&self, object: ObjectId) -> Option<usize> {
        self.depths.get(&object).copied()
    }

    /// The definitions of a called name, from the one that holds to the innermost.
    pub fn definitions(&self, name: Name) -> impl Iterator<Item = AttributeId> {
        self.slots.get(&name).into_iter().flat_map(|slot| slot.definitions.iter().rev().copied())
    }

    /// The method that a call lands in.
    pub fn target(&self, callee: Callee) -> Option<ObjectId> {
        match callee {
            Callee::Parent(holder, _) if self.depth(holder).is_none() => None,
            Callee::Direct(holder, _) if holder != self.object() => None,
            Callee::Late(name) | Callee::Parent(_, name) | Callee::Direct(_, name) => {
                self.hierarchy.method(self.definitions(name).next()?)
            }
            Callee::Fixed(method) => Some(method),
            Callee::Missing(..) => None,
        }
    }

    /// Whether a method of the chain can run for the object: nothing redefines it, or some method
    /// calls that very version.
    pub fn can_be_called(&self, method: ObjectId) -> bool {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let Some(binding) = program.tree[method].binding else { return false };
        let holds = match program.find(self.object(), program.tree[binding].name) {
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
}

impl Receiver for Table<'_> {
    fn program(&self) -> &Program<'_> {
        self.hierarchy.program
    }

    fn calls(&self) -> &Calls {
        self.hierarchy.calls
    }

    fn object(&self) -> ObjectId {
        Table::object(self)
    }

    fn target(&self, callee: Callee) -> Option<ObjectId> {
        Table::target(self, callee)
    }

    fn includes(&self, object: ObjectId) -> bool {
        self.depths.contains_key(&object)
    }

    fn names_in_heirs(&self, mut budget: usize) -> Option<FxHashSet<Name>> {
        let tree = &self.hierarchy.program.tree;
        let heirs = self.hierarchy.heirs(self.object(), &mut budget, |_| true)?;
        Some(
            heirs
                .iter()
                .flat_map(|&heir| tree[heir].attributes())
                .map(|id| tree[id].name)
                .collect(),
        )
    }
}
