//! The routes of a trace on doubles. An argument is followed along each of its paths.

use std::cell::RefCell;

use super::paths::{Halt, OnPath, UNKNOWN};
use super::{Route, Run};
use crate::eo::eval::machine::{ObjectRef, Task, Value};
use crate::eo::eval::symbolic::Facets;
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::lower::{AttributeId, Code, FormationId, NodeId};

/// The most routes for one call on one path. Past it an argument counts as unknown.
const MAX_CASES: usize = 24;

/// What an argument gives on one of its paths.
#[derive(Clone, PartialEq)]
pub struct Case {
    pub facts: Facts,
    /// `None` if it fails.
    pub facets: Option<Facets>,
}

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

    /// The void attributes of the objects around a function are its parameters too.
    pub fn call_function(&mut self, callee: ObjectRef) -> OnPath<Task> {
        let (code, objects) = (self.machine.code, &self.machine.heap.objects);
        let around =
            |object: Option<ObjectRef>| std::iter::successors(object, |&inner| objects[inner].home);
        let own: Vec<_> = around(self.log.frames.first().copied()).collect();
        let (mut kept, mut given) = (Vec::new(), Vec::new());
        for home in around(Some(callee)) {
            let formation = objects[home].formation;
            let receiver = receiver_of(code, formation);
            if own.contains(&home) || code[formation].is_file() {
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
            self.machine.symbols.path.iter_mut().for_each(|path| path.facts.clone_from(&facts));
        }
        if self.is_replaying() {
            return Ok(());
        }
        let count = |all: &[Argument]| {
            all.iter().fold(1, |count: usize, it| count.saturating_mul(it.cases.len()))
        };
        while count(&arguments) > MAX_CASES
            && let Some(widest) = arguments.iter_mut().max_by_key(|it| it.cases.len())
        {
            widest.cases = vec![Case { facts: Facts::default(), facets: Some(Facets::UNKNOWN) }];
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
        let (cases, unknown_uses) = (RefCell::new(Vec::new()), self.log.unknown_uses);
        self.log.opaque = None;
        self.on_each_path(|run| {
            run.state.has_escaped = true;
            let facets = match run.consume(task) {
                Ok(Value::Data(datum)) => {
                    Some(run.machine.symbols.facets(datum, &run.machine.heap.bytes))
                }
                Ok(_) => Some(Facets::UNKNOWN),
                Err(Halt::Failed) => None,
                Err(Halt::GaveUp) => return Err(Halt::GaveUp),
            };
            let (case, mut cases) =
                (Case { facts: run.facts().tracked(), facets }, cases.borrow_mut());
            if !cases.contains(&case) {
                cases.push(case);
            }
            Ok(UNKNOWN)
        })?;
        let uses_unknown = self.log.unknown_uses != unknown_uses;
        Ok(Argument { parameter, cases: cases.into_inner(), opaque: self.log.opaque, uses_unknown })
    }
}
