//! Looks for inputs on which the program never returns.
//!
//! Each entry is first run with its inputs left open. Where a run needs one, it is run again with
//! each value that suits that use, the plainest first. Nearly all runs are short, so they get few
//! steps, and those that do not finish share a larger budget afterwards.

mod arguments;
mod cages;
mod call;
mod candidates;
mod entries;
pub(super) mod inputs;
mod queue;
mod recursive;
mod verdict;

use std::cell::LazyCell;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::code::{Code, Shortcuts};
use super::holders::Holders;
use super::loops::{Describer, EndlessLoop};
use super::machine::{Machine, Stop};
use super::proof::Outcome;
use super::shortcuts;
use crate::base::workers::stop_if_cancelled;
use crate::eo::refine::Program;
use crate::eo::syntax::{NodeId, ObjectId};
use call::Call;
use candidates::{Candidates, Cost, NON_FINITE_COST, Providers};
use entries::Role;
use inputs::Inputs;
use queue::Queue;
use verdict::Witnessed;

/// The steps for a test, or for an attribute without inputs.
const STEPS_PER_PROGRAM: u64 = 20_000;

/// The steps for one choice of inputs, and for all the choices of one entry.
const STEPS_PER_RUN: u64 = 8_000;
const STEPS_PER_ENTRY: u64 = 40_000;
const STEPS_PER_HELPER: u64 = 10_000;

/// What a run costs besides its steps.
const STEPS_TO_START: u64 = 50;

/// With more entries than this, they share the steps of so many.
const FULL_ENTRIES: u64 = 5_000;

/// Each further round for the runs that have not finished: how many it takes, and the steps of each.
const LONG_ROUNDS: [(usize, u64); 2] = [(32, 200_000), (4, 1_500_000)];

#[derive(Clone, Copy, Default)]
pub struct SearchOptions {
    pub with_non_finite: bool,
    /// Also evaluate what cannot recurse, and note the calls that are made.
    pub with_calls: bool,
}

#[derive(Default)]
pub struct Found {
    /// No two have an attribute in common.
    pub loops: Vec<EndlessLoop>,
    /// Each expression that made a call, with the object that it called. Sorted.
    pub calls: Vec<(NodeId, ObjectId)>,
}

pub fn search(program: &Program<'_>, options: SearchOptions) -> Found {
    let attributes = entries::attributes(program, !options.with_calls);
    if attributes.is_empty() {
        return Found::default();
    }
    let (code, holders) = (Code::new(program), Holders::new(&program.tree));
    let entries = entries::entries(program, &holders, &attributes);
    let search = Search {
        describer: Describer { program, code: &code, holders: &holders },
        providers: Providers::new(program, &code),
        trusted: shortcuts::trusted(&code),
        thinning: [false, true].map(|may_recurse| {
            let count = entries.iter().filter(|it| it.may_recurse == may_recurse).count();
            (count as u64).div_ceil(FULL_ENTRIES).max(1)
        }),
        with_computed_arguments: OnceLock::new(),
        options,
    };
    let calls: Vec<_> = entries.iter().map(|&entry| Call::new(program, &code, entry)).collect();
    let mut explored =
        search.each(calls.iter().collect(), |machine, call| search.explore(machine, call));
    for (count, steps) in LONG_ROUNDS {
        let unfinished = std::mem::take(&mut explored.unfinished);
        let stride = unfinished.len().div_ceil(count).max(1);
        let chosen = unfinished.into_iter().step_by(stride).collect();
        explored =
            explored.joined(search.each(chosen, |machine, it| search.retry(machine, it, steps)));
    }
    explored.calls.sort_unstable();
    explored.calls.dedup();
    Found { loops: verdict::distinct(explored.loops), calls: explored.calls }
}

/// An entry with one choice of inputs.
struct Attempt<'a> {
    call: &'a Call,
    inputs: Inputs,
    cost: Cost,
}

impl Attempt<'_> {
    /// Whether the program runs as it is, with no input from the search.
    fn is_program(&self) -> bool {
        self.call.entry.role != Role::Helper && self.inputs.are_open()
    }
}

#[derive(Default)]
struct Explored<'a> {
    loops: Vec<Witnessed>,
    calls: Vec<(NodeId, ObjectId)>,
    /// The first attempt of each entry that ran out of steps.
    unfinished: Vec<Attempt<'a>>,
}

impl Explored<'_> {
    fn joined(mut self, other: Self) -> Self {
        self.loops.extend(other.loops);
        self.calls.extend(other.calls);
        self.unfinished.extend(other.unfinished);
        self
    }
}

struct Search<'a> {
    describer: Describer<'a>,
    providers: Providers,
    trusted: Shortcuts,
    /// What the steps are divided by, for the entries that cannot recurse and for those that may.
    thinning: [u64; 2],
    with_computed_arguments: OnceLock<FxHashSet<ObjectId>>,
    options: SearchOptions,
}

impl Search<'_> {
    /// Does `job` for all `items` in parallel, and joins the results in their order.
    fn each<'c, T: Send>(
        &self,
        items: Vec<T>,
        job: impl Fn(&mut Machine<'_>, T) -> Explored<'c> + Sync,
    ) -> Explored<'c> {
        let code = self.describer.code;
        let parts = items.into_par_iter().map_init(
            || Machine::new(code),
            |machine, item| {
                stop_if_cancelled();
                job(machine, item)
            },
        );
        parts.reduce(Explored::default, Explored::joined)
    }

    fn explore<'c>(&self, machine: &mut Machine<'_>, call: &'c Call) -> Explored<'c> {
        let candidates = LazyCell::new(|| self.candidates(call));
        let (mut queue, mut inputs) = (Queue::default(), Inputs::default());
        inputs.add(call.input_count());
        match call.sort.filter(|_| call.starts_at_input) {
            Some(sort) => queue.extend(0, candidates.of_sort(&inputs, 0, sort)),
            None => queue.extend(0, vec![(inputs, 0)]),
        }
        let is_helper = call.entry.role == Role::Helper;
        let allowance = if is_helper { STEPS_PER_HELPER } else { STEPS_PER_ENTRY };
        let thinning = self.thinning[usize::from(call.entry.may_recurse)];
        let mut explored = Explored::default();
        for limit in [NON_FINITE_COST, Cost::MAX] {
            let last_step = machine.steps + allowance / thinning;
            while machine.steps < last_step
                && let Some((inputs, cost)) = queue.pop(limit)
            {
                let attempt = Attempt { call, inputs, cost };
                let steps = if attempt.is_program() { STEPS_PER_PROGRAM } else { STEPS_PER_RUN };
                match self.run(machine, &attempt, steps / thinning) {
                    Outcome::Stopped(Stop::Needs(index, usage)) => {
                        queue.extend(cost, candidates.for_use(&attempt.inputs, index, usage));
                    }
                    outcome => self.record(machine, attempt, outcome, &mut explored),
                }
            }
            queue.drop_cheaper_than(NON_FINITE_COST);
        }
        explored
    }

    fn retry<'c>(
        &self,
        machine: &mut Machine<'_>,
        attempt: Attempt<'c>,
        steps: u64,
    ) -> Explored<'c> {
        let mut explored = Explored::default();
        let outcome = self.run(machine, &attempt, steps);
        self.record(machine, attempt, outcome, &mut explored);
        explored
    }

    fn record<'c>(
        &self,
        machine: &mut Machine<'_>,
        attempt: Attempt<'c>,
        outcome: Outcome,
        explored: &mut Explored<'c>,
    ) {
        // An input to a helper, or one that makes a run fail, may be one that no caller passes.
        let is_doubtful = attempt.call.entry.role == Role::Helper
            || matches!(outcome, Outcome::Stopped(Stop::Failed(_)));
        let calls = machine.calls.take().filter(|_| attempt.is_program() || !is_doubtful);
        let code = machine.code;
        let calls = calls.into_iter().flatten();
        explored.calls.extend(calls.filter_map(|(op, it)| code.node(op).zip(code.object(it))));
        match outcome {
            // Asking for the calls must not change the findings.
            _ if !attempt.call.entry.may_recurse => {}
            Outcome::Endless(trip) => {
                let found = self.judge(machine, &attempt, &trip, &explored.loops);
                explored.loops.extend(found);
            }
            Outcome::Stopped(Stop::OutOfSteps)
                if attempt.call.entry.role != Role::Helper && explored.unfinished.is_empty() =>
            {
                explored.unfinished.push(attempt);
            }
            _ => {}
        }
    }

    fn candidates(&self, call: &Call) -> Candidates<'_> {
        let Describer { program, code, .. } = self.describer;
        let attribute = call.entry.attribute;
        let object = program.tree.formation(attribute).unwrap_or(program.tree[attribute].owner);
        let with_non_finite = self.options.with_non_finite && call.entry.role == Role::Public;
        Candidates::new(program, (code, &self.providers), object, call.sort, with_non_finite)
    }

    fn run(&self, machine: &mut Machine<'_>, attempt: &Attempt<'_>, steps: u64) -> Outcome {
        let allowed = attempt.call.shortcuts(machine.code, self.trusted);
        machine.explains_errors = attempt.is_program();
        machine.calls = self.options.with_calls.then(FxHashSet::default);
        shortcuts::run(machine, allowed, self.trusted, |machine| {
            machine.steps += STEPS_TO_START;
            machine.reset(steps);
            attempt.call.start(machine, &attempt.inputs);
        })
    }
}
