//! The calls of functions in a trace on doubles, and the routes that they leave.

use super::cases::Case;
use super::paths::OnPath;
use super::{Route, Run, Scene};
use crate::eo::eval::machine::{ObjectRef, Slot, Task};
use crate::eo::lower::{AttributeId, Code, FormationId, NodeId};

/// The most routes for one call on one path. Past it an argument counts as unknown.
const MAX_ROUTES: usize = 24;

/// A function that leads to no helper is run in place only if it has at most so many nodes.
const SMALL_FUNCTION: usize = 48;

pub struct Argument {
    pub parameter: AttributeId,
    pub cases: Vec<Case>,
    /// The last expression in it whose result the trace could not tell.
    pub opaque: Option<NodeId>,
    /// Whether it uses a result that may come from input or memory.
    pub uses_unknown: bool,
}

/// The parameter that stands for the `^` of an object, if that is whatever it is taken from.
pub fn receiver_of(code: &Code, id: FormationId) -> Option<AttributeId> {
    let formation = &code[id];
    let is_member = formation.extends.is_some() || formation.declared_parent.is_some();
    let is_top_level = formation.parent.is_some_and(|it| code[it].is_file());
    formation.binding.filter(|_| is_member && is_top_level && !formation.takes_receiver)
}

/// The parameter that stands for an object itself, with all that it computes.
pub fn identity_of(code: &Code, id: FormationId) -> Option<AttributeId> {
    let is_free =
        |&it: &AttributeId| code.formation(it).and_then(|it| receiver_of(code, it)).is_none();
    code[id].attributes().filter(|&it| !code[it].is_void()).find(is_free)
}

impl Run<'_, '_> {
    /// Whether the `@` of `object` is a call that leaves a route, and is not run.
    pub fn is_call_of_function(&self, object: ObjectRef) -> bool {
        let formation = self.machine.heap.objects[object].formation;
        self.log.frames.first() != Some(&object)
            && self.scene.is_some_and(|scene| scene.around.is_recursive(formation))
    }

    /// Whether `object` is a function that leads to none of the helpers, and is too large to be worth running.
    pub fn is_far_and_large(&self, object: ObjectRef) -> bool {
        let (code, id) = (self.machine.code, self.machine.heap.objects[object].formation);
        let is_far = |scene: Scene<'_>| {
            !code[scene.extent].contains(code[id].node) || scene.around.is_traced_apart(id)
        };
        self.is_in_function()
            && code[id].node.index() - code[id].first.index() > SMALL_FUNCTION
            && self.scene.is_some_and(is_far)
            && !self.own_objects().any(|it| it == object)
    }

    /// The object that is traced, and those around it. Their arguments are placeholders.
    pub fn own_objects(&self) -> impl Iterator<Item = ObjectRef> {
        std::iter::successors(self.log.frames.first().copied(), |&inner| {
            self.machine.heap.objects[inner].home
        })
    }

    /// The expression that `task` evaluates, if that makes no call which leaves a route.
    pub fn without_calls(&self, task: Task) -> Option<NodeId> {
        let closure = match task {
            Task::Evaluate(closure) | Task::Perform(closure) => closure,
            Task::Read(object, void) if self.machine.code[void].is_void() => {
                match self.machine.heap.slot(object, self.machine.code[void].slot) {
                    Slot::Lazy(closure) | Slot::Needed(closure) => closure,
                    _ => return None,
                }
            }
            _ => return None,
        };
        let node = self.machine.code.user_node(closure.op)?;
        let is_idle = !self.scene?.around.may_lead_to_a_call(node)
            && self.own_objects().any(|it| it == closure.scope);
        is_idle.then_some(node)
    }

    /// Takes the `@` of `object` for something that may use its arguments and give anything.
    pub fn pass_over(&mut self, object: ObjectRef) -> OnPath<Task> {
        self.escape_arguments(object)?;
        self.log.unknown_uses += 1;
        self.log.calls_elsewhere = true;
        Ok(Task::Return(self.opaque_result(self.machine.heap.objects[object].origin)))
    }

    /// The void attributes of the objects around a function are its parameters too.
    pub fn call_function(&mut self, callee: ObjectRef) -> OnPath<Task> {
        let (code, objects) = (self.machine.code, &self.machine.heap.objects);
        let (mut kept, mut given) = (Vec::new(), Vec::new());
        for home in std::iter::successors(Some(callee), |&inner| objects[inner].home) {
            let formation = objects[home].formation;
            let receiver = receiver_of(code, formation);
            if self.own_objects().any(|it| it == home) || code[formation].is_file() {
                kept.extend(
                    code.voids(formation).chain(receiver).chain(identity_of(code, formation)),
                );
            } else {
                given.extend(code.voids(formation).map(|void| (void, Task::Read(home, void))));
                given.extend(receiver.zip(objects[home].parent.map(Task::Return)));
            }
        }
        let called = objects[callee];
        let call = code.user_node(called.origin.op).unwrap_or(code[called.formation].node);
        self.leave_exact_routes(call, called.formation, &kept, &given)?;
        Ok(Task::Return(self.opaque_result(called.origin)))
    }

    /// Leaves a route for each way in which the `given` arguments may turn out.
    pub fn leave_exact_routes(
        &mut self,
        call: NodeId,
        callee: FormationId,
        kept: &[AttributeId],
        given: &[(AttributeId, Task)],
    ) -> OnPath<()> {
        let facts = self.facts();
        let mut arguments = Vec::new();
        for &(parameter, task) in given {
            arguments.push(self.argument(parameter, task)?);
        }
        if self.is_replaying() {
            return Ok(());
        }
        let count = |all: &[Argument]| {
            all.iter().fold(1, |count: usize, it| count.saturating_mul(it.cases.len()))
        };
        while count(&arguments) > MAX_ROUTES
            && let Some(widest) = arguments.iter_mut().max_by_key(|it| it.cases.len())
        {
            widest.cases = vec![Case::unknown()];
        }
        let mut routes = vec![Route::exact(call, callee, &facts, kept, &self.state.needed)];
        for argument in &arguments {
            let with_each_case = |route: Route| {
                argument.cases.iter().filter_map(move |case| route.with(argument, case))
            };
            routes = routes.into_iter().flat_map(with_each_case).collect();
        }
        self.machine.steps += (routes.len() * self.log.routes.len()) as u64 / 8;
        for route in routes {
            if !self.log.routes.contains(&route) {
                self.log.routes.push(route);
            }
        }
        Ok(())
    }

    fn argument(&mut self, parameter: AttributeId, task: Task) -> OnPath<Argument> {
        let unknown_uses = self.log.unknown_uses;
        self.log.opaque = None;
        let cases = self.cases_of_argument(task)?;
        let uses_unknown = self.log.unknown_uses != unknown_uses;
        Ok(Argument { parameter, cases, opaque: self.log.opaque, uses_unknown })
    }
}
