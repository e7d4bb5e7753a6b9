//! Runs the three rules about attributes that never return, and gives each loop to one of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{infinite_recursion, non_finite_recursion, runaway_recursion};
use crate::diagnostic::{Finding, Options, Rule};
use crate::eo::eval::{self, AttributeLoop, EndlessLoop, SearchOptions, Trigger};
use crate::eo::flow;
use crate::eo::inherit::MethodLoop;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};
use crate::source::Language;

#[derive(Default)]
pub struct Endless {
    /// The loops that the text alone shows.
    needed: Vec<AttributeLoop>,
    evaluated: Vec<EndlessLoop>,
    /// The calls that evaluation made, if the options need them.
    pub calls: Vec<(NodeId, ObjectId)>,
}

impl Endless {
    pub fn search(program: &Program<'_>, options: &Options) -> Self {
        let runs = |rule| options.runs(rule, Language::Eo);
        let search = SearchOptions {
            with_non_finite: runs(Rule::NonFiniteRecursion),
            with_calls: options.with_structure || runs(Rule::Recursion),
        };
        let needed =
            if runs(Rule::InfiniteRecursion) { flow::endless_loops(program) } else { Vec::new() };
        let evaluates = runs(Rule::InfiniteRecursion) || runs(Rule::RunawayRecursion);
        if !(evaluates || search.with_non_finite || search.with_calls) {
            return Self::default();
        }
        let eval::Found { mut loops, calls } = eval::search(program, search);
        loops.retain(|found| {
            runs(rule_of(found.trigger)) && !belongs_to_another_rule(program, found)
        });
        Self { needed, evaluated: loops, calls }
    }

    /// The findings, and the steps of each. A loop with a step on one of `methods` is theirs.
    pub fn report(
        &self,
        program: &Program<'_>,
        methods: &[MethodLoop],
    ) -> (Vec<Finding>, Vec<AttributeLoop>) {
        let steps =
            methods.iter().filter(|found| found.crosses_objects).flat_map(|found| &found.steps);
        let of_methods: FxHashSet<_> =
            steps.filter_map(|&(method, _)| program.tree[method].binding).collect();
        let mut findings: Vec<_> =
            self.needed.iter().map(|steps| infinite_recursion::of_needs(program, steps)).collect();
        let mut loops = self.needed.clone();
        let needed: FxHashMap<_, _> = (0..)
            .zip(&self.needed)
            .flat_map(|(at, steps)| attributes(steps).map(move |it| (it, at)))
            .collect();
        for found in self
            .evaluated
            .iter()
            .filter(|it| !attributes(&it.steps).any(|it| of_methods.contains(&it)))
        {
            if let Some(&at) = attributes(&found.steps).find_map(|attribute| needed.get(&attribute))
            {
                let known: &mut Finding = &mut findings[at];
                known.witness = known.witness.take().or_else(|| found.witness.clone());
                continue;
            }
            loops.push(found.steps.clone());
            findings.push(match rule_of(found.trigger) {
                Rule::RunawayRecursion => runaway_recursion::finding(program, found),
                Rule::NonFiniteRecursion => non_finite_recursion::finding(program, found),
                _ => infinite_recursion::of_evaluation(program, found),
            });
        }
        (findings, loops)
    }
}

fn attributes(steps: &AttributeLoop) -> impl Iterator<Item = AttributeId> + Clone {
    steps.iter().map(|&(attribute, _)| attribute)
}

fn rule_of(trigger: Trigger) -> Rule {
    match trigger {
        Trigger::Always | Trigger::OnceEntered | Trigger::OwnInput => Rule::InfiniteRecursion,
        Trigger::OrdinaryInput => Rule::RunawayRecursion,
        Trigger::NonFiniteInput => Rule::NonFiniteRecursion,
    }
}

/// Whether it is a decoration cycle, or is made only of method calls.
fn belongs_to_another_rule(program: &Program<'_>, found: &EndlessLoop) -> bool {
    let tree = &program.tree;
    let formation = |attribute| tree.formation(attribute);
    let is_of_method = |attribute| {
        tree.ancestors(formation(attribute).unwrap_or(tree[attribute].owner))
            .any(|it| tree.is_method(it))
    };
    let mut formations = attributes(&found.steps).filter_map(formation);
    formations.clone().any(|object| program.is_in_decoration_cycle(object))
        || formations.any(|object| tree.is_method(object))
            && attributes(&found.steps).all(is_of_method)
}
