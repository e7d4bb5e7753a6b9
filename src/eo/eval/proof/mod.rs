//! Proofs that a run never returns. Running out of steps is never one.
//!
//! Whenever the stack or the count of steps has doubled, the calls that recur on it are generalized to a [`Pattern`]:
//! what stays the same is kept, numbers that move become symbols, and what no trip looked at is
//! dropped. If every call that fits the pattern leads to another that fits it, the pattern is a
//! recurrent set, and the run is caught in it.

mod course;
mod generalize;
mod inevitable;
mod pattern;
mod print;
mod trip;

use rustc_hash::FxHashMap;

pub use course::{Course, Shape};
pub use inevitable::{cannot_stop, never_returns};
pub use print::print;
pub use trip::Trip;

use super::machine::{Activation, Entrance, Goal, Machine, NO_SITE, Slot, Stop, Value};
use super::symbolic::Path;
use crate::eo::budget;
use crate::eo::data::Datum;
use crate::eo::link::Shortcuts;
use generalize::{Precision, generalize};
use pattern::Pattern;

/// The depth of the stack at which a proof is first tried.
const FIRST_DEPTH: usize = 64;

/// The same for a run that is likely to return. Few of those get so deep.
const PATIENT_DEPTH: usize = 512;

/// The same in steps, for a loop whose trips take ever longer.
const FIRST_STEP: u64 = 50_000;

/// How many of the innermost calls are looked at.
const WINDOW: usize = 1 << 19;

/// How many calls a pattern is made from. The innermost is never among them, since it has not yet
/// looked at its arguments.
const SAMPLES: usize = 3;

/// The most trips after which the same branches are taken again.
const LONGEST_PERIOD: usize = 3;

/// The same, where the arguments come round to the very same data.
const LONGEST_EXACT_PERIOD: usize = 64;

/// How many of the entrances that recur are tried.
const ENTRANCES: usize = 3;

pub enum Outcome {
    Returned(Value),
    Stopped(Stop),
    Endless(Box<Trip>),
}

/// Resumes the machine until it stops or provably never will. Symbols may use the `trusted`
/// shortcuts, since the runtime's own arithmetic takes numbers apart bit by bit.
pub fn run(machine: &mut Machine<'_>, trusted: Shortcuts) -> Outcome {
    let mut depth = if machine.is_likely_to_return { PATIENT_DEPTH } else { FIRST_DEPTH };
    let mut spent = 0;
    loop {
        machine.pause_at(depth, FIRST_STEP.max(spent));
        let before = machine.steps;
        let stop = match machine.resume() {
            Ok(value) => return Outcome::Returned(value),
            Err(stop @ (Stop::Paused | Stop::OutOfSteps | Stop::OutOfMemory)) => stop,
            Err(stop) => return Outcome::Stopped(stop),
        };
        spent += machine.steps - before;
        let before = machine.steps;
        match prove(machine, trusted, spent) {
            Some(trip) => return Outcome::Endless(Box::new(trip)),
            None if stop != Stop::Paused => return Outcome::Stopped(stop),
            None => machine.last_step = machine.last_step.saturating_add(machine.steps - before),
        }
        depth = depth.max(2 * machine.depth());
    }
}

/// One round of proofs about a run that has taken `spent` steps.
fn prove(machine: &mut Machine<'_>, trusted: Shortcuts, spent: u64) -> Option<Trip> {
    let mut stack: Vec<_> = machine.activations().rev().take(WINDOW).collect();
    stack.reverse();
    machine.is_caught_outside = machine.is_recovering();
    let recurring = recurring(machine, &stack);
    let trips = recurring.first()?.1.len() as u64;
    let steps = budget::PROOF.max((spent / 2).min(budget::TRIPS_OF_PROOF * spent / trips));
    let last_step = machine.steps + 2 * steps;
    let exact = recurring.first().and_then(|(_, places)| exact_period(machine, &stack, places));
    // It goes first, since wrong guesses may spend all the steps.
    let guesses = (1..=LONGEST_PERIOD).filter(|&period| Some(period) != exact);
    for period in exact.into_iter().chain(guesses) {
        for (_, places) in recurring.iter().take(ENTRANCES) {
            let mut sampled: Vec<_> =
                places.iter().rev().skip(1).step_by(period).take(SAMPLES).copied().collect();
            sampled.reverse();
            let samples: Vec<_> = sampled.iter().map(|&place| stack[place]).collect();
            let steps = steps.min(last_step.saturating_sub(machine.steps));
            if samples.len() == SAMPLES
                && let Some(pattern) = recurrent_set(machine, &samples, period, trusted, steps)
            {
                let entrances = recurring.iter().map(|&(entrance, _)| entrance).collect();
                return Some(Trip::new(machine, &stack, &sampled, entrances, pattern));
            }
        }
    }
    None
}

/// After how many trips the data among the arguments is the same again, or else that in memory.
fn exact_period(machine: &Machine<'_>, stack: &[Activation], places: &[usize]) -> Option<usize> {
    let trips = || places.iter().rev().skip(1).take(LONGEST_EXACT_PERIOD + 1).map(|&it| stack[it]);
    let period = |data: &dyn Fn(Activation) -> Vec<Datum>| {
        let bytes = |trip| {
            data(trip).iter().map(|it| machine.heap.bytes.get(it).to_vec()).collect::<Vec<_>>()
        };
        let last = bytes(trips().next()?);
        Some(trips().skip(1).position(|earlier| bytes(earlier) == last)? + 1)
    };
    let arguments = |Activation { object, .. }| {
        let slots = 0..machine.code[machine.heap.objects[object].formation].voids;
        let data = slots.filter_map(|slot| match machine.heap.slot(object, slot) {
            Slot::Ready(value) => generalize::settled(machine, value),
            _ => None,
        });
        data.collect()
    };
    let changed = machine.memory.changed_since(trips().next_back()?.clock);
    let memory = |trip: Activation| {
        changed
            .iter()
            .take(generalize::MAX_PLACES)
            .filter_map(|&it| machine.held_at(it, trip.clock))
            .collect()
    };
    period(&arguments).max(period(&memory))
}

/// The entrances that keep coming back up to the top of the stack, with their places on it. Those
/// that come once on a trip are first.
fn recurring(machine: &Machine<'_>, stack: &[Activation]) -> Vec<(Entrance, Vec<usize>)> {
    let mut places = FxHashMap::<_, Vec<_>>::default();
    for (place, activation) in stack.iter().enumerate() {
        places.entry(activation.entrance).or_default().push(place);
    }
    let mut recurring: Vec<_> = places.into_iter().collect();
    recurring.retain(|(_, places)| {
        places.len() > SAMPLES && places[places.len() - 1] >= stack.len() / 2
    });
    recurring.sort_by_cached_key(|(entrance, places)| {
        let last = places[places.len() - 1];
        let is_in_core = machine.code.user_formation(entrance.formation).is_none();
        let stride = last - places[places.len() - 1 - SAMPLES];
        let is_indirect = !matches!(entrance.goal, Goal::Answer(_));
        (is_in_core, std::cmp::Reverse(stride), is_indirect, places[0])
    });
    recurring
}

/// A recurrent set that the last of `samples` lies in.
fn recurrent_set(
    machine: &mut Machine<'_>,
    samples: &[Activation],
    period: usize,
    trusted: Shortcuts,
    steps: u64,
) -> Option<Pattern> {
    let Activation { object, entrance, clock, .. } = samples[0];
    if samples.iter().all(|it| it.object == object) && !machine.memory.has_changed_since(clock) {
        return Some(generalize(machine, &samples[..1], Precision::Exact));
    }
    let last_step = machine.steps + steps;

    let mut tried = Vec::new();
    for precision in Precision::ALL {
        if machine.steps >= last_step {
            break;
        }
        let pattern = generalize(machine, samples, precision);
        if tried.contains(&pattern) {
            continue;
        }
        let replay = Replay { pattern: &pattern, entrance, clock, period, trusted };
        if on_every_path(machine, last_step, |machine| replay.comes_back(machine)) {
            return Some(pattern);
        }
        tried.push(pattern);
    }
    None
}

/// Whether `holds` is true on each path through the symbolic conditions, all before `last_step`.
fn on_every_path(
    machine: &mut Machine<'_>,
    last_step: u64,
    mut holds: impl FnMut(&mut Machine<'_>) -> bool,
) -> bool {
    let mut next = Some(Path::default());
    while let Some(path) = next {
        let Some(steps) = last_step.checked_sub(machine.steps) else { return false };
        let does_hold;
        (does_hold, next) = machine.speculate(path, steps, &mut holds);
        if !does_hold {
            return false;
        }
    }
    true
}

/// One trip from an arbitrary call that fits a pattern.
struct Replay<'p> {
    pattern: &'p Pattern,
    entrance: Entrance,
    /// Memory that has changed since then may hold anything.
    clock: u32,
    period: usize,
    trusted: Shortcuts,
}

impl Replay<'_> {
    /// Calls that return may come to the entrance too, so a few that do not fit are let pass.
    const STRAY_CALLS: usize = 8;

    fn comes_back(&self, machine: &mut Machine<'_>) -> bool {
        let symbols = machine.symbols.count();
        machine.forget_changes_since(self.clock);
        let mut memory = machine.memory.clone();
        self.pattern.memory.iter().for_each(|it| memory.suppose(it.0, Value::Unknown(NO_SITE.op)));
        let Some(first) = self.pattern.instance(machine) else { return false };
        if machine.symbols.count() > symbols {
            machine.shortcuts = self.trusted;
        }
        machine.start_at(first, self.entrance.goal);
        machine.watch(self.entrance);
        for _ in 0..=self.period + Self::STRAY_CALLS {
            let Err(Stop::Entered(object)) = machine.resume() else { return false };
            let depth = nesting(machine, self.entrance);
            if depth > 1 && self.pattern.fits(machine, object) && machine.memory_fits(&memory) {
                return true;
            }
            if depth > self.period + 1 {
                break;
            }
        }
        false
    }
}

/// How many calls with this entrance are under way.
fn nesting(machine: &Machine<'_>, entrance: Entrance) -> usize {
    machine.activations().filter(|activation| activation.entrance == entrance).count()
}
