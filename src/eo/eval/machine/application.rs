//! Filling void attributes with arguments.

use super::stack::Frame;
use super::{
    Closure, Failure, Host, Machine, NO_SITE, ObjectRef, Slot, Step, Stop, Task, Use, Value,
};
use crate::eo::data::{Class, Datum};
use crate::eo::link::native::Native;
use crate::eo::lower::{ApplicationId, AttributeId, AttributeRole, Idiom, Label, Mark, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Misfit, Signature};

const TOO_MANY: Stop = Stop::Failed(Failure::Invalid("An argument has no void attribute to bind"));

impl<'c, H: Host> Machine<'c, H> {
    /// Returns a new object. If it is about to be applied, nothing else can see it, so it needs
    /// no copy.
    #[inline]
    pub(super) fn return_new(&mut self, new: ObjectRef) -> Step {
        match self.run.frames.last() {
            Some(&Frame::Apply(application)) => {
                self.run.frames.pop();
                self.bind_all(new, application)
            }
            _ => Ok(Task::Return(Value::Object(new))),
        }
    }

    pub(super) fn apply(&mut self, head: Value, application: Closure) -> Step {
        self.site = application;
        let usage = Use::Applied(self.arguments(application).len() as u32);
        if head.object().is_none()
            && let Some(step) = H::use_unknown(self, head, usage)
        {
            return step;
        }
        match self.copy_to_apply(head, usage)? {
            Some(copy) => self.bind_all(copy, application),
            None => Ok(Task::Return(head)),
        }
    }

    /// Applies `head` to a value that no expression spells, and to any others that wait behind it.
    pub(super) fn apply_to_values(&mut self, head: Value, first: Value) -> Step {
        if head.object().is_none()
            && let Some(step) = H::use_unknown(self, head, Use::Applied(1))
        {
            return step;
        }
        let Some(copy) = self.copy_to_apply(head, Use::Applied(1))? else {
            return Ok(Task::Return(head));
        };
        let mut slots = 0..self.code[self.heap.objects[copy].formation].voids;
        let mut next = Some(Frame::ApplyTo(first));
        while let Some(Frame::ApplyTo(argument)) = next {
            let slot = slots.find(|&slot| self.heap.slot(copy, slot) == Slot::Empty);
            self.heap.set(copy, slot.ok_or(TOO_MANY)?, Slot::Ready(argument));
            next = self.run.frames.pop_if(|frame| matches!(frame, Frame::ApplyTo(_)));
        }
        // No application of the program gives this copy.
        if matches!(self.code.op(self.heap.objects[copy].origin.op), Op::Application(_)) {
            self.heap.objects[copy].origin = NO_SITE;
        }
        Ok(Task::Return(Value::Object(copy)))
    }

    /// `None` if arguments leave `head` as it is.
    fn copy_to_apply(&mut self, head: Value, usage: Use) -> Result<Option<ObjectRef>, Stop> {
        Ok(match head {
            Value::Object(it) if self.is_bottom(head) && self.has_message(it) => None,
            Value::Object(object) => Some(self.copy(object)),
            Value::Absent(name) if self.miss.as_ref().is_some_and(|miss| miss.name == name) => None,
            // A fallback that was not given takes the message, as `T` does.
            Value::Absent(_) => {
                self.code.core_formation(Name::BOTTOM).map(|it| self.instantiate(it, None, None))
            }
            Value::Data(datum) if datum.class == Class::Any => {
                return Err(Stop::Unknown(self.site.op));
            }
            Value::Data(_) => return Err(TOO_MANY),
            Value::Input(input) => return Err(Stop::Needs(input, usage)),
            Value::Unknown(_) => None,
        })
    }

    #[inline]
    pub fn arguments(&self, application: Closure) -> &'c [NodeId] {
        match self.code.op(application.op) {
            Op::Application(id) => self.code.arguments(id),
            _ => &[],
        }
    }

    #[inline]
    pub fn bind_all(&mut self, object: ObjectRef, application: Closure) -> Step {
        let (code, formation) = (self.code, self.heap.objects[object].formation);
        let Op::Application(id) = code.op(application.op) else {
            return Ok(Task::Return(Value::Object(object)));
        };
        H::apply(self, object, application)?;
        if code.release.binds_from_the_first_void() && self.rebinds(object, id) {
            self.site = application;
            return Err(Stop::Failed(Failure::Invalid("The void attribute is bound already")));
        }
        self.heap.objects[object].origin = application;
        let count = code[id].arguments.len();
        self.steps += count as u64 / 4;
        let single = self.single_arguments(id, object).unwrap_or(count);
        let fill = |slot, op| {
            let is_free = matches!(self.heap.slot(object, slot), Slot::Empty);
            if is_free {
                self.heap.set(object, slot, self.lazy(Closure { op, ..application }));
            }
            is_free
        };
        let arguments = code.labelled_arguments(id).take(single);
        match semantics::bind(code, Signature::Of(formation), arguments, fill) {
            Ok(()) if single == count => Ok(Task::Return(Value::Object(object))),
            Ok(()) => {
                let rest = self.tuple_of(&code.arguments(id)[single..], application);
                let slot = (single as u32..code[formation].voids).next().ok_or(TOO_MANY)?;
                self.heap.set(object, slot, rest);
                Ok(Task::Return(Value::Object(object)))
            }
            Err(misfit) => self.misfit(object, application, misfit),
        }
    }

    /// Whether the first argument of `application` has no label, and the first void attribute is bound.
    fn rebinds(&self, object: ObjectRef, application: ApplicationId) -> bool {
        let (code, formation) = (self.code, self.heap.objects[object].formation);
        code[formation].voids > 0
            && self.heap.slot(object, 0) != Slot::Empty
            && !(code.is_release_guessed
                || code.is_in_core(formation)
                || code[formation].takes_receiver)
            && matches!(code.labelled_arguments(application).next(), Some((Label::None, _)))
    }

    #[inline]
    fn lazy(&self, argument: Closure) -> Slot {
        match self.code[argument.op].op {
            Op::Literal(datum) => Slot::Ready(Value::Data(datum)),
            _ => Slot::Lazy(argument),
        }
    }

    /// How many arguments stand before those that go into one tuple. Old releases have `[rest...]`, and
    /// give `seq` and `sprintf` their items one by one.
    #[inline]
    fn single_arguments(&self, application: ApplicationId, object: ObjectRef) -> Option<usize> {
        let code = self.code;
        let single = match code[code[application].head].op {
            Op::Runtime(Name::SEQ) => 0,
            Op::Runtime(Name::SPRINTF) => 1,
            _ => return self.before_varargs(application, object),
        };
        let &[only] = &code.arguments(application)[single..] else { return Some(single) };
        let head = code.application(code.in_place(only)).map_or(only, |it| code[it].head);
        let has_varargs = code[code.formation_around(only)?].release.has_varargs();
        (has_varargs && code[head].op != Op::Runtime(Name::TUPLE)).then_some(single)
    }

    #[inline]
    fn before_varargs(&self, application: ApplicationId, object: ObjectRef) -> Option<usize> {
        let formation = &self.code[self.heap.objects[object].formation];
        let last = formation.voids.checked_sub(1)?;
        let is_plain = |(label, argument): (Label, NodeId)| {
            label == Label::None
                && !matches!(self.code[argument].op, Op::Marked { mark: Mark::Spread, .. })
        };
        let gathers = self.code[formation.void(last)?].role == AttributeRole::Varargs
            && self.code.arguments(application).len() > last as usize
            && self.code.labelled_arguments(application).all(is_plain)
            && (0..=last).all(|slot| self.heap.slot(object, slot) == Slot::Empty);
        gathers.then_some(last as usize)
    }

    #[cold]
    fn misfit(&mut self, object: ObjectRef, application: Closure, misfit: Misfit) -> Step {
        let (formation, arguments) =
            (self.heap.objects[object].formation, self.arguments(application));
        self.site = application;
        if let Some(Native::Connective { .. }) = self.atom(object) {
            return self.connect(object, application);
        }
        let usage = Use::Applied(arguments.len() as u32);
        // Old releases hand further arguments to the decoratee.
        let fails =
            !self.code.is_in_core(formation) && !semantics::is_rebound(self.code, formation);
        match misfit {
            _ if let Some(step) = H::use_unknown(self, Value::Object(object), usage) => step,
            Misfit::Surplus if self.is_bottom(Value::Object(object)) => {
                Ok(Task::Return(Value::Object(object)))
            }
            Misfit::Surplus if fails => Err(TOO_MANY),
            Misfit::Surplus | Misfit::Unknown => Ok(Task::Return(Value::Unknown(application.op))),
        }
    }

    /// Old releases allow `a.and b c`, which is `(a.and b).and c`.
    fn connect(&mut self, mut atom: ObjectRef, application: Closure) -> Step {
        for &op in &self.arguments(application)[1..] {
            let outer = self.copy(atom);
            self.heap.objects[outer].parent = Some(Value::Object(atom));
            self.heap.set(outer, 0, self.lazy(Closure { op, ..application }));
            atom = outer;
        }
        Ok(Task::Return(Value::Object(atom)))
    }

    /// The tuple of these expressions, which stand in `application`.
    pub(super) fn tuple_of(&mut self, items: &[NodeId], application: Closure) -> Slot {
        let scope = self.heap.objects[application.scope].formation;
        let class =
            if self.code[scope].release.has_integers() { Class::Integer } else { Class::Number };
        let items: Vec<_> =
            items.iter().map(|&op| self.lazy(Closure { op, ..application })).collect();
        self.tuple(items, class, application)
    }

    /// Each tuple holds the one before it, its last item and, in newer releases, its length.
    pub fn tuple(&mut self, items: Vec<Slot>, length_class: Class, origin: Closure) -> Slot {
        let mut tuple = Slot::Lazy(Closure { op: self.code.empty_tuple, ..NO_SITE });
        let Some(formation) = self.tuple_formation() else { return tuple };
        for (item, length) in items.into_iter().zip(1..) {
            let length = Value::Data(Datum::number(f64::from(length)).as_class(length_class));
            let longer = self.top_level_object(formation, [tuple, item, Slot::Ready(length)]);
            self.heap.objects[longer].origin = origin;
            tuple = Slot::Ready(Value::Object(longer));
            self.steps += 1;
        }
        tuple
    }

    /// The tuple of values that no expression spells.
    pub fn tuple_value(&mut self, items: Vec<Slot>) -> Value {
        let value = match self.tuple(items, Class::Number, NO_SITE) {
            Slot::Lazy(empty) => self.evaluate_aside(Task::Evaluate(empty)).ok(),
            Slot::Ready(tuple) => Some(tuple),
            Slot::Empty | Slot::Needed(_) => None,
        };
        value.unwrap_or(Value::Unknown(NO_SITE.op))
    }

    /// Runs an `assert` or a primitive as j2eo writes it, with the core's object for that.
    #[inline]
    pub fn java_idiom(&mut self, application: Closure) -> Option<Step> {
        let code = self.code;
        let Op::Application(id) = code.op(application.op) else { return None };
        let (name, argument) = match (code[id].idiom?, code.arguments(id).get(1)) {
            (Idiom::Assertion, _) => (Name::ASSERT, code.dispatch(code[id].head)?.0),
            (Idiom::Constant, value) => {
                return Some(Ok(Task::Evaluate(Closure { op: *value?, ..application })));
            }
            (Idiom::Variable, Some(&value)) => (Name::VARIABLE, value),
            // A constructor may give a field its value.
            (Idiom::Variable, None) => {
                (Name::VARIABLE, code[code.core.get(Name::ARBITRARY)?].value)
            }
        };
        let argument = self.lazy(Closure { op: argument, ..application });
        let object = self.top_level_object(code.core_formation(name)?, [argument]);
        self.heap.objects[object].origin = application;
        Some(Ok(Task::Return(Value::Object(object))))
    }

    /// The value of the void attribute in this slot.
    #[inline]
    pub(super) fn argument(&mut self, object: ObjectRef, slot: u32) -> Step {
        match self.void(object, slot) {
            Some(void) => self.read(object, void),
            None => Err(Stop::Unknown(self.site.op)),
        }
    }

    #[inline]
    pub fn void(&self, object: ObjectRef, slot: u32) -> Option<AttributeId> {
        self.code[self.heap.objects[object].formation].void(slot)
    }
}
