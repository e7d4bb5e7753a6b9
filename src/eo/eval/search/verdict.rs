//! How bad a loop is that a run is caught in, and which run is its witness.

use rustc_hash::FxHashSet;

use super::candidates::{Cost, NON_FINITE_COST};
use super::entries::Role;
use super::{Attempt, Search, arguments};
use crate::eo::eval::code::Shortcuts;
use crate::eo::eval::loops::{Describer, EndlessLoop, Trigger};
use crate::eo::eval::machine::{Machine, Stop};
use crate::eo::eval::proof::{self, Outcome, Trip};
use crate::eo::eval::symbolic::Reliance;
use crate::eo::name::Name;
use crate::eo::refine::Program;
use crate::eo::syntax::{Kind, NodeId};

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
        if found.steps.is_empty() {
            let (step, condition) = self.describer.while_around(trip)?;
            if is_always_true(program, condition) {
                return None;
            }
            (found.steps, found.exits) = (vec![step], vec![condition]);
        }
        let (first, _) = found.steps[0];
        if known.iter().flat_map(|it| &it.found.steps).any(|&(attribute, _)| attribute == first) {
            return None;
        }
        if cost < NON_FINITE_COST {
            found.trigger = self.trigger(machine, attempt, trip, &found)?;
        }
        let is_inside = |&(_, site): &_| holders.around(site).any(|it| it == call.entry.attribute);
        let approach = match call.entry.role {
            _ if !found.steps.iter().any(is_inside) => Approach::FromElsewhere,
            Role::Helper => Approach::Helper,
            Role::Public | Role::Test => Approach::Public,
        };
        self.is_confirmed(machine, attempt).then_some(Witnessed { found, cost, approach })
    }

    /// `None` if the loop is no fault of the code that holds it.
    fn trigger(
        &self,
        machine: &mut Machine<'_>,
        attempt: &Attempt<'_>,
        trip: &Trip,
        found: &EndlessLoop,
    ) -> Option<Trigger> {
        let Describer { program, code, .. } = self.describer;
        let of_this_input = match attempt.call.entry.role {
            Role::Helper => None,
            _ if attempt.inputs.are_open() => Some(Trigger::OwnInput),
            _ => Some(Trigger::OrdinaryInput),
        };
        let starts = || found.steps.iter().take(STARTS).map(|&(attribute, _)| attribute);
        if code.shortened.is_empty()
            && starts().any(|it| arguments::redefine_an_operation(program, it))
        {
            return of_this_input;
        }
        machine.reset(0);
        if found.exits.is_empty()
            && starts().any(|it| proof::never_returns(machine, code.member_of(it), self.trusted))
        {
            return Some(Trigger::Always);
        }
        let gets_literals = |attribute| {
            let computed = &self.with_computed_arguments;
            let computed = computed.get_or_init(|| arguments::with_computed_arguments(program));
            program.tree.formation(attribute).is_none_or(|it| !computed.contains(&it))
        };
        match proof::cannot_stop(machine, &trip.entrances, self.trusted) {
            None => of_this_input,
            Some(Reliance::Data) => Some(Trigger::OnceEntered),
            Some(Reliance::Condition) if starts().all(gets_literals) => Some(Trigger::OnceEntered),
            // Like `while`, it is meant to be given arguments that change.
            Some(_) => of_this_input.filter(|&it| it == Trigger::OwnInput),
        }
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

/// Whether a condition is spelled `true` or `true > [i]`, as in a loop that is meant to go on.
fn is_always_true(program: &Program<'_>, condition: NodeId) -> bool {
    let tree = &program.tree;
    let value = match tree[tree.bare(condition)].kind {
        Kind::Formation(object) => tree[object].decoratee.unwrap_or(condition),
        _ => condition,
    };
    matches!(tree[tree.bare(value)].kind, Kind::Runtime(Name::TRUE | Name::OLD_TRUE))
}
