//! The objects of one run. Nothing is freed until the run ends, or a speculation is taken back.

use crate::base::id::id;
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::lower::{Code, FormationId, NodeId};
use crate::eo::name::Name;

id!(ObjectRef for Object);

/// What an expression evaluates to, before anything is asked of its decoratee.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Data(Datum),
    Object(ObjectRef),
    /// The terminated computation that stands for an attribute which is missing or has no value.
    Absent(Name),
    /// What the machine cannot know, and the expression that leads to it.
    Unknown(NodeId),
    /// An input that the search has yet to choose.
    Input(u32),
}

impl Value {
    pub fn datum(self) -> Option<Datum> {
        match self {
            Self::Data(datum) => Some(datum),
            _ => None,
        }
    }

    pub fn object(self) -> Option<ObjectRef> {
        match self {
            Self::Object(object) => Some(object),
            _ => None,
        }
    }

    pub fn with_class(self, class: Class) -> Self {
        self.datum().map_or(self, |datum| Self::Data(datum.as_class(class)))
    }
}

/// An expression in the object that it is evaluated in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Closure {
    pub op: NodeId,
    pub scope: ObjectRef,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// A void attribute that is free, or any other whose value is not known yet.
    Empty,
    /// An argument that nothing has needed yet.
    Lazy(Closure),
    /// An argument that has been needed, and whose value is not kept.
    Needed(Closure),
    Ready(Value),
}

impl Slot {
    /// The same argument, which nothing has needed there yet.
    pub fn for_another_object(self) -> Self {
        if let Self::Needed(argument) = self { Self::Lazy(argument) } else { self }
    }
}

/// A formation with its arguments and its parent.
#[derive(Clone, Copy)]
pub struct Object {
    pub formation: FormationId,
    first_slot: u32,
    /// The object that its formation stands in. A file has none, and an attribute of data has only
    /// its parent.
    pub home: Option<ObjectRef>,
    /// `^`. A formation without a name has none until an object takes it as an attribute.
    pub parent: Option<Value>,
    /// The expression that made it.
    pub origin: Closure,
    /// Whether another object has taken an attribute of its own, rather than of its decoratee.
    pub is_addressed: bool,
}

pub struct Heap {
    pub objects: Vec<Object>,
    slots: Vec<Slot>,
    pub bytes: ByteStore,
    /// Whether objects may differ in state. Then they keep the formations that they hold, and no value
    /// that rests on a cell.
    pub has_cells: bool,
    /// How many slots are older than the run, or than its speculation.
    protected: usize,
    /// What those held before it changed them.
    undo: Vec<(usize, Slot)>,
}

/// How full the heap was when a run or a speculation began.
#[derive(Default)]
pub struct Mark {
    pub objects: usize,
    slots: usize,
    bytes: usize,
    protected: usize,
    undo: usize,
}

impl Heap {
    pub fn new(code: &Code, has_cells: bool) -> Self {
        let (objects, slots, undo) = Default::default();
        Self { objects, slots, bytes: code.constants.clone(), has_cells, protected: 0, undo }
    }

    #[inline]
    pub fn slot_count(&self, code: &Code, formation: FormationId) -> u32 {
        if self.has_cells { code[formation].slots_with_formations } else { code[formation].slots }
    }

    /// In bytes. Data counts twice, since the atoms that make it work on copies.
    pub fn size(&self) -> usize {
        size_of_val(&self.objects[..]) + size_of_val(&self.slots[..]) + 2 * self.bytes.size()
    }

    #[inline]
    pub fn add(
        &mut self,
        code: &Code,
        formation: FormationId,
        (home, parent): (Option<ObjectRef>, Option<Value>),
        origin: Closure,
    ) -> ObjectRef {
        let first_slot = self.slots.len() as u32;
        self.objects.push(Object {
            formation,
            first_slot,
            home,
            parent,
            origin,
            is_addressed: false,
        });
        self.slots.resize((first_slot + self.slot_count(code, formation)) as usize, Slot::Empty);
        ObjectRef::new(self.objects.len() - 1)
    }

    /// A copy has the same arguments, and evaluates its other attributes anew.
    pub fn copy(&mut self, code: &Code, original: ObjectRef) -> ObjectRef {
        let Object { formation, first_slot, home, parent, origin, .. } = self.objects[original];
        let copy = self.add(code, formation, (home, parent), origin);
        let voids = first_slot as usize..(first_slot + code[formation].voids) as usize;
        self.slots.copy_within(voids, self.objects[copy].first_slot as usize);
        copy
    }

    #[inline]
    pub fn slot(&self, object: ObjectRef, slot: u32) -> Slot {
        self.slots[(self.objects[object].first_slot + slot) as usize]
    }

    #[inline]
    pub fn set(&mut self, object: ObjectRef, slot: u32, content: Slot) {
        let index = (self.objects[object].first_slot + slot) as usize;
        if index < self.protected {
            self.undo.push((index, self.slots[index]));
        }
        self.slots[index] = content;
    }

    pub fn mark(&mut self) -> Mark {
        Mark {
            objects: self.objects.len(),
            slots: self.slots.len(),
            bytes: self.bytes.size(),
            protected: std::mem::replace(&mut self.protected, self.slots.len()),
            undo: self.undo.len(),
        }
    }

    pub fn roll_back(&mut self, mark: &Mark) {
        for (index, content) in self.undo.drain(mark.undo..).rev() {
            self.slots[index] = content;
        }
        self.objects.truncate(mark.objects);
        self.slots.truncate(mark.slots);
        self.bytes.truncate(mark.bytes);
        self.protected = mark.protected;
    }
}
