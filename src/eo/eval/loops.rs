//! A loop that never ends, in the program's own terms.

use rustc_hash::FxHashSet;

use super::proof::Trip;
use crate::eo::calls::{AttributeLoop, Holders, Program};
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::name::Name;

/// When a loop never ends, from the worst case to the mildest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trigger {
    /// As soon as it is evaluated.
    Always,
    /// Once it has called itself.
    OnceEntered,
    /// On an input that the program itself gives it.
    OwnInput,
    /// On an ordinary input that a caller could pass.
    OrdinaryInput,
    /// Only on NaN, an infinity or a number past 2^53.
    NonFiniteInput,
}

pub struct EndlessLoop {
    pub steps: AttributeLoop,
    pub trigger: Trigger,
    /// Whether the program itself runs into it, with no input from the search.
    pub is_entered: bool,
    /// An expression that never returns because of it. None reaches a `>> name` from outside.
    pub witness: Option<String>,
    /// The conditions on the loop, none of which ever leaves it.
    pub exits: Vec<NodeId>,
    /// The void attributes that the loop looks at, each with its value on the first trips.
    pub arguments: Vec<(AttributeId, Vec<String>)>,
}

/// Tells the machine's findings in terms of the program's text.
pub struct Describer<'a> {
    pub program: &'a Program<'a>,

    pub holders: &'a Holders,
}

impl Describer<'_> {
    /// A `while` counts as a loop of the attribute that holds it. Any other loop in the core, or in
    /// objects without a name, has no steps.
    pub fn describe(&self, trip: &Trip, trigger: Trigger, witness: Option<String>) -> EndlessLoop {
        let mut steps: AttributeLoop =
            trip.sites.iter().filter_map(|&site| self.step(site)).collect();
        // The last use in an attribute is the one that leads to the next.
        steps.reverse();
        let mut seen = FxHashSet::default();
        steps.retain(|&(attribute, _)| seen.insert(attribute));
        steps.reverse();
        let is_on_loop = |&node: &NodeId| self.holders.around(node).any(|it| seen.contains(&it));
        let image = self.program.image();
        let conditions = trip.conditions.iter().filter_map(|&op| image.user_node(op));
        let mut exits: Vec<_> = conditions.filter(is_on_loop).collect();
        exits.dedup();
        if steps.is_empty()
            && let Some((step, condition)) = self.while_around(trip)
        {
            (steps, exits) = (vec![step], vec![condition]);
        }
        let arguments = trip
            .changes
            .iter()
            .filter_map(|change| Some((image.user_attribute(change.void)?, change.values.clone())));
        EndlessLoop {
            steps,
            trigger,
            is_entered: false,
            witness,
            exits,
            arguments: arguments.collect(),
        }
    }

    /// The last call in a checked file on the way from `entry` to `trip`.
    pub fn way_in(&self, trip: &Trip, entry: AttributeId) -> (AttributeId, NodeId) {
        let mut sites = trip.approach.iter().filter(|&&site| self.program.is_checked(site));
        sites.find_map(|&site| self.step(site)).unwrap_or((entry, self.program.code[entry].value))
    }

    /// The innermost `while` that leads to `trip`, as a step and with its condition.
    fn while_around(&self, trip: &Trip) -> Option<((AttributeId, NodeId), NodeId)> {
        let code = self.program.code;
        trip.approach.iter().filter_map(|&site| self.step(site)).find_map(|step| {
            let application = code.application(step.1)?;
            let is_while = code[code[application].head].op == Op::Runtime(Name::WHILE);
            Some((step, *code.arguments(application).first().filter(|_| is_while)?))
        })
    }

    /// The attribute whose text holds `site`.
    fn step(&self, site: NodeId) -> Option<(AttributeId, NodeId)> {
        Some((self.holders.of(self.program.image().user_node(site)?)?, site))
    }
}
