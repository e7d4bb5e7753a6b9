//! How bad a loop is that a run is caught in, and which run is its witness.

use rustc_hash::FxHashMap;

use super::candidates::{Cost, NON_FINITE_COST};
use super::entries::Role;
use super::{Attempt, Search, arguments};
use crate::eo::budget;
use crate::eo::eval::loops::{Describer, EndlessLoop, Kind, Trigger};
use crate::eo::eval::machine::{Machine, Stop};
use crate::eo::eval::proof::{self, Outcome, Trip};
use crate::eo::eval::symbolic::Reliance;
use crate::eo::link::Shortcuts;
use crate::eo::lower::AttributeId;

/// From how many places on a loop a proof for every input is tried.
const STARTS: usize = 4;

/// A loop as one entry shows it.
pub struct Witnessed {
    pub found: EndlessLoop,
    cost: Cost,
    entry: AttributeId,
    approach: Approach,
}

impl Witnessed {
    /// What is left of a loop that a made-up reading led into. No expression repeats that run.
    pub fn for_any_reading(mut self) -> Option<Self> {
        (self.found.witness, self.found.is_entered) = (None, false);
        (self.found.trigger <= Trigger::OnceEntered).then_some(self)
    }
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
    loops.sort_by_key(|Witnessed { found, cost, approach, entry }| {
        let length = found.witness.as_ref().map(|witness| witness.expression.len());
        (found.trigger, length.is_none(), *approach, *cost, length, *entry)
    });
    let (mut kept, mut places) = (Vec::<EndlessLoop>::new(), FxHashMap::default());
    for Witnessed { found, .. } in loops {
        match found.steps.iter().find_map(|(attribute, _)| places.get(attribute).copied()) {
            Some(at) => {
                let known: &mut EndlessLoop = &mut kept[at];
                known.is_entered |= found.is_entered;
            }
            None => {
                places.extend(found.steps.iter().map(|&(attribute, _)| (attribute, kept.len())));
                kept.push(found);
            }
        }
    }
    kept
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
        let Describer { program, holders } = self.describer;
        let &Attempt { call, ref inputs, cost } = attempt;
        let (entry, witness) = (call.entry.attribute, call.spell(program, inputs));
        let witness = witness.map(|it| program.witness(it, program.code[entry].value));
        let mut found = self.describer.describe(trip, entry, witness);
        // What the program itself enters counts wherever it lies, and whatever its parameters are called.
        let is_foreign = found.kind == Kind::Foreign;
        if !attempt.is_program()
            && (is_foreign || program.are_only_methods(found.steps.iter().map(|it| it.0)))
        {
            return None;
        }
        found.is_entered = attempt.is_program();
        let (first, _) = found.steps[0];
        if known.iter().flat_map(|it| &it.found.steps).any(|&(attribute, _)| attribute == first) {
            return None;
        }
        found.trigger = match cost {
            _ if is_foreign => Trigger::OwnInput,
            NON_FINITE_COST.. => Trigger::NonFiniteInput,
            _ => self.trigger(machine, attempt, trip, &found)?,
        };
        let is_inside = |&(_, site): &_| holders.around(site).any(|it| it == entry);
        let approach = match call.entry.role {
            _ if !found.steps.iter().any(is_inside) => Approach::FromElsewhere,
            Role::Helper => Approach::Helper,
            Role::Public | Role::Test => Approach::Public,
        };
        self.is_confirmed(machine, attempt).then_some(Witnessed { found, cost, entry, approach })
    }

    /// `None` if the loop is no fault of the code that holds it.
    fn trigger(
        &self,
        machine: &mut Machine<'_>,
        attempt: &Attempt<'_>,
        trip: &Trip,
        found: &EndlessLoop,
    ) -> Option<Trigger> {
        let program = self.describer.program;
        let of_this_input = match attempt.call.entry.role {
            Role::Helper => None,
            _ if attempt.inputs.are_open() => Some(Trigger::OwnInput),
            _ => Some(Trigger::OrdinaryInput),
        };
        let starts = || found.steps.iter().take(STARTS).map(|&(attribute, _)| attribute);
        if !program.holds_the_runtime()
            && starts().any(|it| arguments::redefine_an_operation(program, it))
        {
            return of_this_input;
        }
        machine.reset(0);
        if found.exits.is_empty()
            && starts().any(|it| proof::never_returns(machine, it, self.trusted))
        {
            return Some(Trigger::Always);
        }
        let gets_literals = |attribute| {
            let computed = &self.with_computed_arguments;
            let computed = computed.get_or_init(|| arguments::with_computed_arguments(program));
            program.code.formation(attribute).is_none_or(|it| !computed.contains(&it))
        };
        match proof::cannot_stop(machine, &trip.entrances, self.trusted) {
            None => of_this_input,
            Some(Reliance::Data) => Some(Trigger::OnceEntered),
            Some(Reliance::Condition) if starts().all(gets_literals) => Some(Trigger::OnceEntered),
            Some(Reliance::Condition) if attempt.inputs.are_the_programs_objects() => of_this_input,
            // Like `while`, it is meant to be given arguments that change.
            Some(_) => of_this_input.filter(|&it| it == Trigger::OwnInput),
        }
    }

    /// Whether a checked runtime's own definitions do not end the run either.
    fn is_confirmed(&self, machine: &mut Machine<'_>, attempt: &Attempt<'_>) -> bool {
        !self.describer.program.holds_the_runtime() || {
            machine.reset(budget::CONFIRMATION);
            machine.shortcuts = Shortcuts::NONE;
            attempt.call.start(machine, &attempt.inputs);
            matches!(
                proof::run(machine, self.trusted),
                Outcome::Endless(_) | Outcome::Stopped(Stop::OutOfSteps)
            )
        }
    }
}
