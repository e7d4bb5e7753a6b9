//! The machine's loop.

use super::stack::Frame;
use super::{Closure, Demand, Failure, MAX_MEMORY, Machine, Step, Stop, Task, Value};
use crate::eo::eval::code::Op;
use crate::eo::eval::data::Class;

/// How many steps pass between two looks at the size of the heap.
const STEPS_PER_CHECK: u64 = 1 << 12;

/// About how many bytes describe a symbolic datum.
const SYMBOLIC_SIZE: usize = 256;

impl Machine<'_> {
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
                Task::Evaluate(closure) => self.evaluate(closure),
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
                Err(stop) => self.unwind(stop)?,
            };
        }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        let held = self.heap.size()
            + size_of_val(&self.run.frames[..])
            + self.symbols.count() * SYMBOLIC_SIZE;
        match self.run.pause.take() {
            Some(pause) => return Err(pause),
            None if self.steps >= self.last_step => return Err(Stop::OutOfSteps),
            None if held > MAX_MEMORY => return Err(Stop::OutOfMemory),
            None => self.next_check = self.last_step.min(self.steps + STEPS_PER_CHECK),
        }
        Ok(())
    }

    #[inline]
    fn evaluate(&mut self, mut closure: Closure) -> Step {
        let scope = closure.scope;
        loop {
            let (frame, op) = match self.code.ops[closure.op] {
                Op::Dispatch { receiver, label } => {
                    (Frame::Ask { demand: Demand::Take(label), site: closure }, receiver)
                }
                Op::Apply { head, .. } => (Frame::Apply(closure), head),
                Op::Constant(value) => {
                    self.run.frames.push(Frame::AsBytes);
                    (Frame::Ask { demand: Demand::Dataize, site: closure }, value)
                }
                _ => break,
            };
            self.run.frames.push(frame);
            closure.op = op;
            self.steps += 1;
        }
        self.site = closure;
        Ok(Task::Return(match self.code.ops[closure.op] {
            Op::Literal(datum) => Value::Data(datum),
            Op::Local(member) => return self.local(scope, member),
            Op::Global(member) => return self.global(member),
            Op::OfParent(label) => return self.take_from_parent(scope, label),
            Op::Hole(hole, op) => return Err(Stop::Hole(hole, Closure { op, scope })),
            Op::Own => Value::Object(scope),
            Op::Parent => self.parent(scope),
            Op::Home => self.home(scope),
            Op::Formation(formation) => {
                // Open code follows the resolver, for which `^` is the object around.
                let is_bound = self.code.formations[formation].rebinds_parent || self.code.is_open;
                let parent = is_bound.then_some(Value::Object(scope));
                Value::Object(self.instantiate(formation, Some(scope), parent))
            }
            _ => self.unknown(closure.op),
        }))
    }

    #[inline]
    fn deliver(&mut self, frame: Frame, value: Value) -> Step {
        Ok(Task::Return(match frame {
            Frame::Ask { demand, site } => {
                self.site = site;
                return self.ask(value, demand);
            }
            Frame::Apply(application) => return self.apply(value, application),
            Frame::ApplyTo(argument) => self.apply_to_value(value, argument)?,
            Frame::Keep { object, member, clock, .. } => self.keep(object, member, value, clock),
            Frame::Inside { object, demand, .. } => self.leave(object, demand, value),
            Frame::Operand { atom, index } => return self.take_operand(atom, index, value),
            // Programs use `flag!` as the boolean that it was.
            Frame::AsBytes if self.code.is_open => value,
            Frame::AsBytes => value.with_class(Class::Bytes),
            Frame::Free => {
                self.memory.free();
                value
            }
            Frame::Recover { atom, .. } => {
                return self.argument(atom, u32::from(self.is_bottom(value)));
            }
            Frame::Fail => return Err(Stop::Failed(Failure::Raised(value.datum()))),
        }))
    }

    /// Looks for a `recovered` that takes the failure.
    #[cold]
    fn unwind(&mut self, mut stop: Stop) -> Step {
        if let Some(step) = self.intercept(stop) {
            return step;
        }
        // The program fails whether or not its message is known.
        if matches!(stop, Stop::Unknown(_))
            && self.run.frames.iter().any(|frame| matches!(frame, Frame::Fail))
        {
            stop = Stop::Failed(Failure::Raised(None));
        }
        while matches!(stop, Stop::Failed(_))
            && !self.code.is_open
            && let Some(frame) = self.run.frames.pop()
        {
            match frame {
                Frame::Free => self.memory.free(),
                Frame::Recover { atom, operands } => {
                    self.run.operands.truncate(operands as usize);
                    return self.argument(atom, 1);
                }
                _ => {}
            }
        }
        Err(stop)
    }

    /// Pushes the frame of a call.
    #[inline]
    pub(super) fn enter(&mut self, frame: Frame) {
        self.run.frames.push(frame);
        if self.run.frames.len() >= self.run.pause_at_depth || self.run.watched.is_some() {
            self.consider_pausing(frame);
        }
    }

    fn consider_pausing(&mut self, frame: Frame) {
        let mut activations = self.activations_at(&frame).into_iter().flatten();
        let pause = match activations.find(|it| Some(it.entrance) == self.run.watched) {
            Some(activation) => Stop::Entered(activation.object),
            None if self.run.frames.len() >= self.run.pause_at_depth => Stop::Deep,
            None => return,
        };
        self.run.pause_at_depth = usize::MAX;
        self.run.pause.get_or_insert(pause);
        self.next_check = 0;
    }
}
