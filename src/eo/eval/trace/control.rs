//! The expressions at which paths are joined or cut short, so that a trace stays finite.

use super::Run;
use super::host::{self, Effect};
use super::paths::{Halt, OnPath, UNKNOWN};
use super::placeholders::Placeholder;
use crate::eo::calls::Operation;
use crate::eo::eval::machine::{Closure, NO_SITE, ObjectRef, Task, Value};
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::lower::{ApplicationId, NodeId};

/// How many objects back a recursion is looked for. The budget stops a longer one.
const MAX_MAKERS: usize = 64;

impl Run<'_, '_> {
    /// What the machine goes on with, where it has stopped at an expression.
    pub fn go_on_at(&mut self, closure: Closure) -> OnPath<Task> {
        let Closure { op: node, scope } = closure;
        if host::is_decoratee(self.machine, closure) {
            if self.is_call_of_function(scope) {
                return self.call_function(scope);
            }
            if self.is_far_and_large(scope) {
                return self.pass_over(scope);
            }
            if self.is_recursive(scope) {
                return self.widen(scope).map(|()| Task::Return(UNKNOWN));
            }
        }
        if self.machine.host.is_call[node.index()]
            && let Some(task) = self.call(closure)?
        {
            return Ok(task);
        }
        match self.machine.host.effect(node) {
            Some(Effect::Cell) => {
                let cell = Placeholder::Cell { node, is_copy: self.is_in_a_copy(scope) };
                return Ok(Task::Return(self.placeholder(cell)));
            }
            Some(Effect::Constant(value)) if self.uses_a_cell(value, scope)? => {}
            Some(Effect::Seq(application)) => return self.seq(application, scope),
            Some(Effect::While { condition, body }) => self.repeat(condition, body, scope)?,
            Some(Effect::Switch(application)) => self.switch(application, scope)?,
            Some(Effect::Unsupported(part)) => _ = self.escape(&[self.task(part, scope)])?,
            Some(Effect::ByCases) if let Some(value) = self.by_cases(closure)? => {
                return Ok(Task::Return(value));
            }
            Some(Effect::Constant(_) | Effect::ByCases) | None => {
                return Ok(
                    host::as_written(self.machine, closure).unwrap_or(Task::Perform(closure))
                );
            }
        }
        Ok(Task::Return(UNKNOWN))
    }

    pub fn task(&self, op: NodeId, scope: ObjectRef) -> Task {
        Task::Evaluate(Closure { op, scope })
    }

    /// A constant keeps what it was at its first use, so if it uses a cell nothing is known about it.
    fn uses_a_cell(&mut self, constant: NodeId, scope: ObjectRef) -> OnPath<bool> {
        if self.log.pure_constants.contains(&constant) {
            return Ok(false);
        }
        let (routes, reads, effects) =
            (self.log.routes.len(), self.log.cell_reads, self.log.effects);
        self.escape(&[self.task(constant, scope)])?;
        if (reads, effects) != (self.log.cell_reads, self.log.effects) {
            return Ok(true);
        }
        self.log.routes.truncate(routes);
        self.log.pure_constants.insert(constant);
        Ok(false)
    }

    fn seq(&mut self, application: ApplicationId, scope: ObjectRef) -> OnPath<Task> {
        let Operation::Seq(&[ref steps @ .., last]) = self.tables.program.operation(application)
        else {
            return Ok(Task::Return(UNKNOWN));
        };
        for &step in steps {
            self.note_message(step);
            let task = self.task(step, scope);
            self.on_each_path(|run| run.consume(task))?.ok_or(Halt::Failed)?;
        }
        Ok(self.task(last, scope))
    }

    /// One trip round a `while`, on which the cells hold anything, stands for all.
    fn repeat(&mut self, condition: NodeId, body: NodeId, scope: ObjectRef) -> OnPath<()> {
        self.forget_cells();
        let trip = self.on_each_path(|run| {
            let value = run.consume(run.task(condition, scope))?;
            match run.decide(run.code_of(value), condition) {
                true => run.consume(run.task(body, scope)),
                false => Ok(UNKNOWN),
            }
        })?;
        self.forget_cells();
        trip.map(drop).ok_or(Halt::Failed)
    }

    /// It may run any of its arguments, or none.
    fn switch(&mut self, application: ApplicationId, scope: ObjectRef) -> OnPath<()> {
        let code = self.tables.program.code;
        let cases = code.arguments(application).iter().map(|&it| self.task(it, scope));
        let cases: Vec<_> = cases.collect();
        let head = code[application].head;
        self.on_each_path(|run| {
            if run.decide(Linear::UNKNOWN, head) {
                run.escape(&cases)?;
            }
            Ok(UNKNOWN)
        })
        .map(drop)
    }

    pub fn escape_arguments(&mut self, object: ObjectRef) -> OnPath<()> {
        let objects = &self.machine.heap.objects;
        let homes = std::iter::successors(Some(object), |&inner| objects[inner].home);
        let arguments: Vec<_> = homes.flat_map(|home| self.pending_arguments(home)).collect();
        self.escape(&arguments).map(drop)
    }

    /// Whether `object` stems from the text of another of its formation. One that only gets the
    /// other as an argument, as in `twice (twice x)`, does not.
    fn is_recursive(&self, object: ObjectRef) -> bool {
        let objects = &self.machine.heap.objects;
        let maker = |&made: &ObjectRef| {
            Some(objects[made].origin.scope)
                .filter(|&it| it != NO_SITE.scope)
                .or(objects[made].home)
        };
        let mut makers = std::iter::successors(maker(&object), maker).take(MAX_MAKERS);
        makers.any(|it| objects[it].formation == objects[object].formation)
    }

    /// One run on unknown arguments stands for all the further calls of a recursive object.
    fn widen(&mut self, object: ObjectRef) -> OnPath<()> {
        self.forget_cells();
        self.escape_arguments(object)?;
        let held = self.machine.heap.objects[object];
        if self.log.widened.contains(&held.formation) {
            return Ok(());
        }
        self.machine.site = NO_SITE;
        let general = self.machine.instantiate(held.formation, held.home, held.parent);
        self.log.widened.push(held.formation);
        let escaped = self.escape(&[Task::Return(Value::Object(general))]);
        self.log.widened.pop();
        escaped.map(drop)
    }

    /// Whether `scope` lies in an object that an application in the program has made.
    fn is_in_a_copy(&self, scope: ObjectRef) -> bool {
        let objects = &self.machine.heap.objects;
        let mut homes = std::iter::successors(Some(scope), |&inner| objects[inner].home);
        homes.any(|it| {
            objects[it].origin != NO_SITE && self.arguments(objects[it].origin).count() > 0
        })
    }
}
