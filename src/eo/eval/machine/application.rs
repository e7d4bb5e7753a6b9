//! Binding arguments to void attributes.

use super::stack::Frame;
use super::{Closure, Failure, Machine, NO_SITE, ObjectRef, Slot, Step, Stop, Task, Use, Value};
use crate::eo::eval::code::{Argument, Definition, Op, Target};
use crate::eo::eval::data::Class;

const TOO_MANY: Stop = Stop::Failed(Failure::Invalid("An argument has no void attribute to bind"));

impl<'c> Machine<'c> {
    /// Returns a new object. If it is about to be applied, nothing else can see it, so it needs
    /// no copy.
    #[inline]
    pub(super) fn hand_over(&mut self, new: ObjectRef) -> Step {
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
        if self.monitor.is_some()
            && let Some(result) = self.hand_out(head, application)
        {
            return Ok(Task::Return(result));
        }
        match self.copy_to_apply(head, self.arguments(application).len() as u32)? {
            Some(copy) => self.bind_all(copy, application),
            None => Ok(Task::Return(head)),
        }
    }

    /// Applies `head` to a value that no expression spells.
    pub(super) fn apply_to_value(&mut self, head: Value, argument: Value) -> Result<Value, Stop> {
        let Some(copy) = self.copy_to_apply(head, 1)? else { return Ok(head) };
        let slot = self.free_void(copy, 0).ok_or(TOO_MANY)?;
        self.heap.set(copy, slot, Slot::Ready(argument));
        // No application of the program gives this copy.
        if matches!(self.code.ops[self.heap.objects[copy].origin.op], Op::Apply { .. }) {
            self.heap.objects[copy].origin = NO_SITE;
        }
        Ok(Value::Object(copy))
    }

    /// `None` if arguments leave `head` as it is.
    fn copy_to_apply(&mut self, head: Value, arguments: u32) -> Result<Option<ObjectRef>, Stop> {
        Ok(match head {
            Value::Object(object)
                if self.is_bottom(head) && self.free_void(object, 0).is_none() =>
            {
                None
            }
            Value::Object(object) => Some(self.heap.copy(self.code, object)),
            _ if self.code.is_open => return Err(Stop::Open(head, Use::Applied(arguments))),
            // A fallback that was not given takes the message, as `T` does.
            Value::Absent(_) => {
                let bottom = self.code.core.bottom.and_then(|it| self.code.formation_at(it));
                bottom.map(|formation| self.instantiate(formation, None, None))
            }
            Value::Data(datum) if datum.class == Class::Any => {
                return Err(Stop::Unknown(self.site.op));
            }
            Value::Data(_) => return Err(TOO_MANY),
            Value::Input(input) => return Err(Stop::Needs(input, Use::Applied(arguments))),
            Value::Unknown(_) => None,
        })
    }

    #[inline]
    pub fn arguments(&self, application: Closure) -> &'c [Argument] {
        match self.code.ops[application.op] {
            Op::Apply { first, end, .. } => &self.code.arguments[first as usize..end as usize],
            _ => &[],
        }
    }

    #[inline]
    pub fn bind_all(&mut self, object: ObjectRef, application: Closure) -> Step {
        let (code, id) = (self.code, self.heap.objects[object].formation);
        let (formation, arguments) = (&code.formations[id], self.arguments(application));
        if code.is_open && !self.uses_all(object, arguments) {
            self.site = application;
            return Err(Stop::Open(Value::Object(object), Use::Applied(arguments.len() as u32)));
        }
        self.heap.objects[object].origin = application;
        self.steps += arguments.len() as u64 / 4;
        let mut next = 0;
        for argument in arguments {
            let slot = match argument.target {
                Target::Next => self.free_void(object, next).inspect(|slot| next = slot + 1),
                Target::Position(position) => self.free_void(object, position),
                Target::Named(label) => {
                    match code.member(id, label).map(|it| code.members[it].definition) {
                        Some(Definition::Void { slot }) => {
                            self.free_void(object, slot).filter(|&it| it == slot)
                        }
                        _ => return Ok(Task::Return(Value::Unknown(application.op))),
                    }
                }
            };
            let slot = match slot {
                Some(slot) if !formation.is_variadic || slot + 1 < formation.voids => slot,
                None if self.is_bottom(Value::Object(object)) => break,
                None if !formation.rebinds_parent && code.object(id).is_some() => {
                    return Err(TOO_MANY);
                }
                // Old releases hand further arguments to the decoratee, or gather them in a tuple.
                _ => return Ok(Task::Return(Value::Unknown(application.op))),
            };
            let content = match code.ops[argument.value] {
                Op::Literal(datum) => Slot::Ready(Value::Data(datum)),
                _ => Slot::Lazy(Closure { op: argument.value, scope: application.scope }),
            };
            self.heap.set(object, slot, content);
        }
        Ok(Task::Return(Value::Object(object)))
    }

    #[inline]
    fn free_void(&self, object: ObjectRef, from: u32) -> Option<u32> {
        let voids = self.code.formations[self.heap.objects[object].formation].voids;
        (from..voids).find(|&slot| matches!(self.heap.slot(object, slot), Slot::Empty))
    }

    /// The value of the void attribute in this slot.
    #[inline]
    pub(super) fn argument(&mut self, object: ObjectRef, slot: u32) -> Step {
        match self.code.void(self.heap.objects[object].formation, slot) {
            Some(member) => self.read(object, member),
            None => Err(Stop::Unknown(self.site.op)),
        }
    }
}
