//! How bad a loop is that one run is caught in.

use super::candidates::NON_FINITE_COST;
use super::entries::Role;
use super::{Attempt, Search, Witnessed};
use crate::eo::eval::code::Shortcuts;
use crate::eo::eval::loops::{Describer, EndlessLoop, Trigger};
use crate::eo::eval::machine::{Machine, Stop};
use crate::eo::eval::proof::{self, Outcome, Trip};

/// The steps for a run without shortcuts that confirms a loop.
const STEPS_TO_CONFIRM: u64 = 300_000;

/// From how many places on a loop a proof for every input is tried.
const STARTS: usize = 4;

impl Search<'_> {
    /// The loop of `trip`, if it is not among the `known` and is worth a report.
    pub(super) fn judge(
        &self,
        machine: &mut Machine<'_>,
        attempt: &Attempt<'_>,
        trip: &Trip,
        known: &[Witnessed],
    ) -> Option<Witnessed> {
        let Describer { program, code, .. } = self.describer;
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
        let is_indirect = found.steps.iter().all(|step| step.0 != call.entry.attribute);
        self.is_confirmed(machine, attempt).then_some(Witnessed { found, cost, is_indirect })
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
