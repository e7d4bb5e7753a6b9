//! Has the evaluator trace methods, in the object that they run in.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Call, Callee, Calls, Receiver};
use crate::eo::calls::{Program, Reach};
use crate::eo::eval::trace::{Landing, Route, Surroundings, Tracer};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;

/// With more heirs than this, any attribute is taken as redefined by one.
const MAX_HEIRS: usize = 1_000;

/// How many of the machine's steps cost as much as following one call.
const STEPS_PER_CALL: u64 = 32;

pub struct Router<'a> {
    program: &'a Program<'a>,
    calls: &'a Calls,
    /// Without it every call is unconditional.
    reach: Option<&'a Reach<'a>>,
    /// Made on first use, since it needs the program's image.
    tracer: Option<Tracer<'a>>,
    /// The method that [`Self::can_run`] was last asked about, with its calls that can run.
    last: Option<(FormationId, Option<FxHashSet<NodeId>>)>,
}

impl<'a> Router<'a> {
    pub fn new(program: &'a Program<'a>, calls: &'a Calls, reach: Option<&'a Reach<'a>>) -> Self {
        Self { program, calls, reach, tracer: None, last: None }
    }

    fn tracer(&mut self) -> &mut Tracer<'a> {
        let nodes = self.calls.all().iter().chain(self.calls.on_others()).map(|call| call.node);
        self.tracer.get_or_insert_with(|| Tracer::new(self.program, nodes))
    }

    /// The routes from each of `methods` to those that `is_traced` accepts. The work done is taken
    /// from `budget`.
    pub(super) fn routes(
        &mut self,
        receiver: &dyn Receiver,
        methods: &[FormationId],
        is_traced: &dyn Fn(FormationId) -> bool,
        budget: &mut usize,
    ) -> Vec<Vec<Route>> {
        let blind = |method: FormationId, is_avoidable| {
            let route = |call: &Call| {
                let callee = receiver.target(call.callee).filter(|&it| is_traced(it))?;
                Some(Route::blind(call.node, callee, is_avoidable))
            };
            receiver.calls().of(method).iter().filter_map(route).collect()
        };
        let is_plain = |&method: &FormationId| only_calls(receiver, method);
        let Some(reach) = self.reach.filter(|_| !methods.iter().all(is_plain)) else {
            return methods.iter().map(|&method| blind(method, false)).collect();
        };
        let around = InObject { receiver, reach, is_traced, redefined: OnceCell::new() };
        let tracer = self.tracer();
        let before = tracer.steps();
        let traces = tracer.trace(methods, &around, *budget as u64 * STEPS_PER_CALL);
        *budget = budget.saturating_sub(((tracer.steps() - before) / STEPS_PER_CALL) as usize);
        // Running out of steps shows neither that a call can be avoided, nor that it cannot.
        let routes = methods.iter().zip(traces).map(|(method, trace)| {
            trace.map_or_else(|| blind(*method, !is_plain(method)), |trace| trace.routes)
        });
        routes.collect()
    }

    /// Whether some path makes `call`, whatever object the method runs in.
    pub fn can_run(&mut self, call: &Call) -> bool {
        let code = self.program.code;
        let Some(reach) = self.reach.filter(|_| code[call.caller].decoratee != Some(call.node))
        else {
            return true;
        };
        if self.last.as_ref().is_none_or(|last| last.0 != call.caller) {
            let around = InAnyObject { calls: self.calls, reach };
            let trace = self.tracer().trace(&[call.caller], &around, u64::MAX).pop().flatten();
            self.last = Some((call.caller, trace.map(|trace| trace.calls.into_iter().collect())));
        }
        !matches!(&self.last, Some((_, Some(made))) if !made.contains(&call.node))
    }
}

/// Whether the method is nothing but one call, so that there is nothing to evaluate.
fn only_calls(receiver: &dyn Receiver, method: FormationId) -> bool {
    let decoratee = receiver.program().code[method].decoratee;
    receiver.calls().of(method).iter().all(|call| Some(call.node) == decoratee)
}

struct InObject<'a> {
    receiver: &'a dyn Receiver,
    reach: &'a Reach<'a>,
    is_traced: &'a dyn Fn(FormationId) -> bool,
    /// The names that the object's heirs define. `None` if they are too many to tell.
    redefined: OnceCell<Option<FxHashSet<Name>>>,
}

impl InObject<'_> {
    fn is_redefined(&self, name: Name) -> bool {
        let redefined = self.redefined.get_or_init(|| self.receiver.names_in_heirs(MAX_HEIRS));
        redefined.as_ref().is_none_or(|names| names.contains(&name))
    }

    /// Whether the call lands in the same method in all the object's heirs.
    fn is_final(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Late(name) | Callee::Parent(_, name) if self.is_redefined(name))
    }
}

impl Surroundings for InObject<'_> {
    fn landing(&self, caller: FormationId, node: NodeId) -> Option<Landing> {
        let calls = self.receiver.calls().at(caller, node);
        let is_applied = matches!(self.receiver.program().code[node].op, Op::Application(_));
        let mut targets: Vec<_> =
            calls.iter().filter_map(|call| self.receiver.target(call.callee)).collect();
        match (calls.first()?.callee, &targets[..]) {
            (Callee::Parent(_, name), []) if !is_applied => Some(Landing::Attribute(name)),
            (Callee::Late(_) | Callee::Parent(..) | Callee::Direct(..), []) => None,
            (callee, &[helper]) if !(self.is_traced)(helper) && self.is_final(callee) => {
                Some(Landing::Helper(helper))
            }
            _ => {
                targets.retain(|&target| (self.is_traced)(target));
                Some(Landing::Traced(targets))
            }
        }
    }

    fn attribute(&self, name: Name) -> Option<AttributeId> {
        self.receiver.attribute(name).filter(|_| !self.is_redefined(name))
    }

    fn argument(&self, void: AttributeId) -> Option<NodeId> {
        self.receiver.argument(void)
    }

    fn includes(&self, object: FormationId) -> bool {
        self.receiver.includes(object) && !self.receiver.program().code.is_method(object)
    }

    fn may_take(&self, attribute: AttributeId) -> bool {
        self.reach.may_take(attribute)
    }
}

struct InAnyObject<'a> {
    calls: &'a Calls,
    reach: &'a Reach<'a>,
}

impl Surroundings for InAnyObject<'_> {
    fn landing(&self, caller: FormationId, node: NodeId) -> Option<Landing> {
        self.calls.at(caller, node).first().map(|_| Landing::Traced(Vec::new()))
    }

    fn attribute(&self, _: Name) -> Option<AttributeId> {
        None
    }

    fn argument(&self, _: AttributeId) -> Option<NodeId> {
        None
    }

    fn includes(&self, _: FormationId) -> bool {
        false
    }

    fn may_take(&self, attribute: AttributeId) -> bool {
        self.reach.may_take(attribute)
    }
}
