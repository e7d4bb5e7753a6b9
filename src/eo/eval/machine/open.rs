//! What the machine does differently in [open code](crate::eo::eval::code::Code::open).

use super::stack::Frame;
use super::{Demand, Machine, ObjectRef, Slot, Stop, Task, Use, Value};
use crate::eo::eval::code::{Argument, Definition, Label, Target};
use crate::eo::eval::native::Native;

impl Machine<'_> {
    /// Makes a run that has stopped with a question go on with the answer.
    pub fn continue_with(&mut self, task: Task) {
        self.run.task = task;
    }

    /// Whether the value that the run waits for is going to get arguments.
    pub fn is_being_applied(&self) -> bool {
        let user = self.run.frames.iter().rfind(|frame| !matches!(frame, Frame::Keep { .. }));
        matches!(user, Some(Frame::Apply(_)))
    }

    /// An attribute that `receiver` may have although no source shows it.
    #[cold]
    pub(super) fn unknown_attribute(&self, receiver: Value, label: Label) -> Result<Value, Stop> {
        match self.code.is_open {
            true => Err(Stop::Open(receiver, Use::Asked(Demand::Take(label)))),
            false => Ok(Value::Unknown(self.site.op)),
        }
    }

    /// Whether the machine knows what `object` does with each of `arguments`.
    pub(super) fn uses_all(&self, object: ObjectRef, arguments: &[Argument]) -> bool {
        let (code, id) = (self.code, self.heap.objects[object].formation);
        let formation = &code.formations[id];
        let used = match formation.atom {
            Some(Native::Function(function)) => function.arity() as u32,
            _ => formation.voids - u32::from(formation.is_variadic),
        };
        let is_free = |slot: u32| slot < used && self.heap.slot(object, slot) == Slot::Empty;
        let has_void = |argument: &Argument| {
            match argument.target {
            Target::Next => true,
            Target::Position(slot) => is_free(slot),
            Target::Named(label) => code.member(id, label).is_some_and(|member| {
                matches!(code.members[member].definition, Definition::Void { slot } if is_free(slot))
            }),
        }
        };
        (0..used).filter(|&slot| is_free(slot)).count() >= arguments.len()
            && arguments.iter().all(has_void)
    }
}
