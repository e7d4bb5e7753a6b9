//! Taking attributes, and passing demands on to decoratees.

use super::heap::Object;
use super::stack::Frame;
use super::{Closure, Demand, Failure, Machine, ObjectRef, Slot, Step, Stop, Task, Use, Value};
use crate::eo::eval::code::{Definition, FormationId, Label, MemberId, Op, Shortcuts};
use crate::eo::eval::data::{Class, Datum};
use crate::eo::eval::native::Native;

impl Machine<'_> {
    #[inline]
    pub(super) fn ask(&mut self, value: Value, demand: Demand) -> Step {
        match (value, demand) {
            (Value::Object(object), Demand::Take(label)) => self.take(object, label, true),
            (Value::Object(object), _) => self.pass_on(object, demand),
            (Value::Data(datum), Demand::Take(label)) => self.take_from_data(datum, label),
            (Value::Input(input), _) => Err(Stop::Needs(input, Use::Asked(demand))),
            (Value::Absent(_) | Value::Unknown(_), _) if self.code.is_open => {
                Err(Stop::Open(value, Use::Asked(demand)))
            }
            (Value::Absent(label), Demand::Dataize) => Err(Stop::Failed(Failure::Absent(label))),
            // Even looking for an attribute of it may do anything.
            (Value::Unknown(op), _) => Err(Stop::Unknown(op)),
            _ => Ok(Task::Return(value)),
        }
    }

    /// An attribute of a formation around `scope`, by its bare name.
    #[inline]
    pub(super) fn local(&mut self, mut scope: ObjectRef, member: MemberId) -> Step {
        let wanted = &self.code.members[member];
        loop {
            let object = &self.heap.objects[scope];
            match (object.home, object.parent) {
                _ if object.formation == wanted.owner => return self.read(scope, member),
                (Some(home), _) => scope = home,
                (None, Some(Value::Data(datum))) => {
                    return self.take_from_data(datum, wanted.label);
                }
                (None, _) => return Err(Stop::Unknown(self.site.op)),
            }
        }
    }

    pub(super) fn global(&mut self, member: MemberId) -> Step {
        // An atom works on its receiver, which a member of a package lacks when it is named bare.
        let short = self.shortened(member);
        let member = if self.code.formation_at(short).is_none() { short } else { member };
        let file = self.file(self.code.members[member].owner);
        self.read(file, member)
    }

    #[inline]
    pub(super) fn take_from_parent(&mut self, scope: ObjectRef, label: Label) -> Step {
        match self.parent(scope) {
            Value::Object(parent) => self.take(parent, label, false),
            parent => self.ask(parent, Demand::Take(label)),
        }
    }

    #[inline]
    pub(super) fn parent(&self, object: ObjectRef) -> Value {
        self.heap.objects[object].parent.unwrap_or_else(|| self.home(object))
    }

    pub(super) fn home(&self, object: ObjectRef) -> Value {
        let object = &self.heap.objects[object];
        object.home.map(Value::Object).or(object.parent).unwrap_or(Value::Unknown(self.site.op))
    }

    #[inline]
    fn take(&mut self, object: ObjectRef, label: Label, is_from_outside: bool) -> Step {
        let formation = self.heap.objects[object].formation;
        let Some(member) = self.code.member(formation, label).filter(|&it| self.may_take(it))
        else {
            return Ok(Task::Return(match label {
                Label::PARENT => self.parent(object),
                Label::HOME => self.home(object),
                _ if self.code.formations[formation].is_open => {
                    self.unknown_attribute(Value::Object(object), label)?
                }
                _ => return self.pass_on(object, Demand::Take(label)),
            }));
        };
        self.heap.objects[object].is_addressed |= is_from_outside;
        let found = &self.code.members[member];
        if found.owner == formation && found.shortcut.is_none() {
            return self.read(object, member);
        }
        self.member_of(Value::Object(object), formation, member)
    }

    /// `member` of a `receiver` whose formation or class is `formation`.
    fn member_of(&mut self, receiver: Value, formation: FormationId, member: MemberId) -> Step {
        // `number.abs` on the bare object is the way to that definition, and to its tests.
        let is_bare = receiver.object().is_some_and(|object| {
            self.code.formations[formation].voids > 0 && self.heap.slot(object, 0) == Slot::Empty
        });
        // A shortcut would hide the call.
        if let Some(calls) = &mut self.calls
            && self.code.members[member].shortcut.is_some()
        {
            calls.extend(self.code.formation_at(member).map(|callee| (self.site.op, callee)));
        }
        let member = if is_bare { member } else { self.shortened(member) };
        let owner = self.code.members[member].owner;
        let is_in_package = self.code.formations[owner].home.is_none();
        let (inner, home) = match (self.code.formation_at(member), receiver) {
            (None, _) if is_in_package => return self.global(member),
            (Some(inner), _) if is_in_package => (inner, Some(self.file(owner))),
            (_, Value::Object(object)) if owner == formation => return self.read(object, member),
            (Some(inner), _) => (inner, None),
            (None, _) => return self.field_of_data(receiver, member),
        };
        let object = self.instantiate(inner, home, Some(receiver));
        if self.code.formations[inner].takes_receiver && !is_bare {
            self.heap.set(object, 0, Slot::Ready(receiver));
        }
        self.hand_over(object)
    }

    #[inline]
    fn shortened(&self, member: MemberId) -> MemberId {
        match self.code.members[member].shortcut {
            Some(shortcut) if self.shortcuts.contains(shortcut.flag) => shortcut.replacement,
            _ => member,
        }
    }

    /// Data stands for an object of its class, whose one argument is its bytes.
    fn take_from_data(&mut self, datum: Datum, label: Label) -> Step {
        let code = self.code;
        if datum.class == Class::Bool
            && !self.shortcuts.contains(Shortcuts::BOOLEANS)
            && !datum.is_symbolic()
            && let Some(truth) = code.runtime.truths[usize::from(datum.is_true())]
        {
            self.run.frames.push(Frame::Ask { demand: Demand::Take(label), site: self.site });
            return self.global(truth);
        }
        let mut is_complete = true;
        for &class in datum.class.with_decoratees() {
            let is_built_in = class == Class::Bool || datum.class == Class::Any;
            let source = code.runtime.classes[class as usize].filter(|_| !is_built_in);
            if let Some(formation) = source.or(code.core.classes[class as usize])
                && let Some(member) = code.member(formation, label)
            {
                return self.member_of(Value::Data(datum), formation, member);
            }
            is_complete = source.is_some();
        }
        Ok(Task::Return(match datum.class {
            Class::Any => Value::Data(self.symbols.attribute(datum, label)),
            _ if is_complete && label != Label::PARENT => Value::Absent(label),
            _ => self.unknown_attribute(Value::Data(datum), label)?,
        }))
    }

    /// An attribute of data that is no formation.
    fn field_of_data(&mut self, data: Value, member: MemberId) -> Step {
        let bytes = data.with_class(Class::Bytes);
        let field = &self.code.members[member];
        if matches!(field.definition, Definition::Void { .. }) || field.label == Label::DECORATEE {
            return Ok(Task::Return(bytes));
        }
        let object = self.instantiate(field.owner, None, None);
        self.heap.set(object, 0, Slot::Ready(bytes));
        Ok(Task::Read(object, member))
    }

    #[inline]
    pub(super) fn read(&mut self, object: ObjectRef, member: MemberId) -> Step {
        let (slot, work) = match self.code.members[member].definition {
            Definition::Datum(datum) => return Ok(Task::Return(Value::Data(datum))),
            Definition::Unknown(op) => return Ok(Task::Return(Value::Unknown(op))),
            Definition::Formation(formation) => {
                let inner = self.instantiate(formation, Some(object), Some(Value::Object(object)));
                return self.hand_over(inner);
            }
            Definition::Void { slot } => (slot, None),
            Definition::Expression { slot, op } => {
                (slot, Some(Task::Evaluate(Closure { op, scope: object })))
            }
            Definition::Native { slot, .. } => (slot, Some(Task::Compute(object))),
        };
        let work = match (self.heap.slot(object, slot), work) {
            (Slot::Ready(value), _) => return Ok(Task::Return(value)),
            (Slot::Lazy(argument) | Slot::Needed(argument), _) => {
                self.heap.set(object, slot, Slot::Needed(argument));
                Task::Evaluate(argument)
            }
            (Slot::Empty, Some(work)) => work,
            (Slot::Empty, None) => {
                return Ok(Task::Return(Value::Absent(self.code.members[member].label)));
            }
        };
        self.enter(Frame::Keep { object, member, site: self.site, clock: self.memory.clock });
        Ok(work)
    }

    /// Makes `value` that of an attribute whose evaluation began at `clock`.
    #[inline]
    pub(super) fn keep(
        &mut self,
        object: ObjectRef,
        member: MemberId,
        mut value: Value,
        clock: u32,
    ) -> Value {
        if let Value::Object(orphan) = value
            && let Object { parent: None, home: Some(_), .. } = self.heap.objects[orphan]
        {
            let adopted = self.heap.copy(self.code, orphan);
            self.heap.objects[adopted].parent = Some(Value::Object(object));
            value = Value::Object(adopted);
        }
        // The runtime runs an atom anew on each use. In the releases with cells `if` was an atom,
        // so what has read a cell is not kept there at all.
        let (slot, outlives_effects) = match self.code.members[member].definition {
            Definition::Void { slot } => (slot, !self.code.has_cells),
            Definition::Expression { slot, op } => {
                (slot, !self.code.has_cells || matches!(self.code.ops[op], Op::Constant(_)))
            }
            Definition::Native { slot, native } => {
                value = if native == Native::If { self.chosen(value) } else { value };
                (slot, false)
            }
            _ => return value,
        };
        if outlives_effects || clock == self.memory.clock {
            self.heap.set(object, slot, Slot::Ready(value));
        }
        value
    }

    /// The branch that `value` took, if it is an `if` that has run. Without this an argument that
    /// each trip hands on through an `if` would take longer to read each time.
    fn chosen(&self, value: Value) -> Value {
        let as_if = |value: Value| value.object().filter(|&it| self.atom(it) == Some(Native::If));
        let Some(object) = as_if(value) else { return value };
        let decoratee = self.code.formations[self.heap.objects[object].formation].slots - 1;
        match self.heap.slot(object, decoratee) {
            // A loop of `if`s must stay whole, for its report.
            Slot::Ready(branch) if as_if(branch).is_none() => branch,
            _ => value,
        }
    }

    #[inline]
    fn pass_on(&mut self, object: ObjectRef, demand: Demand) -> Step {
        let id = self.heap.objects[object].formation;
        let formation = &self.code.formations[id];
        let decoratee = match (formation.decoratee, formation.atom, demand) {
            (_, Some(Native::Bottom), Demand::Dataize) => return self.raise(object),
            (_, Some(Native::Bottom), _) | (None, _, Demand::Normalize) => {
                return Ok(Task::Return(Value::Object(object)));
            }
            (Some(decoratee), ..) => decoratee,
            (None, _, Demand::Take(label)) => return Ok(Task::Return(Value::Absent(label))),
            (None, _, Demand::Dataize) => {
                return Err(Stop::Failed(Failure::Absent(Label::DECORATEE)));
            }
        };
        if let Some(calls) = &mut self.calls {
            calls.insert((self.heap.objects[object].origin.op, id));
        }
        if !matches!(formation.atom, Some(Native::Function(_))) {
            self.enter(Frame::Inside { object, demand, clock: self.memory.clock });
        }
        self.run.frames.push(Frame::Ask { demand, site: self.site });
        self.read(object, decoratee)
    }

    /// What `object` answers, given what its decoratee did.
    #[inline]
    pub(super) fn leave(&mut self, object: ObjectRef, demand: Demand, answer: Value) -> Value {
        let formation = &self.code.formations[self.heap.objects[object].formation];
        match (demand, answer, formation.class) {
            (Demand::Dataize, _, Some(class)) => answer.with_class(class),
            (Demand::Take(_), Value::Object(inherited), _) if formation.rebinds_parent => {
                let original = self.heap.objects[inherited];
                // The core's objects work on their own parent, and a copy would have other cells.
                if self.code.object(original.formation).is_none()
                    || self.code.formations[original.formation].has_cells
                    || original.home.is_none()
                {
                    return answer;
                }
                let rebound = self.heap.copy(self.code, inherited);
                self.heap.objects[rebound].parent = Some(Value::Object(object));
                Value::Object(rebound)
            }
            _ => answer,
        }
    }

    pub fn is_bottom(&self, value: Value) -> bool {
        match value {
            Value::Object(object) => self.atom(object) == Some(Native::Bottom),
            _ => matches!(value, Value::Absent(_)),
        }
    }

    fn raise(&mut self, bottom: ObjectRef) -> Step {
        if !self.explains_errors || self.heap.slot(bottom, 0) == Slot::Empty {
            return Err(Stop::Failed(Failure::Raised(None)));
        }
        self.run.frames.push(Frame::Fail);
        self.run.frames.push(Frame::Ask { demand: Demand::Dataize, site: self.site });
        self.argument(bottom, 0)
    }
}
