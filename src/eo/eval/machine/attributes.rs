//! Taking attributes, and passing demands on to decoratees.

use super::heap::Object;
use super::stack::Frame;
use super::{
    Closure, Demand, Failure, Host, Machine, Miss, ObjectRef, Slot, Step, Stop, Task, Use, Value,
};
use crate::eo::data::{Class, Datum};
use crate::eo::link::Shortcuts;
use crate::eo::link::native::Native;
use crate::eo::lower::{Attribute, AttributeId, Definition, FormationId, Mark, Op};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selection, Selector};

/// How many of the objects that passed on a failed lookup are kept, to suggest a name from.
const MISSED_HEIRS: usize = 16;

impl<H: Host> Machine<'_, H> {
    #[inline]
    pub(super) fn ask(&mut self, value: Value, demand: Demand) -> Step {
        match (value, demand) {
            (Value::Object(object), Demand::Take(selector)) => self.take(object, selector, true),
            (Value::Object(object), _) => self.pass_on(object, demand),
            (Value::Data(datum), Demand::Take(selector)) => self.take_from_data(datum, selector),
            (Value::Data(_), _) => Ok(Task::Return(value)),
            (Value::Input(input), _) => Err(Stop::Needs(input, Use::Asked(demand))),
            _ if let Some(step) = H::use_unknown(self, value, Use::Asked(demand)) => step,
            (Value::Absent(name), Demand::Dataize) => Err(Stop::Failed(Failure::Absent(name))),
            (Value::Absent(_), _) => Ok(Task::Return(value)),
            // Even looking for an attribute of it may do anything.
            (Value::Unknown(op), _) => Err(Stop::Unknown(op)),
        }
    }

    /// A top-level attribute, or one of a formation around `scope`, by its bare name.
    #[inline]
    pub(super) fn named(&mut self, mut scope: ObjectRef, attribute: AttributeId) -> Step {
        let wanted = &self.code[attribute];
        if self.code[wanted.owner].is_file() {
            return self.global(attribute);
        }
        loop {
            let object = &self.heap.objects[scope];
            match (object.home, object.parent) {
                _ if object.formation == wanted.owner => return self.read(scope, attribute),
                (Some(home), Some(parent))
                    if parent != Value::Object(home) && self.goes_by_parent(object.formation) =>
                {
                    return self.named_through(parent, object.formation, attribute);
                }
                (Some(home), _) => scope = home,
                (None, Some(Value::Data(datum))) => {
                    return self.take_from_data(datum, Selector::of(self.code, attribute));
                }
                (None, _) => return Err(Stop::Unknown(self.site.op)),
            }
        }
    }

    fn goes_by_parent(&self, formation: FormationId) -> bool {
        semantics::finds_names_through_its_parent(self.code, formation)
            && !self.code.is_in_core(formation)
            && !self.code.is_release_guessed
    }

    /// Asks for `attribute` as many `^` out from `parent` as its object lies out from that of `inner`.
    #[cold]
    fn named_through(&mut self, parent: Value, inner: FormationId, attribute: AttributeId) -> Step {
        let (code, site) = (self.code, self.site);
        let between = code.ancestors(inner).skip(1).take_while(|&it| it != code[attribute].owner);
        let selectors =
            [Selector::of(code, attribute)].into_iter().chain(between.map(|_| Name::PARENT.into()));
        self.run.frames.extend(selectors.map(|it| Frame::Ask { demand: Demand::Take(it), site }));
        Ok(Task::Return(parent))
    }

    pub(super) fn global(&mut self, attribute: AttributeId) -> Step {
        // An atom works on its receiver, which a member of a package lacks when it is named bare.
        let short = self.shortened(attribute);
        let attribute = if self.code.formation(short).is_none() { short } else { attribute };
        let file = self.file(self.code[attribute].owner);
        self.read(file, attribute)
    }

    #[inline]
    pub(super) fn take_from_parent(&mut self, scope: ObjectRef, selector: Selector) -> Step {
        match self.parent(scope) {
            Value::Object(parent) => self.take(parent, selector, false),
            parent => self.ask(parent, Demand::Take(selector)),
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
    fn take(&mut self, object: ObjectRef, selector: Selector, is_from_outside: bool) -> Step {
        let formation = self.heap.objects[object].formation;
        match semantics::select(self.code, formation, selector) {
            Selection::Own(member) | Selection::InPackage(member) if H::takes(self, member) => {
                self.heap.objects[object].is_addressed |= is_from_outside;
                if self.code[member].owner == formation && self.code.shortcut(member).is_none() {
                    return self.read(object, member);
                }
                self.member_of(Value::Object(object), formation, member)
            }
            Selection::Parent => Ok(Task::Return(self.parent(object))),
            Selection::Home => Ok(Task::Return(self.home(object))),
            Selection::Unknown => self.unknown_attribute(Value::Object(object), selector),
            // The other files of its package may define the name.
            _ if self.code[formation].is_file() => {
                self.unknown_attribute(Value::Object(object), selector)
            }
            _ => self.pass_on(object, Demand::Take(selector.name.into())),
        }
    }

    /// An attribute that `receiver` may have although no source shows it.
    #[cold]
    fn unknown_attribute(&mut self, receiver: Value, selector: Selector) -> Step {
        self.note_miss(receiver, selector.name);
        H::use_unknown(self, receiver, Use::Asked(Demand::Take(selector)))
            .unwrap_or(Ok(Task::Return(Value::Unknown(self.site.op))))
    }

    #[cold]
    fn absent_attribute(&mut self, receiver: Value, name: Name) -> Step {
        self.note_miss(receiver, name);
        Ok(Task::Return(Value::Absent(name)))
    }

    fn note_miss(&mut self, receiver: Value, name: Name) {
        let heirs = self.run.frames.iter().rev().map_while(|frame| match *frame {
            Frame::Inside { object, demand: Demand::Take(it), .. } if it.name == name => {
                Some(object)
            }
            _ => None,
        });
        let objects = receiver.object().into_iter().chain(heirs.take(MISSED_HEIRS));
        let classes = receiver.datum().into_iter().flat_map(|it| it.class.with_decoratees());
        let classes = classes.filter_map(|&it| self.sources.class(it).or(self.code.core.class(it)));
        let objects: Vec<_> =
            objects.map(|it| self.heap.objects[it].formation).chain(classes).collect();
        let is_on_data =
            receiver.datum().is_some() || objects.first().copied() == self.tuple_formation();
        self.miss = Some(Miss { name, site: self.site.op, objects, is_on_data });
    }

    /// `member` of a `receiver` whose formation or class is `formation`.
    fn member_of(&mut self, receiver: Value, formation: FormationId, member: AttributeId) -> Step {
        // `number.abs` on the bare object is the way to that definition, and to its tests.
        let is_bare = receiver.object().is_some_and(|object| {
            self.code[formation].voids > 0 && self.heap.slot(object, 0) == Slot::Empty
        });
        let member = if is_bare { member } else { self.shortened(member) };
        let owner = self.code[member].owner;
        let is_in_package = self.code[owner].is_file();
        let (inner, home) = match (self.code.formation(member), receiver) {
            (None, _) if is_in_package => return self.global(member),
            (Some(inner), _) if is_in_package => (inner, Some(self.file(owner))),
            (_, Value::Object(object)) if owner == formation => return self.read(object, member),
            (Some(inner), _) => (inner, None),
            (None, _) => return self.field_of_data(receiver, member),
        };
        let object = self.instantiate(inner, home, Some(receiver));
        if self.code[inner].takes_receiver && !is_bare {
            self.heap.set(object, 0, Slot::Ready(receiver));
        }
        self.return_new(object)
    }

    #[inline]
    fn shortened(&self, member: AttributeId) -> AttributeId {
        match self.code.shortcut(member) {
            Some(shortcut) if self.shortcuts.contains(shortcut.flag) => shortcut.replacement,
            _ => member,
        }
    }

    /// Data stands for an object of its class, whose one argument is its bytes.
    fn take_from_data(&mut self, datum: Datum, selector: Selector) -> Step {
        let (code, name) = (self.code, selector.name);
        if datum.class == Class::Bool
            && !self.shortcuts.contains(Shortcuts::BOOLEANS)
            && !datum.is_symbolic()
            && let Some(truth) =
                self.sources.get(if datum.is_true() { Name::TRUE } else { Name::FALSE })
        {
            self.run.frames.push(Frame::Ask { demand: Demand::Take(selector), site: self.site });
            return self.global(truth);
        }
        let mut is_complete = true;
        for &class in datum.class.with_decoratees() {
            let is_built_in = class == Class::Bool || datum.class == Class::Any;
            let source = self.sources.class(class).filter(|_| !is_built_in);
            let member_in = |formation: Option<FormationId>| {
                Some((formation?, semantics::select(code, formation?, selector).attribute()?))
            };
            // A library that has `number` is too new to have the spellings of `int`.
            let core = code
                .core
                .class(class)
                .filter(|_| source.is_none() || datum.class == Class::Integer);
            if let Some((formation, member)) = member_in(source).or_else(|| member_in(core))
                && H::takes(self, member)
            {
                return self.member_of(Value::Data(datum), formation, member);
            }
            is_complete = source.is_some();
        }
        match datum.class {
            Class::Any => Ok(Task::Return(Value::Data(self.symbols.attribute(datum, name)))),
            _ if is_complete && name != Name::PARENT => {
                self.absent_attribute(Value::Data(datum), name)
            }
            _ => self.unknown_attribute(Value::Data(datum), selector),
        }
    }

    /// An attribute of data that is no formation.
    fn field_of_data(&mut self, data: Value, member: AttributeId) -> Step {
        let bytes = data.with_class(Class::Bytes);
        let field = &self.code[member];
        if field.definition == Definition::Void || field.name == Name::DECORATEE {
            return Ok(Task::Return(bytes));
        }
        let object = self.instantiate(field.owner, None, None);
        self.heap.set(object, 0, Slot::Ready(bytes));
        Ok(Task::Read(object, member))
    }

    #[inline]
    pub(super) fn read(&mut self, object: ObjectRef, member: AttributeId) -> Step {
        let &Attribute { name, value, definition, slot, is_duplicated, .. } = &self.code[member];
        let work = match (definition, self.code[value].op) {
            _ if is_duplicated && let Some(value) = H::duplicated(self, member) => {
                return Ok(Task::Return(value));
            }
            (Definition::Void, _) => None,
            (Definition::Parent, _) => return Ok(Task::Return(self.parent(object))),
            (Definition::Literal, Op::Literal(datum)) => {
                return Ok(Task::Return(Value::Data(datum)));
            }
            // With cells, an object must stay the same one from one use to the next.
            (Definition::Formation, Op::Formation(inner))
                if !self.heap.has_cells || self.code.is_in_core(inner) =>
            {
                let inner = self.instantiate(inner, Some(object), Some(Value::Object(object)));
                return self.return_new(inner);
            }
            (Definition::Native, _) => {
                H::enter_atom(self, object)?;
                if self.atom(object).is_none() {
                    return Ok(Task::Return(Value::Unknown(value)));
                }
                Some(Task::Compute(object))
            }
            _ => Some(Task::Evaluate(Closure { op: value, scope: object })),
        };
        let work = match (self.heap.slot(object, slot), work) {
            (Slot::Ready(value), _) => return Ok(Task::Return(value)),
            (Slot::Lazy(argument) | Slot::Needed(argument), _) => {
                self.heap.set(object, slot, Slot::Needed(argument));
                Task::Evaluate(argument)
            }
            (Slot::Empty, Some(work)) => work,
            (Slot::Empty, None) => return Ok(Task::Return(Value::Absent(name))),
        };
        self.enter(Frame::Keep { object, member, site: self.site, clock: self.memory.clock });
        Ok(work)
    }

    /// Makes `value` that of an attribute whose evaluation began at `clock`.
    #[inline]
    pub(super) fn keep(
        &mut self,
        object: ObjectRef,
        member: AttributeId,
        mut value: Value,
        clock: u32,
    ) -> Value {
        if let Value::Object(orphan) = value
            && let Object { parent: None, home: Some(_), .. } = self.heap.objects[orphan]
        {
            value = self.with_parent(orphan, object);
        }
        // The runtime runs an atom anew on each use. In the releases with cells `if` was an atom,
        // so what has read a cell is not kept there at all.
        let attribute = &self.code[member];
        let outlives_effects = match attribute.definition {
            Definition::Native if self.atom(object) == Some(Native::If) => {
                value = self.chosen(value);
                false
            }
            Definition::Native => false,
            _ if !self.heap.has_cells => true,
            _ => matches!(self.code[attribute.value].op, Op::Marked { mark: Mark::Bytes, .. }),
        };
        if outlives_effects || clock == self.memory.clock {
            self.heap.set(object, attribute.slot, Slot::Ready(value));
        }
        value
    }

    fn with_parent(&mut self, original: ObjectRef, parent: ObjectRef) -> Value {
        let copy = self.copy(original);
        self.heap.objects[copy].parent = Some(Value::Object(parent));
        Value::Object(copy)
    }

    /// The branch that `value` took, if it is an `if` that has run. Without this an argument that
    /// each trip hands on through an `if` would take longer to read each time.
    fn chosen(&self, value: Value) -> Value {
        let as_if = |value: Value| value.object().filter(|&it| self.atom(it) == Some(Native::If));
        let Some(object) = as_if(value) else { return value };
        let decoratee = self.code[self.heap.objects[object].formation].slots - 1;
        match self.heap.slot(object, decoratee) {
            // A loop of `if`s must stay whole, for its report.
            Slot::Ready(branch) if as_if(branch).is_none() => branch,
            _ => value,
        }
    }

    #[inline]
    fn pass_on(&mut self, object: ObjectRef, demand: Demand) -> Step {
        let id = self.heap.objects[object].formation;
        let atom = self.code.built_in(id).atom;
        let decoratee = match (self.code[id].phi, atom, demand) {
            (_, Some(Native::Bottom), Demand::Dataize) => return self.raise(object),
            (_, Some(Native::Bottom), _) | (None, _, Demand::Normalize) => {
                return Ok(Task::Return(Value::Object(object)));
            }
            (Some(decoratee), ..) => decoratee,
            (None, _, Demand::Take(it)) => {
                return self.absent_attribute(Value::Object(object), it.name);
            }
            (None, _, Demand::Dataize) => {
                return Err(Stop::Failed(Failure::Absent(Name::DECORATEE)));
            }
        };
        if !matches!(atom, Some(Native::Function(_))) {
            self.enter(Frame::Inside { object, demand, clock: self.memory.clock });
        }
        self.run.frames.push(Frame::Ask { demand, site: self.site });
        self.read(object, decoratee)
    }

    /// What `object` answers, given what its decoratee did.
    #[inline]
    pub(super) fn leave(&mut self, object: ObjectRef, demand: Demand, answer: Value) -> Value {
        let (code, formation) = (self.code, self.heap.objects[object].formation);
        match (demand, answer, code.built_in(formation).class) {
            (Demand::Dataize, _, Some(class)) => answer.with_class(class),
            (Demand::Take(_), Value::Object(inherited), _)
                if semantics::is_rebound(code, formation) =>
            {
                let original = self.heap.objects[inherited];
                // The core's objects work on their own parent, and a copy would have other cells.
                let is_fixed = code.is_in_core(original.formation)
                    || code.built_in(original.formation).has_state()
                    || original.home.is_none();
                if is_fixed { answer } else { self.with_parent(inherited, object) }
            }
            _ => answer,
        }
    }

    pub(super) fn has_message(&self, bottom: ObjectRef) -> bool {
        self.void(bottom, 0).is_none() || self.heap.slot(bottom, 0) != Slot::Empty
    }

    pub fn is_bottom(&self, value: Value) -> bool {
        match value {
            Value::Object(object) => self.atom(object) == Some(Native::Bottom),
            _ => matches!(value, Value::Absent(_)),
        }
    }

    fn raise(&mut self, bottom: ObjectRef) -> Step {
        if !self.explains_errors || !self.has_message(bottom) {
            return Err(Stop::Failed(Failure::Raised(None)));
        }
        self.run.frames.push(Frame::Fail);
        self.run.frames.push(Frame::Ask { demand: Demand::Dataize, site: self.site });
        self.argument(bottom, 0)
    }
}
