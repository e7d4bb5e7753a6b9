//! What happens at each [`Hole`].

use super::Run;
use super::paths::{Halt, Ran, UNKNOWN};
use super::placeholders::Placeholder;
use crate::eo::eval::code::Hole;
use crate::eo::eval::machine::{Closure, NO_SITE, ObjectRef, Task, Value};
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::refine::Operation;
use crate::eo::syntax::{ApplicationId, Kind, NodeId};

/// How many objects back a recursion is looked for. The budget stops a longer one.
const MAX_MAKERS: usize = 64;

impl Run<'_, '_> {
    /// What the machine goes on with in place of `inner`.
    pub fn fill(&mut self, hole: Hole, inner: Closure) -> Ran<Task> {
        let tree = &self.tables.program.tree;
        let Some(node) = self.machine.code.node(inner.op) else { return Ok(Task::Evaluate(inner)) };
        let (bare, scope) = (tree.bare(node), inner.scope);
        match (hole, tree[bare].kind) {
            (Hole::Call, _) => return self.call(bare, inner),
            (Hole::Cell, _) => {
                let cell = Placeholder::Cell { node: bare, is_copy: self.is_in_a_copy(scope) };
                return Ok(Task::Return(self.placeholder(cell)));
            }
            (Hole::Constant, _) => return self.constant(inner),
            (Hole::Seq, Kind::Application(application)) => return self.seq(application, scope),
            (Hole::While, Kind::Application(application)) => self.repeat(application, scope)?,
            (Hole::Switch, Kind::Application(application)) => self.switch(application, inner)?,
            (Hole::Decoratee, _) if self.is_recursive(scope) => self.widen(scope)?,
            (Hole::Decoratee, _) => return Ok(Task::Evaluate(inner)),
            (Hole::Atom, _) => self.escape_arguments(scope)?,
            _ => {
                let mut parts = Vec::new();
                tree.for_each_part(node, |part| parts.push(self.task(part, scope)));
                self.escape(&parts)?;
            }
        }
        Ok(Task::Return(UNKNOWN))
    }

    pub fn task(&self, node: NodeId, scope: ObjectRef) -> Task {
        Task::Evaluate(Closure { op: self.machine.code.op_of(node), scope })
    }

    /// A constant keeps what it was at its first use, so the cells tell nothing about it.
    fn constant(&mut self, inner: Closure) -> Ran<Task> {
        if self.log.pure_constants.contains(&inner.op) {
            return Ok(Task::Evaluate(inner));
        }
        let (routes, reads, effects) =
            (self.log.routes.len(), self.log.cell_reads, self.log.effects);
        self.escape(&[Task::Evaluate(inner)])?;
        if (reads, effects) != (self.log.cell_reads, self.log.effects) {
            return Ok(Task::Return(UNKNOWN));
        }
        self.log.routes.truncate(routes);
        self.log.pure_constants.insert(inner.op);
        Ok(Task::Evaluate(inner))
    }

    fn seq(&mut self, application: ApplicationId, scope: ObjectRef) -> Ran<Task> {
        let Operation::Seq(&[ref steps @ .., last]) = self.tables.program.operation(application)
        else {
            return Ok(Task::Return(UNKNOWN));
        };
        for &step in steps {
            let task = self.task(step, scope);
            self.on_each_path(|run| run.consume(task))?.ok_or(Halt::Failed)?;
        }
        Ok(self.task(last, scope))
    }

    /// One trip round a `while`, on which the cells hold anything, stands for all.
    fn repeat(&mut self, application: ApplicationId, scope: ObjectRef) -> Ran<()> {
        let program = self.tables.program;
        let (condition, body) =
            match (program.operation(application), program.tree.arguments(application)) {
                (Operation::Builtin { receiver, .. }, &[body]) => (receiver, body),
                (_, &[condition, body]) => (condition, body),
                _ => return Ok(()),
            };
        self.forget_cells();
        let trip = self.on_each_path(|run| {
            let value = run.consume(run.task(condition, scope))?;
            match run.decide(run.code_of(value), run.machine.code.op_of(condition)) {
                true => run.consume(run.task(body, scope)),
                false => Ok(UNKNOWN),
            }
        })?;
        self.forget_cells();
        trip.map(drop).ok_or(Halt::Failed)
    }

    /// It may run any of its arguments, or none.
    fn switch(&mut self, application: ApplicationId, inner: Closure) -> Ran<()> {
        let tree = &self.tables.program.tree;
        let cases = tree.arguments(application).iter().map(|&it| self.task(it, inner.scope));
        let cases: Vec<_> = cases.collect();
        let head = self.machine.code.op_of(tree[application].head);
        self.on_each_path(|run| {
            if run.decide(Linear::UNKNOWN, head) {
                run.escape(&cases)?;
            }
            Ok(UNKNOWN)
        })
        .map(drop)
    }

    fn escape_arguments(&mut self, object: ObjectRef) -> Ran<()> {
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
    fn widen(&mut self, object: ObjectRef) -> Ran<()> {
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
