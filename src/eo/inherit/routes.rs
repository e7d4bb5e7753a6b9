//! Has the evaluator trace methods, in the object that they run in.

use rustc_hash::FxHashSet;

use super::receiver::InObject;
use super::{Call, Calls, Receiver};
use crate::diagnostic::Judgement;
use crate::eo::budget;
use crate::eo::calls::{Program, Reach};
use crate::eo::eval::termination;
use crate::eo::eval::trace::{Route, Tracer};
use crate::eo::lower::{FormationId, NodeId};

/// How many of the machine's steps cost as much as following one call.
const STEPS_PER_CALL: u64 = 32;

pub struct Router<'a> {
    program: &'a Program<'a>,
    calls: &'a Calls,
    /// Without it every call is unconditional.
    reach: Option<&'a Reach<'a>>,
    /// Made on first use, since it needs the program's image.
    tracer: Option<Tracer<'a>>,
    on_doubles: Option<Tracer<'a>>,
    /// The method that [`Self::can_run`] was last asked about, with its calls that can run.
    last: Option<(FormationId, Option<FxHashSet<NodeId>>)>,
}

impl<'a> Router<'a> {
    pub fn new(program: &'a Program<'a>, calls: &'a Calls, reach: Option<&'a Reach<'a>>) -> Self {
        Self { program, calls, reach, tracer: None, on_doubles: None, last: None }
    }

    fn tracer(&mut self) -> &mut Tracer<'a> {
        self.tracer.get_or_insert_with(|| Tracer::new(self.program, nodes(self.calls)))
    }

    /// Whether `methods`, which all lead to each other, end although numbers are rounded.
    pub(super) fn judge(
        &mut self,
        receiver: Receiver<'_>,
        methods: &[FormationId],
        is_traced: &dyn Fn(FormationId) -> bool,
    ) -> Option<Judgement> {
        let around =
            InObject::new(receiver, self.reach.filter(|_| receiver.table.is_some())?, is_traced);
        let tracer = self
            .on_doubles
            .get_or_insert_with(|| Tracer::on_doubles(self.program, nodes(self.calls)));
        let traces = tracer.trace(methods, &around, budget::TRACES_OF_RECURSION);
        Some(termination::judge_methods(self.program, methods, traces, &tracer.take_definitions()))
    }

    /// The routes from each of `methods` to those that `is_traced` accepts. The work done is taken
    /// from `budget`.
    pub(super) fn routes(
        &mut self,
        receiver: Receiver<'_>,
        methods: &[FormationId],
        is_traced: &dyn Fn(FormationId) -> bool,
        budget: &mut usize,
    ) -> Vec<Vec<Route>> {
        let blind = |method: FormationId, is_avoidable| {
            let route = |call: &Call| {
                let callee = receiver.target(call.callee).filter(|&it| is_traced(it))?;
                Some(Route::blind(call.node, callee, is_avoidable))
            };
            receiver.calls.of(method).iter().filter_map(route).collect()
        };
        let is_plain = |&method: &FormationId| only_calls(receiver, method);
        let Some(reach) = self.reach.filter(|_| !methods.iter().all(is_plain)) else {
            return methods.iter().map(|&method| blind(method, false)).collect();
        };
        let around = InObject::new(receiver, reach, is_traced);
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
            let around = InObject::new(
                Receiver { program: self.program, calls: self.calls, table: None },
                reach,
                &|_| true,
            );
            let trace = self.tracer().trace(&[call.caller], &around, u64::MAX).pop().flatten();
            self.last = Some((call.caller, trace.map(|trace| trace.calls.into_iter().collect())));
        }
        !matches!(&self.last, Some((_, Some(made))) if !made.contains(&call.node))
    }
}

fn nodes(calls: &Calls) -> impl Iterator<Item = NodeId> {
    calls.all().iter().chain(calls.on_others()).map(|call| call.node)
}

/// Whether the method is nothing but one call, so that there is nothing to evaluate.
fn only_calls(receiver: Receiver<'_>, method: FormationId) -> bool {
    let decoratee = receiver.program.code[method].decoratee;
    receiver.calls.of(method).iter().all(|call| Some(call.node) == decoratee)
}
