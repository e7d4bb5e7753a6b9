//! Picks the loops worth reporting from a strongly connected component of methods.

use petgraph::graph::EdgeIndex;
use rustc_hash::FxHashSet;

use super::SearchOptions;
use crate::base::graph::{Loop, LoopSearch};
use crate::eo::flow::{Component, Verdict};
use crate::eo::syntax::{NodeId, ObjectId, Tree};

/// Past `--max-chains`, how many steps of loops are looked at in one component.
const MAX_STEPS: usize = 50_000;

/// Each method, with the call that leads to the next.
pub type Steps = Vec<(ObjectId, NodeId)>;

pub struct Selection {
    /// Those that may not end come first, so that a cut drops the harmless ones.
    pub loops: Vec<(Steps, Verdict)>,
    pub is_cut: bool,
}

/// The calls that one round of the search starts from.
#[derive(Clone, Copy)]
struct Round {
    cross_objects: bool,
    /// Whether a run can make them without end, on one loop or by going from one to another.
    are_endless: bool,
}

const ROUNDS: [Round; 4] = [
    Round { cross_objects: true, are_endless: true },
    Round { cross_objects: true, are_endless: false },
    Round { cross_objects: false, are_endless: true },
    Round { cross_objects: false, are_endless: false },
];

/// The shortest loop through each call, if it can run and has a method that `is_own`.
pub fn select(
    tree: &Tree,
    mut component: Component,
    options: SearchOptions<'_>,
    is_own: impl Fn(ObjectId) -> bool,
) -> Selection {
    let (candidates, is_cut) = candidates(tree, &component, options, is_own);
    let mut verdicts: Vec<_> = candidates.iter().map(|(calls, _)| component.judge(calls)).collect();
    // Each loop may end by itself, while a run that alternates between them does not.
    let suspects =
        candidates.iter().take_while(|(_, round)| round.cross_objects && round.are_endless).count();
    if !verdicts[..suspects].iter().any(Verdict::may_not_end) {
        for ((calls, _), verdict) in candidates.iter().zip(&mut verdicts).take(suspects) {
            *verdict = Verdict::Conditional(component.conditions(calls));
        }
    }
    let steps = candidates
        .iter()
        .map(|(calls, _)| calls.iter().map(|&call| component.step(call)).collect());
    let loops = steps.zip(verdicts).filter(|(_, verdict)| *verdict != Verdict::Impossible);
    Selection { loops: loops.collect(), is_cut }
}

/// The loops to judge, and whether there were too many to list.
fn candidates(
    tree: &Tree,
    component: &Component,
    options: SearchOptions<'_>,
    is_own: impl Fn(ObjectId) -> bool,
) -> (Vec<(Loop, Round)>, bool) {
    let crosses = |call: EdgeIndex| {
        let (caller, callee) = component.ends(call);
        tree[caller].parent != tree[callee].parent
    };
    let endless = component.graph.edge_indices().filter(|&call| component.is_endless(call));
    let endless_steps: FxHashSet<_> = endless.map(|call| component.ends(call)).collect();
    let mut found = Vec::new();
    let (mut count, mut steps) = (0, 0);
    for round in ROUNDS.into_iter().filter(|round| round.cross_objects || options.inside_one_object)
    {
        let is_wanted = |call| {
            let is_endless = endless_steps.contains(&component.ends(call));
            crosses(call) == round.cross_objects && is_endless == round.are_endless
        };
        if !component.graph.edge_indices().any(is_wanted) {
            continue;
        }
        let search = LoopSearch::new(&component.graph, |call| {
            !round.are_endless || component.is_endless(call)
        });
        for calls in search.loops(is_wanted) {
            (count, steps) = (count + 1, steps + calls.len());
            if count > options.max_chains && steps > MAX_STEPS {
                return (found, true);
            }
            let is_new = calls.iter().any(|&call| is_own(component.step(call).0));
            if is_new && calls.iter().copied().any(crosses) == round.cross_objects {
                found.push((calls, round));
            }
        }
    }
    (found, false)
}
