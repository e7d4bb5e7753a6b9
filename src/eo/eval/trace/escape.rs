//! What may run once an object has left the method: as its result, or as an argument of something
//! that is not followed.

use super::Run;
use super::paths::{Halt, OnPath, UNKNOWN};
use crate::eo::data::Class;
use crate::eo::eval::machine::{Closure, Demand, ObjectRef, Slot, Task, Value};
use crate::eo::eval::symbolic::Facets;
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::lower::AttributeId;

/// The slots of the core's `tuple`.
const TAIL: u32 = 0;
const HEAD: u32 = 1;
const LENGTH: u32 = 2;

impl Run<'_, '_> {
    /// Dataizes the result of `task`, and runs what else may be taken from it or its decoratees.
    pub fn consume(&mut self, task: Task) -> OnPath<Value> {
        let code = self.machine.code;
        let mut value = self.evaluate(task)?;
        while let Some(object) = value.object().filter(|_| !self.machine.is_bottom(value)) {
            let formation = self.machine.heap.objects[object].formation;
            let has_more_than_data = code[formation].phi.is_none()
                || code.user_formation(formation).is_some() && code[formation].attributes.len() > 1;
            self.state.gives_an_object |= has_more_than_data;
            if code.user_formation(formation).is_some() {
                self.bind_free_voids(object);
                // Whoever takes an attribute from a function is traced too.
                if !(self.is_in_function() && self.log.frames.first() == Some(&object)) {
                    self.escape_attributes(object)?;
                }
            } else if self.machine.tuple_formation() == Some(formation) {
                self.escape_items(object)?;
                if let Some(length) = code[formation].void(LENGTH).filter(|_| self.is_on_doubles())
                {
                    let length = self.consume(Task::Read(object, length))?;
                    let length = Some(self.code_of(length))
                        .filter(Linear::is_count)
                        .unwrap_or(Linear::UNKNOWN);
                    let facets = Facets { length, ..Facets::UNKNOWN };
                    return Ok(Value::Data(
                        self.machine.symbols.with_facets(facets, Class::Number),
                    ));
                }
            }
            let Some(decoratee) = code[formation].phi else { return Ok(UNKNOWN) };
            value = self.evaluate(Task::Read(object, decoratee))?;
        }
        self.evaluate(Task::Ask(value, Demand::Dataize))
    }

    /// Consumes `tasks`, which may run any number of times and in any order. Gives their values.
    pub fn escape(&mut self, tasks: &[Task]) -> OnPath<Vec<Linear>> {
        let (routes, effects) = (self.log.routes.len(), self.log.effects);
        let knew_cells = self.state.contents.knows_any();
        let values = self.escape_in_order(tasks)?;
        if self.log.effects == effects || !knew_cells {
            return Ok(values);
        }
        self.log.routes.truncate(routes);
        self.escape_in_order(tasks)
    }

    fn escape_in_order(&mut self, tasks: &[Task]) -> OnPath<Vec<Linear>> {
        let mut values = Vec::with_capacity(tasks.len());
        for &task in tasks {
            if self.without_calls(task).is_some() {
                values.push(Linear::UNKNOWN);
                continue;
            }
            let effects = self.log.effects;
            let value = self.on_each_path(|run| {
                run.state.has_escaped = true;
                match run.consume(task) {
                    Err(Halt::Failed) => {
                        run.may_leave();
                        Ok(UNKNOWN)
                    }
                    result => result,
                }
            })?;
            if self.log.effects != effects {
                self.forget_cells();
            }
            values.push(value.unwrap_or(Linear::UNKNOWN));
        }
        Ok(values)
    }

    /// The tasks that evaluate the arguments of `application`.
    pub fn arguments(&self, application: Closure) -> impl Iterator<Item = Task> {
        let arguments = self.machine.arguments(application).iter();
        arguments.map(move |&op| Task::Evaluate(Closure { op, ..application }))
    }

    /// The tasks that read those arguments of `object` that may hold work still to do.
    pub fn pending_arguments(&self, object: ObjectRef) -> impl Iterator<Item = Task> {
        let (code, heap) = (self.machine.code, &self.machine.heap);
        let formation = heap.objects[object].formation;
        let is_pending = move |&slot: &u32| match heap.slot(object, slot) {
            Slot::Lazy(_) | Slot::Needed(_) => true,
            Slot::Ready(value) => value.object().is_some(),
            Slot::Empty => false,
        };
        let slots = (0..code[formation].voids).filter(is_pending);
        slots.filter_map(move |slot| Some(Task::Read(object, code[formation].void(slot)?)))
    }

    /// Whoever gets the object may give it anything.
    pub fn bind_free_voids(&mut self, object: ObjectRef) {
        let heap = &mut self.machine.heap;
        for slot in 0..self.machine.code[heap.objects[object].formation].voids {
            if heap.slot(object, slot) == Slot::Empty {
                heap.set(object, slot, Slot::Ready(UNKNOWN));
            }
        }
    }

    fn escape_attributes(&mut self, object: ObjectRef) -> OnPath<()> {
        let held = self.machine.heap.objects[object];
        let key = (held.formation, held.origin.op);
        if self.log.escaping.contains(&key) {
            return Ok(());
        }
        let tasks = self.exposed(object);
        self.log.escaping.push(key);
        let escaped = self.escape(&tasks);
        self.log.escaping.pop();
        escaped.map(drop)
    }

    /// What may run when attributes are taken from `object`. Outside the method, only the arguments
    /// that it and the objects around it were given can lead back to a call.
    fn exposed(&mut self, object: ObjectRef) -> Vec<Task> {
        let code = self.machine.code;
        let objects = &self.machine.heap.objects;
        let Some((scene, id)) = self.scene.zip(code.user_formation(objects[object].formation))
        else {
            return Vec::new();
        };
        let is_inside = code[scene.extent].contains(code[id].node);
        let homes = std::iter::successors(Some(object), |&inner| objects[inner].home);
        let given: Vec<_> = homes.flat_map(|home| self.pending_arguments(home)).collect();
        if !is_inside && given.is_empty() {
            return given;
        }
        self.machine.steps += code[id].attributes.len() as u64;
        let may_take = |&attribute: &AttributeId| scene.around.may_take(attribute);
        let mut taken = code[id].attributes().filter(may_take);
        match is_inside {
            true => taken.map(|it| Task::Read(object, it)).collect(),
            false => taken.next().map_or(Vec::new(), |_| given),
        }
    }

    fn escape_items(&mut self, mut tuple: ObjectRef) -> OnPath<()> {
        let (code, formation) = (self.machine.code, self.machine.heap.objects[tuple].formation);
        let Some((tail, head)) = code[formation].void(TAIL).zip(code[formation].void(HEAD)) else {
            return Ok(());
        };
        let mut items = Vec::new();
        loop {
            let rest = self.evaluate(Task::Read(tuple, tail))?;
            if self.machine.is_bottom(rest) {
                break;
            }
            items.push(Task::Read(tuple, head));
            match rest.object().filter(|&it| self.machine.heap.objects[it].formation == formation) {
                Some(shorter) => tuple = shorter,
                None => break items.push(Task::Return(rest)),
            }
        }
        items.reverse();
        self.escape(&items).map(drop)
    }
}
