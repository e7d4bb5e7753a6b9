//! The calls of a method: those that are run in place, and those that leave a [`Route`].

use super::paths::{OnPath, UNKNOWN};
use super::placeholders::Placeholder;
use super::{Landing, Route, Run};
use crate::eo::calls::Meaning;
use crate::eo::eval::machine::{Closure, ObjectRef, Slot, Task, Value};
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::lower::{ApplicationId, AttributeId, FormationId, NodeId, Op};
use crate::eo::semantics;

/// The arguments of a method with more are not followed.
const MAX_PARAMETERS: u32 = 32;

impl Run<'_, '_> {
    /// The object of `method`, with any arguments.
    pub fn enter(&mut self, method: FormationId) -> ObjectRef {
        let frame = self.arbitrary(method);
        if self.tables.program.code.is_method(method) {
            let receiver = self.placeholder(Placeholder::Receiver);
            self.machine.heap.set(frame, 0, Slot::Ready(receiver));
        }
        self.log.frames.push(frame);
        frame
    }

    /// `None` if the call is to be evaluated as it stands.
    pub fn call(&mut self, inner: Closure) -> OnPath<Option<Task>> {
        let node = inner.op;
        if self.is_in_function() {
            self.log.calls.push(node);
            return Ok(None);
        }
        let Some((caller, landing)) = self.landing(node, inner.scope) else { return Ok(None) };
        let is_own = self.log.frames.first() == Some(&caller);
        self.log.calls.extend(is_own.then_some(node));
        let application = self.tables.program.code.application(node);
        if let Some(application) = application {
            self.escape_receiver(application, inner.scope)?;
        }
        let callees = match landing {
            Landing::Attribute(name) => return Ok(Some(self.take_from_self(name))),
            Landing::Helper(helper) if let Some(task) = self.run_in_place(helper, inner) => {
                return Ok(Some(task));
            }
            Landing::Traced(callees) if is_own => callees,
            Landing::Traced(_) | Landing::Helper(_) => Vec::new(),
        };
        self.leave_routes(node, application, &callees, inner.scope)?;
        self.forget_cells();
        Ok(Some(Task::Return(UNKNOWN)))
    }

    /// The object of the method that makes the call, if that has the `self` of this run.
    fn landing(&self, node: NodeId, scope: ObjectRef) -> Option<(ObjectRef, Landing)> {
        let (around, objects) = (self.scene?.around, &self.machine.heap.objects);
        let homes = std::iter::successors(Some(scope), |&inner| objects[inner].home);
        homes.filter(|home| self.log.frames.binary_search(home).is_ok()).find_map(|frame| {
            let caller = self.machine.code.user_formation(objects[frame].formation)?;
            Some((frame, around.landing(caller, node)?))
        })
    }

    /// The `X` of `X.m self` can hold calls too, unless it is a plain name.
    fn escape_receiver(&mut self, application: ApplicationId, scope: ObjectRef) -> OnPath<()> {
        let (program, code) = (self.tables.program, self.tables.program.code);
        if let Op::Dispatch { receiver, .. } = code[code.bare(code[application].head)].op
            && matches!(program.meaning(receiver), Meaning::Copy(_) | Meaning::Choice(_))
        {
            self.escape(&[self.task(receiver, scope)])?;
        }
        Ok(())
    }

    /// `None` if the machine cannot bind the arguments.
    fn run_in_place(&mut self, helper: FormationId, call: Closure) -> Option<Task> {
        let home = self.arbitrary(self.tables.program.code[helper].parent?);
        let machine = &mut *self.machine;
        machine.site = call;
        let parent = Some(Value::Object(home));
        let frame = machine.instantiate(helper, Some(home), parent);
        self.log.frames.push(frame);
        match machine.code.op(call.op) {
            Op::Application(_) => machine.bind_all(frame, call).ok(),

            _ => Some(Task::Return(Value::Object(frame))),
        }
    }

    fn leave_routes(
        &mut self,
        call: NodeId,
        application: Option<ApplicationId>,
        callees: &[FormationId],
        scope: ObjectRef,
    ) -> OnPath<()> {
        let code = self.tables.program.code;
        let nodes = application.map_or(&[][..], |application| code.arguments(application));
        let tasks: Vec<_> = nodes.iter().map(|&node| self.task(node, scope)).collect();
        if self.is_on_doubles() {
            self.escape(&tasks)?;
            for &callee in callees {
                let bindings = application
                    .into_iter()
                    .flat_map(|it| semantics::bindings(code, it, callee, |_| true));
                let given: Vec<_> = bindings.map(|it| it.0).zip(tasks.iter().copied()).collect();
                self.leave_exact_routes(call, callee, &[], &given)?;
            }
            return Ok(());
        }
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
            conditions.into_iter().filter_map(|op| self.machine.code.user_node(op)).collect();
        for &callee in callees {
            let arguments = self.known_arguments(application, callee, &values);
            let mut route = Route::new(call, callee, &facts, arguments, &self.state.contents);
            route.conditions.clone_from(&conditions);
            self.log.routes.push(route);
        }
        Ok(())
    }

    /// The parameters of `callee` whose value is known, given the `values` of the arguments.
    fn known_arguments(
        &self,
        application: Option<ApplicationId>,
        callee: FormationId,
        values: &[Linear],
    ) -> Vec<(AttributeId, Linear)> {
        let code = self.tables.program.code;
        if code[callee].voids > MAX_PARAMETERS {
            return Vec::new();
        }
        let bindings =
            application.into_iter().flat_map(|it| semantics::bindings(code, it, callee, |_| true));
        let mut arguments: Vec<_> = bindings.map(|it| it.0).zip(values.iter().cloned()).collect();
        let may_get_more = self.state.has_escaped || self.machine.pending_application().is_some();
        if arguments.len() == values.len() && !may_get_more {
            let is_free = |void: &AttributeId| arguments.iter().all(|it| it.0 != *void);
            let free: Vec<_> = code.voids(callee).filter(is_free).collect();
            let unbound = |void| (void, Linear::symbol(Symbol::Unbound, Range::ALL));
            arguments.extend(free.into_iter().map(unbound));
        }
        arguments
    }
}
