//! How bad a loop is that a run is caught in, and which run is its witness.

use rustc_hash::FxHashSet;

use super::candidates::{Cost, NON_FINITE_COST};
use super::entries::Role;
use super::{Attempt, Search};
use crate::eo::eval::code::Shortcuts;
use crate::eo::eval::loops::{Describer, EndlessLoop, Trigger};
use crate::eo::eval::machine::{Machine, Stop};
use crate::eo::eval::proof::{self, Outcome, Trip};

/// The steps for a run without shortcuts that confirms a loop.
const STEPS_TO_CONFIRM: u64 = 300_000;

/// From how many places on a loop a proof for every input is tried.
const STARTS: usize = 4;

/// A loop as one entry shows it.
pub struct Witnessed {
    found: EndlessLoop,
    cost: Cost,
    approach: Approach,
}

/// How an entry comes to a loop, from the witness that is easiest to follow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Approach {
    /// The loop is written in the entry, which any caller can reach.
    Public,
    /// The same in a helper, whose arguments its callers may never pass.
    Helper,
    /// The entry only leads to it.
    FromElsewhere,
}

/// Keeps the worst trigger of each loop, with its plainest witness.
pub fn distinct(mut loops: Vec<Witnessed>) -> Vec<EndlessLoop> {
    loops.sort_by_key(|Witnessed { found, cost, approach }| {
        let length = found.witness.as_ref().map(String::len);
        (found.trigger, length.is_none(), *approach, *cost, length)
    });
    let mut reported = FxHashSet::default();
    let mut is_new = |found: &EndlessLoop| {
        let is_new = found.steps.iter().all(|(attribute, _)| !reported.contains(attribute));
        reported.extend(found.steps.iter().filter(|_| is_new).map(|&(attribute, _)| attribute));
        is_new
    };
    loops.into_iter().map(|it| it.found).filter(|found| is_new(found)).collect()
}

impl Search<'_> {
    /// The loop of `trip`, if it is not among the `known` and is worth a report.
    pub(super) fn judge(
        &self,
        machine: &mut Machine<'_>,
        attempt: &Attempt<'_>,
        trip: &Trip,
        known: &[Witnessed],
    ) -> Option<Witnessed> {
        let Describer { program, code, holders } = self.describer;
        let &Attempt { call, ref inputs, cost } = attempt;
        let witness = call.spell(program, code, inputs);
        let mut found = self.describer.describe(trip, Trigger::NonFiniteInput, witness);
        let (first, _) = *found.steps.first()?;
        if known.iter().flat_map(|it| &it.found.steps).any(|&(attribute, _)| attribute == first) {
            return None;
        }
        if cost < NON_FINITE_COST {
            found.trigger = match self.trigger_for_every_input(machine, trip, &found) {
                Some(trigger) => trigger,
                None if call.entry.role == Role::Helper => return None,
                None if inputs.are_open() => Trigger::OwnInput,
                None => Trigger::OrdinaryInput,
            };
        }
        let is_inside = |&(_, site): &_| holders.around(site).any(|it| it == call.entry.attribute);
        let approach = match call.entry.role {
            _ if !found.steps.iter().any(is_inside) => Approach::FromElsewhere,
            Role::Helper => Approach::Helper,
            Role::Public | Role::Test => Approach::Public,
        };
        self.is_confirmed(machine, attempt).then_some(Witnessed { found, cost, approach })
    }

    fn trigger_for_every_input(
        &self,
        machine: &mut Machine<'_>,
        trip: &Trip,
        found: &EndlessLoop,
    ) -> Option<Trigger> {
        let code = self.describer.code;
        machine.reset(0);
        let mut steps =
            found.steps.iter().take(STARTS).map(|&(attribute, _)| code.member_of(attribute));
        if found.exits.is_empty()
            && steps.any(|member| proof::never_returns(machine, member, self.trusted))
        {
            return Some(Trigger::Always);
        }
        proof::cannot_stop(machine, &trip.entrances, self.trusted).then_some(Trigger::OnceEntered)
    }

    /// Whether the runtime's own definitions do not end the run either.
    fn is_confirmed(&self, machine: &mut Machine<'_>, attempt: &Attempt<'_>) -> bool {
        machine.code.shortened.is_empty() || {
            machine.reset(STEPS_TO_CONFIRM);
            machine.shortcuts = Shortcuts::NONE;
            attempt.call.start(machine, &attempt.inputs);
            matches!(
                proof::run(machine, self.trusted),
                Outcome::Endless(_) | Outcome::Stopped(Stop::OutOfSteps)
            )
        }
    }
}
