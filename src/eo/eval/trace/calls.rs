//! The calls of a method: those that are run in place, and those that leave a [`Route`].

use super::paths::{Ran, UNKNOWN};
use super::placeholders::Placeholder;
use super::{Landing, Route, Run};
use crate::eo::eval::code::Op;
use crate::eo::eval::machine::{Closure, ObjectRef, Slot, Task, Value};
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::name::Name;
use crate::eo::refine::Meaning;
use crate::eo::syntax::{ApplicationId, AttributeId, Kind, NodeId, ObjectId};

/// The arguments of a method with more are not followed.
const MAX_PARAMETERS: usize = 32;

impl Run<'_, '_> {
    /// The task that gives `method`, with any arguments.
    pub fn enter(&mut self, method: ObjectId) -> Task {
        let frame = self.arbitrary(method);
        if self.tables.program.tree.is_method(method) {
            let receiver = self.placeholder(Placeholder::Receiver);
            self.machine.heap.set(frame, 0, Slot::Ready(receiver));
        }
        self.log.frames.push(frame);
        Task::Return(Value::Object(frame))
    }

    pub fn call(&mut self, node: NodeId, inner: Closure) -> Ran<Task> {
        let Some((caller, landing)) = self.landing(node, inner.scope) else {
            return Ok(Task::Evaluate(inner));
        };
        let is_own = self.log.frames.first() == Some(&caller);
        self.log.calls.extend(is_own.then_some(node));
        let application = match self.tables.program.tree[node].kind {
            Kind::Application(application) => Some(application),
            _ => None,
        };
        if let Some(application) = application {
            self.escape_receiver(application, inner.scope)?;
        }
        let callees = match landing {
            Landing::Attribute(name) => return Ok(self.take_from_self(name)),
            Landing::Helper(helper) if let Some(task) = self.run_in_place(helper, inner) => {
                return Ok(task);
            }
            Landing::Traced(callees) if is_own => callees,
            Landing::Traced(_) | Landing::Helper(_) => Vec::new(),
        };
        self.leave_routes(node, application, &callees, inner.scope)?;
        self.forget_cells();
        Ok(Task::Return(UNKNOWN))
    }

    /// The object of the method that makes the call, if that has the `self` of this run.
    fn landing(&self, node: NodeId, scope: ObjectRef) -> Option<(ObjectRef, Landing)> {
        let (around, objects) = (self.scene?.around, &self.machine.heap.objects);
        let homes = std::iter::successors(Some(scope), |&inner| objects[inner].home);
        homes.filter(|home| self.log.frames.binary_search(home).is_ok()).find_map(|frame| {
            let caller = self.machine.code.object(objects[frame].formation)?;
            Some((frame, around.landing(caller, node)?))
        })
    }

    /// The `X` of `X.m self` can hold calls too, unless it is a plain name.
    fn escape_receiver(&mut self, application: ApplicationId, scope: ObjectRef) -> Ran<()> {
        let (program, tree) = (self.tables.program, &self.tables.program.tree);
        if let Kind::Dispatch { receiver, .. } = tree[tree.bare(tree[application].head)].kind
            && matches!(program.meaning(receiver), Meaning::Copy(_) | Meaning::Choice(_))
        {
            self.escape(&[self.task(receiver, scope)])?;
        }
        Ok(())
    }

    /// `None` if the machine cannot bind the arguments.
    fn run_in_place(&mut self, helper: ObjectId, call: Closure) -> Option<Task> {
        let home = self.arbitrary(self.tables.program.tree[helper].parent?);
        let machine = &mut *self.machine;
        machine.site = call;
        let parent = Some(Value::Object(home));
        let frame = machine.instantiate(machine.code.formation_of(helper), Some(home), parent);
        self.log.frames.push(frame);
        match machine.code.ops[call.op] {
            Op::Apply { .. } => machine.bind_all(frame, call).ok(),
            Op::Hole(..) => None,
            _ => Some(Task::Return(Value::Object(frame))),
        }
    }

    fn leave_routes(
        &mut self,
        call: NodeId,
        application: Option<ApplicationId>,
        callees: &[ObjectId],
        scope: ObjectRef,
    ) -> Ran<()> {
        let tree = &self.tables.program.tree;
        let nodes = application.map_or(&[][..], |application| tree.arguments(application));
        let tasks: Vec<_> = nodes.iter().map(|&node| self.task(node, scope)).collect();
        // An argument is evaluated after the call, so it cannot keep the call from being made.
        if !self.state.may_have_left {
            self.state.certain.extend(callees);
        }
        let (reads, conditions) = (self.log.cell_reads, self.conditions());
        let values = self.escape(&tasks)?;
        self.log.hazards.passes_a_cell |= reads != self.log.cell_reads;
        let facts = self.facts();
        if self.is_replaying() || !self.cells_allow(&facts) {
            return Ok(());
        }
        let conditions: Vec<_> =
            conditions.into_iter().filter_map(|op| self.machine.code.node(op)).collect();
        for &callee in callees {
            let arguments = self.handed_over(application, callee, &values);
            let mut route = Route::new(call, callee, &facts, arguments, &self.state.contents);
            route.conditions.clone_from(&conditions);
            self.log.routes.push(route);
        }
        Ok(())
    }

    /// The parameters of `callee` whose value is known, given the `values` of the arguments.
    fn handed_over(
        &self,
        application: Option<ApplicationId>,
        callee: ObjectId,
        values: &[Linear],
    ) -> Vec<(AttributeId, Linear)> {
        let (program, tree) = (self.tables.program, &self.tables.program.tree);
        if tree.voids(callee).nth(MAX_PARAMETERS).is_some() {
            return Vec::new();
        }
        let bindings =
            application.into_iter().flat_map(|it| program.bindings(it, callee, |_| true));
        let mut arguments: Vec<_> = bindings.map(|it| it.0).zip(values.iter().cloned()).collect();
        let may_get_more = self.state.has_escaped || self.machine.is_being_applied();
        if arguments.len() == values.len() && !may_get_more {
            let is_free = |void: &AttributeId| {
                tree[*void].name != Name::PARENT && arguments.iter().all(|it| it.0 != *void)
            };
            let free: Vec<_> = tree.voids(callee).filter(is_free).collect();
            let unbound = |void| (void, Linear::symbol(Symbol::Unbound, Range::ALL));
            arguments.extend(free.into_iter().map(unbound));
        }
        arguments
    }
}
