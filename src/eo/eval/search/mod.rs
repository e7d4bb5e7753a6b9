//! Looks for inputs on which the program never returns.
//!
//! Each entry is first run with its inputs left open. Where a run needs one, it is run again with
//! each value that suits that use, the plainest first.

mod call;
mod candidates;
mod entries;
pub(super) mod inputs;
mod recursive;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::code::{Code, Shortcuts};
use super::holders::Holders;
use super::loops::{Describer, EndlessLoop, Trigger};
use super::machine::{Machine, Stop};
use super::proof::{self, Outcome, Trip};
use super::shortcuts;
use crate::base::workers::stop_if_cancelled;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};
use call::Call;
use candidates::{Candidates, Cost, NON_FINITE_COST, Providers};
use entries::{Entry, Role};
use inputs::Inputs;

/// The steps for a test, or for an attribute without inputs.
const STEPS_PER_PROGRAM: u64 = 20_000;

/// The steps for one choice of inputs, and for all the choices of one entry.
const STEPS_PER_RUN: u64 = 8_000;
const STEPS_PER_ENTRY: u64 = 40_000;
const STEPS_PER_HELPER: u64 = 10_000;

/// What a run costs besides its steps.
const STEPS_TO_START: u64 = 50;

/// The steps for a run without shortcuts that confirms a loop.
const STEPS_TO_CONFIRM: u64 = 300_000;

/// With more entries than this, they share the steps of so many.
const FULL_ENTRIES: u64 = 5_000;

const MAX_COST: Cost = 4;

/// From how many places on a loop a proof for every input is tried.
const STARTS: usize = 4;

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
    let attributes = entries::recursive_attributes(program, options.with_calls);
    if attributes.is_empty() {
        return Found::default();
    }
    let (code, holders) = (Code::new(program), Holders::new(&program.tree));
    let entries = entries::entries(program, &holders, &attributes);
    let search = Search {
        describer: Describer { program, code: &code, holders: &holders },
        providers: Providers::new(program, &code),
        trusted: shortcuts::trusted(&code),
        thinning: (entries.len() as u64).div_ceil(FULL_ENTRIES).max(1),
        options,
    };
    let of_entries = entries
        .par_iter()
        .map_init(|| Machine::new(&code), |machine, &entry| search.entry(machine, entry));
    let (loops, calls): (Vec<Vec<_>>, Vec<Vec<_>>) = of_entries.unzip();
    let mut calls = calls.concat();
    calls.sort_unstable();
    calls.dedup();
    Found { loops: distinct(loops.into_iter().flatten().collect()), calls }
}

/// A loop as one entry shows it.
struct Witnessed {
    found: EndlessLoop,
    cost: Cost,
    /// Whether the entry only leads into the loop.
    is_indirect: bool,
}

/// Keeps the worst trigger of each loop, with its plainest witness.
fn distinct(mut loops: Vec<Witnessed>) -> Vec<EndlessLoop> {
    loops.sort_by_key(|Witnessed { found, cost, is_indirect }| {
        let length = found.witness.as_ref().map(String::len);
        (found.trigger, length.is_none(), *is_indirect, *cost, length)
    });
    let mut reported = FxHashSet::default();
    let mut is_new = |found: &EndlessLoop| {
        let is_new = found.steps.iter().all(|(attribute, _)| !reported.contains(attribute));
        reported.extend(found.steps.iter().filter(|_| is_new).map(|&(attribute, _)| attribute));
        is_new
    };
    loops.into_iter().map(|it| it.found).filter(|found| is_new(found)).collect()
}

struct Search<'a> {
    describer: Describer<'a>,
    providers: Providers,
    trusted: Shortcuts,
    /// What each entry's steps are divided by.
    thinning: u64,
    options: SearchOptions,
}

/// The choices of inputs that wait to be run, the cheapest first and then the oldest.
#[derive(Default)]
struct Queue {
    order: BinaryHeap<Reverse<(Cost, usize)>>,
    inputs: Vec<Inputs>,
}

impl Queue {
    fn extend(&mut self, base: Cost, choices: Vec<(Inputs, Cost)>) {
        for (inputs, cost) in choices {
            if (base + cost) % NON_FINITE_COST <= MAX_COST && base + cost < 2 * NON_FINITE_COST {
                self.order.push(Reverse((base + cost, self.inputs.len())));
                self.inputs.push(inputs);
            }
        }
    }

    /// The next choice that costs less than `limit`.
    fn pop(&mut self, limit: Cost) -> Option<(Inputs, Cost)> {
        self.order.peek().filter(|next| next.0.0 < limit)?;
        let Reverse((cost, index)) = self.order.pop()?;
        Some((std::mem::take(&mut self.inputs[index]), cost))
    }
}

impl Search<'_> {
    fn entry(
        &self,
        machine: &mut Machine<'_>,
        entry: Entry,
    ) -> (Vec<Witnessed>, Vec<(NodeId, ObjectId)>) {
        let Describer { program, code, .. } = self.describer;
        stop_if_cancelled();
        machine.calls = self.options.with_calls.then(FxHashSet::default);
        let loops = self.loops(machine, entry, &Call::new(program, code, entry));
        let calls = machine.calls.take().into_iter().flatten();
        (loops, calls.filter_map(|(op, callee)| code.node(op).zip(code.object(callee))).collect())
    }

    fn loops(&self, machine: &mut Machine<'_>, entry: Entry, call: &Call) -> Vec<Witnessed> {
        let candidates = std::cell::LazyCell::new(|| self.candidates(entry, call));
        let (mut queue, mut inputs) = (Queue::default(), Inputs::default());
        inputs.add(call.input_count());
        match call.sort.filter(|_| call.starts_at_input) {
            Some(sort) => queue.extend(0, candidates.of_sort(&inputs, 0, sort)),
            None => queue.extend(0, vec![(inputs, 0)]),
        }
        let allowance = if entry.role == Role::Helper { STEPS_PER_HELPER } else { STEPS_PER_ENTRY };
        let mut loops: Vec<Witnessed> = Vec::new();
        for limit in [NON_FINITE_COST, Cost::MAX] {
            let last_step = machine.steps + allowance / self.thinning;
            while machine.steps < last_step
                && let Some((inputs, cost)) = queue.pop(limit)
            {
                match self.run(machine, entry, call, &inputs) {
                    Outcome::Stopped(Stop::Needs(index, usage)) => {
                        queue.extend(cost, candidates.for_use(&inputs, index, usage));
                    }
                    Outcome::Endless(trip) => {
                        let known = loops.iter().map(|known| &known.found);
                        let found =
                            self.judge(machine, (entry, call), (&inputs, cost), &trip, known);
                        loops.extend(found.map(|found| {
                            let is_indirect =
                                found.steps.iter().all(|step| step.0 != entry.attribute);
                            Witnessed { found, cost, is_indirect }
                        }));
                    }
                    _ => {}
                }
            }
            queue.order.retain(|next| next.0.0 >= NON_FINITE_COST);
        }
        loops
    }

    fn candidates(&self, entry: Entry, call: &Call) -> Candidates<'_> {
        let Describer { program, code, .. } = self.describer;
        let attribute = &program.tree[entry.attribute];
        let object = match program.tree[attribute.value].kind {
            Kind::Formation(object) => object,
            _ => attribute.owner,
        };
        let with_non_finite = self.options.with_non_finite && entry.role == Role::Public;
        Candidates::new(program, (code, &self.providers), object, call.sort, with_non_finite)
    }

    fn run(
        &self,
        machine: &mut Machine<'_>,
        entry: Entry,
        call: &Call,
        inputs: &Inputs,
    ) -> Outcome {
        let is_program = entry.role != Role::Helper && inputs.are_open();
        machine.steps += STEPS_TO_START;
        machine.reset(if is_program { STEPS_PER_PROGRAM } else { STEPS_PER_RUN } / self.thinning);
        machine.shortcuts = call.shortcuts(machine.code, self.trusted);
        machine.explains_errors = is_program;
        call.start(machine, inputs);
        proof::run(machine, self.trusted)
    }

    /// The loop of `trip`, if it is new and worth a report.
    fn judge<'k>(
        &self,
        machine: &mut Machine<'_>,
        (entry, call): (Entry, &Call),
        (inputs, cost): (&Inputs, Cost),
        trip: &Trip,
        mut known: impl Iterator<Item = &'k EndlessLoop>,
    ) -> Option<EndlessLoop> {
        let Describer { program, code, .. } = self.describer;
        let mut found = self.describer.describe(
            trip,
            Trigger::NonFiniteInput,
            call.spell(program, code, inputs),
        );
        let (first, _) = *found.steps.first()?;
        if known.any(|known| known.steps.iter().any(|&(attribute, _)| attribute == first)) {
            return None;
        }
        if cost < NON_FINITE_COST {
            found.trigger = match (self.trigger_for_every_input(machine, trip, &found), entry.role)
            {
                (Some(trigger), _) => trigger,
                (None, Role::Helper) => return None,
                (None, _) if inputs.are_open() => Trigger::OwnInput,
                (None, _) => Trigger::OrdinaryInput,
            };
        }
        self.is_confirmed(machine, call, inputs).then_some(found)
    }

    fn trigger_for_every_input(
        &self,
        machine: &mut Machine<'_>,
        trip: &Trip,
        found: &EndlessLoop,
    ) -> Option<Trigger> {
        let code = self.describer.code;
        machine.reset(0);
        let mut steps = found
            .steps
            .iter()
            .take(STARTS)
            .map(|&(attribute, _): &(AttributeId, _)| code.member_of(attribute));
        if found.exits.is_empty()
            && steps.any(|member| proof::never_returns(machine, member, self.trusted))
        {
            return Some(Trigger::Always);
        }
        proof::cannot_stop(machine, &trip.entrances, self.trusted).then_some(Trigger::OnceEntered)
    }

    /// Whether the runtime's own definitions do not end the run either.
    fn is_confirmed(&self, machine: &mut Machine<'_>, call: &Call, inputs: &Inputs) -> bool {
        machine.code.shortened.is_empty() || {
            machine.reset(STEPS_TO_CONFIRM);
            machine.shortcuts = Shortcuts::NONE;
            call.start(machine, inputs);
            matches!(
                proof::run(machine, self.trusted),
                Outcome::Endless(_) | Outcome::Stopped(Stop::OutOfSteps)
            )
        }
    }
}
