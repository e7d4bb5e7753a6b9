//! Looks for inputs on which the program never returns.
//!
//! Each entry is first run with its inputs left open. Where a run needs one, it is run again with
//! each value that suits that use, the plainest first.

mod arguments;
mod call;
mod candidates;
mod entries;
pub(super) mod inputs;
mod literals;
mod progress;
mod queue;
mod verdict;

use std::cell::LazyCell;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::loops::{Describer, EndlessLoop};
use super::machine::{Demand, Machine, Running, Stop, Use};
use super::proof::Outcome;
use super::termination::{Judgements, judge_functions};
use super::{missing, shortcuts};
use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::{Missing, Notice, Verdict};
use crate::eo::budget;
use crate::eo::calls::{FunctionGraph, Holders, Program, Reach, Recursion};
use crate::eo::data::{Class, Datum};
use crate::eo::link::Shortcuts;
use crate::eo::lower::{AttributeId, FormationId};
use crate::source::FileId;
use call::Call;
use candidates::{Candidates, Cost, NON_FINITE_COST, Providers};
pub(super) use entries::{Entry, Role};
use inputs::Inputs;
use progress::Progress;
use queue::Queue;
use verdict::Witnessed;

/// What a run costs besides its steps.
const STEPS_TO_START: u64 = 50;

#[derive(Default)]
pub struct Searched {
    /// No two have an attribute in common.
    pub loops: Vec<EndlessLoop>,
    /// Where a budget ran out.
    pub notices: Vec<Notice>,
    pub missing: Vec<Missing>,
}

/// Also tries to prove that each recursion among `functions` ends. With a `focus` it does both for that
/// file alone.
pub fn search(
    program: &Program<'_>,
    reach: &Reach<'_>,
    functions: &FunctionGraph,
    with_non_finite: bool,
    focus: Option<FileId>,
) -> (Searched, Judgements) {
    let is_wanted = |attribute: AttributeId| {
        let node = program.code[attribute].value;
        program.is_checked(node) && focus.is_none_or(|it| program.file(node).id == it)
    };
    let attributes = entries::recursive_attributes(program);
    let holders = LazyCell::new(|| Holders::new(program.code));
    let mut entries = if attributes.is_empty() {
        Vec::new()
    } else {
        entries::entries(program, &holders, &attributes)
    };
    let judgements = judge_functions(program, reach, functions, &holders, &entries, is_wanted);
    // A helper is searched only for a loop that no input leaves.
    let ends =
        |it: &Entry| judgements.get(&it.attribute).is_some_and(|it| it.verdict == Verdict::Ends);
    entries.retain(|it| is_wanted(it.attribute) && !(it.role == Role::Helper && ends(it)));
    if entries.is_empty() {
        return (Searched::default(), judgements);
    }
    let search = Search {
        describer: Describer { program, holders: &holders },
        providers: Providers::new(program),
        trusted: shortcuts::trusted(program.image()),
        with_computed_arguments: OnceLock::new(),
        with_non_finite,
    };
    let mut progress = Progress::default();
    for mut wave in progress::waves(entries) {
        wave.retain(|entry| progress.admits(entry));
        let explore = |machine: &mut Machine<'_>, entry| search.explore(machine, entry);
        let machine = || Machine::new(program.image(), Running);
        let explored: Vec<_> = wave.into_par_iter().map_init(machine, explore).collect();
        explored.into_iter().for_each(|explored| progress.add(explored));
    }
    (progress.finish(program), judgements)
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

/// What the runs of one entry have shown.
struct Explored {
    entry: Entry,
    loops: Vec<Witnessed>,
    /// The steps of its long run, if it had one.
    long_steps: u64,
    /// The expression of that run, if it did not finish.
    unfinished: Option<String>,
    missing: Vec<Missing>,
}

struct Search<'a> {
    describer: Describer<'a>,
    providers: Providers,
    trusted: Shortcuts,
    with_computed_arguments: OnceLock<FxHashSet<FormationId>>,
    with_non_finite: bool,
}

impl Search<'_> {
    fn explore(&self, machine: &mut Machine<'_>, entry: Entry) -> Explored {
        stop_if_cancelled();
        let call = &Call::new(self.describer.program, entry);
        let candidates = LazyCell::new(|| self.candidates(call));
        let (mut queue, mut inputs) = (Queue::default(), Inputs::default());
        inputs.add(call.input_count());
        match call.sort.filter(|_| call.starts_at_input) {
            Some(sort) => queue.extend(0, candidates.of_sort(&inputs, 0, sort)),
            None => queue.extend(0, vec![(inputs, 0)]),
        }
        let mut explored = Explored {
            entry,
            loops: Vec::new(),
            long_steps: 0,
            unfinished: None,
            missing: Vec::new(),
        };
        for limit in [NON_FINITE_COST, Cost::MAX] {
            let mut steps_left = match entry.role {
                Role::Helper => budget::INPUTS_OF_HELPER,
                _ if self.describer.program.holds_the_runtime() => budget::INPUTS_IN_RUNTIME,
                Role::Public | Role::Test => budget::INPUTS,
            };
            while steps_left > 0
                && let Some((inputs, cost)) = queue.pop(limit)
            {
                let (attempt, before) = (Attempt { call, inputs, cost }, machine.steps);
                match self.attempt(machine, &attempt, &mut explored) {
                    // A library's loop counts only on the program's own input.
                    _ if entry.recursion == Recursion::IN_LIBRARY => return explored,
                    Some(Stop::Needs(index, usage)) => {
                        let choices = candidates.for_use(&attempt.inputs, index, usage, machine);
                        explored.missing.extend(
                            self.unknown_use(machine, usage).filter(|_| choices.is_empty()),
                        );
                        queue.extend(cost, choices);
                    }
                    // The search gave an input of the wrong kind, such as a text for `plus`.
                    Some(_) if !attempt.is_program() && missing::is_in_core(machine) => {}
                    Some(stop) => explored.missing.extend(missing::of_stop(
                        self.describer.program,
                        machine,
                        stop,
                    )),
                    None => {}
                }
                steps_left = steps_left.saturating_sub(budget::RUN.min(machine.steps - before));
            }
            queue.drop_cheaper_than(NON_FINITE_COST);
        }
        explored
    }

    /// Runs one choice of inputs, and tells why it stopped if it gave neither a value nor a loop.
    fn attempt(
        &self,
        machine: &mut Machine<'_>,
        attempt: &Attempt<'_>,
        explored: &mut Explored,
    ) -> Option<Stop> {
        let Entry { role, attribute, .. } = attempt.call.entry;
        let may_be_long = role != Role::Helper && explored.long_steps == 0;

        let before = machine.steps;
        let outcome =
            self.run(machine, attempt, if may_be_long { budget::LONG_RUN } else { budget::RUN });
        if may_be_long && machine.steps - before > budget::RUN {
            explored.long_steps = machine.steps - before;
        }
        match outcome {
            Outcome::Returned(_) => {}
            Outcome::Endless(trip) => {
                let found = self.judge(machine, attempt, &trip, &explored.loops);
                explored.loops.extend(found);
            }
            Outcome::Stopped(Stop::OutOfSteps | Stop::OutOfMemory) if may_be_long => {
                let program = self.describer.program;
                let path = || program.step(attribute, program.code[attribute].value).path();
                explored.unfinished =
                    Some(attempt.call.spell(program, &attempt.inputs).unwrap_or_else(path));
            }
            Outcome::Stopped(Stop::Unknown(_)) if machine.constant_under_way().is_some() => {
                return self.attempt_with_readings(machine, attempt, explored);
            }
            Outcome::Stopped(stop) => return Some(stop),
        }
        None
    }

    /// A constant is read once, so a loop that tests it may never stop, whatever it has read.
    fn attempt_with_readings(
        &self,
        machine: &mut Machine<'_>,
        attempt: &Attempt<'_>,
        explored: &mut Explored,
    ) -> Option<Stop> {
        for reading in [Datum::number(1.0), Datum::number(0.0), Datum::TRUE, Datum::bool(false)] {
            machine.reading = Some(reading.as_class(Class::Bytes));
            if let Outcome::Endless(trip) = self.run(machine, attempt, budget::RUN) {
                let found = self.judge(machine, attempt, &trip, &explored.loops);
                explored.loops.extend(found.and_then(Witnessed::for_any_reading));
            }
        }
        // The caller asks the machine what was missing.
        machine.reading = None;
        if let Outcome::Stopped(stop) = self.run(machine, attempt, budget::RUN) {
            Some(stop)
        } else {
            None
        }
    }

    /// What the run has just asked of an input, if the library that is not there may have that.
    fn unknown_use(&self, machine: &Machine<'_>, usage: Use) -> Option<Missing> {
        let (program, Use::Asked(Demand::Take(selector))) = (self.describer.program, usage) else {
            return None;
        };
        let site =
            Some(machine.site.op).filter(|_| missing::is_undefined(program, selector.name))?;
        missing::at(program, site).filter(|missing| !missing.had_library)
    }

    fn candidates(&self, call: &Call) -> Candidates<'_> {
        let with_non_finite = self.with_non_finite && call.entry.role == Role::Public;
        Candidates::new(self.describer.program, &self.providers, call, with_non_finite)
    }

    fn run(&self, machine: &mut Machine<'_>, attempt: &Attempt<'_>, steps: u64) -> Outcome {
        let allowed = attempt.call.shortcuts(machine.code, self.trusted);
        machine.explains_errors = attempt.is_program();
        machine.is_likely_to_return = attempt.call.entry.role == Role::Test;
        machine.doubts_the_release = machine.code.is_release_guessed;
        shortcuts::run(machine, allowed, self.trusted, |machine| {
            machine.steps += STEPS_TO_START;
            machine.reset(steps);
            attempt.call.start(machine, &attempt.inputs);
        })
    }
}
