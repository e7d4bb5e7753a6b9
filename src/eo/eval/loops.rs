//! A loop that never ends, in the program's own terms.

use rustc_hash::FxHashSet;

use super::code::{Code, OpId};
use super::holders::Holders;
use super::proof::Trip;
use crate::eo::name::Name;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId};

/// Each attribute on a loop, with the use that leads to the next.
pub type AttributeLoop = Vec<(AttributeId, NodeId)>;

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
    /// An expression that never returns because of it. None reaches a `>> name` from outside.
    pub witness: Option<String>,
    /// The conditions on the loop, none of which ever leaves it.
    pub exits: Vec<NodeId>,
    /// The void attributes that the loop looks at, each with its value on the first trips.
    pub arguments: Vec<(AttributeId, Vec<String>)>,
}

/// Tells the machine's findings in terms of the tree.
pub struct Describer<'a> {
    pub program: &'a Program<'a>,
    pub code: &'a Code,
    pub holders: &'a Holders,
}

impl Describer<'_> {
    /// Its steps are empty if the loop lies in the core, as that of `while` does.
    pub fn describe(&self, trip: &Trip, trigger: Trigger, witness: Option<String>) -> EndlessLoop {
        let mut steps: AttributeLoop =
            trip.sites.iter().filter_map(|&site| self.step(site)).collect();
        // The last use in an attribute is the one that leads to the next.
        steps.reverse();
        let mut seen = FxHashSet::default();
        steps.retain(|&(attribute, _)| seen.insert(attribute));
        steps.reverse();
        let is_on_loop = |&node: &NodeId| self.holders.around(node).any(|it| seen.contains(&it));
        let conditions = trip.conditions.iter().filter_map(|&op| self.code.node(op));
        let mut exits: Vec<_> = conditions.filter(is_on_loop).collect();
        exits.dedup();
        let arguments = trip
            .changes
            .iter()
            .filter_map(|change| Some((self.code.attribute(change.void)?, change.values.clone())));
        EndlessLoop { steps, trigger, witness, exits, arguments: arguments.collect() }
    }

    /// The innermost `while` that leads to `trip`, as a step and with its condition.
    pub fn while_around(&self, trip: &Trip) -> Option<((AttributeId, NodeId), NodeId)> {
        let tree = &self.program.tree;
        trip.approach.iter().filter_map(|&site| self.step(site)).find_map(|step| {
            let Kind::Application(application) = tree[tree.bare(step.1)].kind else { return None };
            let is_while = tree[tree[application].head].kind == Kind::Runtime(Name::WHILE);
            Some((step, *tree.arguments(application).first().filter(|_| is_while)?))
        })
    }

    /// The attribute whose text holds `site`.
    pub fn step(&self, site: OpId) -> Option<(AttributeId, NodeId)> {
        let node = self.code.node(site)?;
        let is_definition = self.code.op_of(node) != site;
        Some((self.holders.user_of(node, &self.program.tree, is_definition)?, node))
    }
}
