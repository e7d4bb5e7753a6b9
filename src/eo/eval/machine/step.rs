//! The machine's loop.

use super::stack::Frame;
use super::{Closure, Demand, Failure, Host, Machine, Slot, Step, Stop, Task, Value};
use crate::eo::budget;
use crate::eo::data::{Class, Datum};
use crate::eo::eval::symbolic::Symbolic;
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::eval::symbolic::range::Range;
use crate::eo::link::native::Native;
use crate::eo::lower::{Definition, Mark, NodeId, Op, Sign};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selector};

/// How many steps pass between two looks at the size of the heap.
const STEPS_PER_CHECK: u64 = 1 << 12;

/// About how many bytes describe a symbolic datum.
const SYMBOLIC_SIZE: usize = 256;

impl<H: Host> Machine<'_, H> {
    pub fn resume(&mut self) -> Result<Value, Stop> {
        let mut task = self.run.task;
        self.next_check = self.steps;
        loop {
            if self.steps >= self.next_check {
                self.run.task = task;
                self.check()?;
            }
            self.steps += 1;
            let step = match task {
                Task::Evaluate(closure) => {
                    H::evaluate(self, closure).unwrap_or_else(|| self.evaluate(closure))
                }
                Task::Perform(closure) => self.evaluate(closure),
                Task::Ask(value, demand) => self.ask(value, demand),
                Task::Read(object, member) => self.read(object, member),
                Task::Compute(atom) => self.compute(atom, 0),
                Task::Return(value) => match self.run.frames.pop() {
                    Some(frame) => self.deliver(frame, value),
                    None => return Ok(value),
                },
            };
            task = match step {
                Ok(next) => next,
                Err(stop) => H::stopped(self, stop)?,
            };
        }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        let held = self.heap.size()
            + size_of_val(&self.run.frames[..])
            + size_of_val(&self.history[..])
            + self.symbols.count() * SYMBOLIC_SIZE;
        let room =
            budget::MEMORY + if self.symbols.path.is_some() { budget::MEMORY_OF_PROOF } else { 0 };
        match self.run.pause.take() {
            Some(pause) => return Err(pause),
            None if self.steps >= self.last_step => return Err(Stop::OutOfSteps),
            None if held > room => return Err(Stop::OutOfMemory),
            None if self.steps >= self.run.pause_at_step => return Err(Stop::Paused),
            None => self.next_check = self.last_step.min(self.steps + STEPS_PER_CHECK),
        }
        Ok(())
    }

    /// Goes down to the part of an expression that is evaluated first.
    #[inline]
    fn evaluate(&mut self, mut closure: Closure) -> Step {
        let code = self.code;
        loop {
            let (frame, op) = match code.op(closure.op) {
                Op::Dispatch { receiver, name, access } if !self.is_parent(receiver) => (
                    Frame::Ask { demand: Demand::Take(Selector { name, access }), site: closure },
                    receiver,
                ),
                Op::Application(id) if code[code[id].head].op != Op::Runtime(Name::TUPLE) => {
                    (Frame::Apply(closure), code[id].head)
                }
                Op::Marked { value, mark: Mark::Bytes } => {
                    self.run.frames.push(Frame::AsBytes);
                    (Frame::Ask { demand: Demand::Dataize, site: closure }, value)
                }
                _ => return self.evaluate_directly(closure),
            };
            self.run.frames.push(frame);
            closure.op = op;
            self.steps += 1;
            if let Some(step) = H::evaluate(self, closure) {
                return step;
            }
        }
    }

    #[inline]
    fn is_parent(&self, node: NodeId) -> bool {
        match self.code[node].op {
            Op::Attribute(it) => self.code[it].definition == Definition::Parent,
            op => matches!(op, Op::Scope(_, Sign::Parent)),
        }
    }

    /// An expression that waits for none of its parts.
    #[inline]
    fn evaluate_directly(&mut self, closure: Closure) -> Step {
        let (code, scope) = (self.code, closure.scope);
        self.site = closure;
        Ok(Task::Return(match code.op(closure.op) {
            Op::Literal(datum) => Value::Data(datum),
            Op::Attribute(attribute) => return self.named(scope, attribute),
            Op::Dispatch { name, access, .. } => {
                return self.take_from_parent(scope, Selector { name, access });
            }
            Op::Scope(_, Sign::Own) => Value::Object(scope),
            Op::Scope(_, Sign::Parent) => self.parent(scope),
            Op::Scope(_, Sign::Home) => self.home(scope),
            Op::Formation(formation) => {
                let parent =
                    (!semantics::is_adoptable(code, formation)).then_some(Value::Object(scope));
                Value::Object(self.instantiate(formation, Some(scope), parent))
            }
            Op::Application(tuple) => match self.tuple_of(code.arguments(tuple), closure) {
                Slot::Ready(tuple) if !self.has_spread(closure) => tuple,
                _ => Value::Unknown(closure.op),
            },
            Op::Runtime(Name::TUPLE)
                if let Some(tuple) = self.runtime_object(Name::TUPLE_CLASS) =>
            {
                self.run
                    .frames
                    .push(Frame::Ask { demand: Demand::Take(Name::EMPTY.into()), site: closure });
                return self.global(tuple);
            }
            Op::Runtime(name) if let Some(global) = self.runtime_object(name) => {
                return self.global(global);
            }
            Op::Marked { value, mark: Mark::While }
                if let Some(it) = code.core_formation(Name::WHILE_OF_BOOL) =>
            {
                Value::Object(self.top_level_object(it, [Slot::Lazy(Closure { op: value, scope })]))
            }
            // It differs from its value only once a cell changes.
            Op::Marked { value, mark: Mark::Frozen | Mark::Copy } => {
                self.memory.has_snapshot |= !matches!(code[value].op, Op::Literal(_));
                return Ok(Task::Evaluate(Closure { op: value, scope }));
            }
            Op::Name(_) | Op::External if let Some(value) = H::stand_in(self) => value,
            _ => Value::Unknown(closure.op),
        }))
    }

    fn has_spread(&self, application: Closure) -> bool {
        let is_spread =
            |&it: &NodeId| matches!(self.code[it].op, Op::Marked { mark: Mark::Spread, .. });
        self.arguments(application).iter().any(is_spread)
    }

    #[inline]
    fn deliver(&mut self, frame: Frame, value: Value) -> Step {
        Ok(Task::Return(match frame {
            Frame::Ask { demand, site } => {
                self.site = site;
                return self.ask(value, demand);
            }
            Frame::Apply(application) => return self.apply(value, application),
            Frame::ApplyTo(argument) => return self.apply_to_values(value, argument),
            Frame::Keep { object, member, clock, .. } => self.keep(object, member, value, clock),
            Frame::Inside { object, demand, .. } => self.leave(object, demand, value),
            Frame::Operand { atom, index } => return self.take_operand(atom, index, value),
            Frame::Store { atom } => return self.store_value(atom, value),
            Frame::AsBytes => value.with_class(Class::Bytes),
            Frame::Free => {
                self.memory.free();
                value
            }
            Frame::Recover { atom, .. } if self.atom(atom) == Some(Native::Caught) => value,
            Frame::Recover { atom, .. } => {
                return self.argument(atom, u32::from(self.is_bottom(value)));
            }
            Frame::Fail => return Err(Stop::Failed(Failure::Raised(value.datum()))),
        }))
    }

    /// Looks for a `recovered` that takes the failure.
    #[cold]
    pub fn recover(&mut self, mut stop: Stop) -> Step {
        // The program fails whether or not its message is known.
        if matches!(stop, Stop::Unknown(_))
            && self.run.frames.iter().any(|frame| matches!(frame, Frame::Fail))
        {
            stop = Stop::Failed(Failure::Raised(None));
        }
        if let (Stop::Unknown(_), Some(reading)) = (stop, self.reading)
            && let Some(step) = self.assume_reading(reading)
        {
            return step;
        }
        let recovers = |frame: &Frame| matches!(frame, Frame::Recover { .. });
        // Without one the stack stays, to tell where the run failed.
        let is_recovered =
            matches!(stop, Stop::Failed(_)) && self.run.frames.iter().rev().any(recovers);
        while is_recovered && let Some(frame) = self.run.frames.pop() {
            match frame {
                Frame::Free => self.memory.free(),
                Frame::Recover { atom, operands } => {
                    self.run.operands.truncate(operands as usize);
                    if let (Stop::Failed(failure), Some(Native::Caught)) = (stop, self.atom(atom)) {
                        if matches!(failure, Failure::Invalid(_))
                            && !self.code.release.catches_any_failure()
                        {
                            return Err(Stop::Unknown(self.site.op));
                        }
                        let thrown = self.thrown(failure);
                        self.run.frames.extend([
                            Frame::Ask { demand: Demand::Dataize, site: self.site },
                            Frame::ApplyTo(thrown),
                        ]);
                    }
                    return self.argument(atom, 1);
                }
                _ => {}
            }
        }
        Err(stop)
    }

    /// A `thrown` with the message of `failure`. Of Java's it is only known that it is no boolean.
    fn thrown(&mut self, failure: Failure) -> Value {
        let message = match failure {
            Failure::Thrown(error) => self.heap.slot(error, 0).for_another_object(),
            Failure::Raised(Some(message)) => Slot::Ready(Value::Data(message)),
            _ => {
                let size = Linear::within(Range::between(1.0, f64::INFINITY));
                Slot::Ready(Value::Data(self.symbols.add(Symbolic::bytes(size), Class::Text)))
            }
        };
        let thrown = self.code.core_formation(Name::THROWN).unwrap_or(self.code.root());
        Value::Object(self.top_level_object(thrown, [message]))
    }

    /// The place on the stack of the innermost constant of the program that is being evaluated.
    pub fn constant_under_way(&self) -> Option<usize> {
        let is_constant = |member| {
            let own = self.code.user_attribute(member).map(|it| self.code[self.code[it].value].op);
            matches!(own, Some(Op::Marked { mark: Mark::Bytes, .. }))
        };
        self.run
            .frames
            .iter()
            .rposition(|frame| matches!(*frame, Frame::Keep { member, .. } if is_constant(member)))
    }

    /// Gives that constant a value: `reading`, or in a proof any.
    fn assume_reading(&mut self, reading: Datum) -> Option<Step> {
        self.unwind_to(self.constant_under_way()? + 1);
        let datum = if self.symbols.path.is_some() { self.symbols.arbitrary() } else { reading };
        Some(Ok(Task::Return(Value::Data(datum))))
    }

    /// Drops the frames from `depth` on, with their operands and their blocks of memory.
    pub(super) fn unwind_to(&mut self, depth: usize) {
        for frame in self.run.frames.drain(depth..).rev() {
            match frame {
                Frame::Free => self.memory.free(),
                Frame::Operand { index, .. } => {
                    self.run.operands.truncate(self.run.operands.len().saturating_sub(index.into()))
                }
                _ => {}
            }
        }
    }

    /// Pushes the frame of a call.
    #[inline(always)]
    pub(super) fn enter(&mut self, frame: Frame) {
        self.run.frames.push(frame);
        if self.run.frames.len() >= self.run.pause_at_depth || self.run.watched.is_some() {
            self.consider_pausing(frame);
        }
    }

    #[cold]
    fn consider_pausing(&mut self, frame: Frame) {
        let mut activations = self.activations_at(&frame).into_iter().flatten();
        let pause = match activations.find(|it| Some(it.entrance) == self.run.watched) {
            Some(activation) => Stop::Entered(activation.object),
            None if self.run.frames.len() >= self.run.pause_at_depth => Stop::Paused,
            None => return,
        };
        self.run.pause_at_depth = usize::MAX;
        self.run.pause.get_or_insert(pause);
        self.next_check = 0;
    }
}
