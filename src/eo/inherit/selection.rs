//! Picks the loops worth reporting from a strongly connected component of methods.

use petgraph::graph::EdgeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::SearchOptions;
use super::{Component, Verdict};
use crate::base::graph::{Loop, LoopSearch};
use crate::eo::lower::{Code, FormationId, NodeId};

/// Past `--max-chains`, how many steps of loops are looked at in one component.
const MAX_STEPS: usize = 50_000;

/// Each method, with the call that leads to the next.
pub type Steps = Vec<(FormationId, NodeId)>;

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
    code: &Code,
    component: &mut Component,
    options: SearchOptions<'_>,
    is_own: impl Fn(FormationId) -> bool,
) -> Selection {
    let (candidates, is_cut) = candidates(code, component, options, &is_own);
    let mut verdicts: Vec<_> = candidates.iter().map(|(calls, _)| component.judge(calls)).collect();
    // Each loop may end by itself, while a run that alternates between them does not.
    let suspects =
        candidates.iter().take_while(|(_, round)| round.cross_objects && round.are_endless).count();
    if !verdicts[..suspects].iter().any(Verdict::may_not_end) {
        for ((calls, _), verdict) in candidates.iter().zip(&mut verdicts).take(suspects) {
            *verdict = Verdict::Conditional(component.conditions(calls));
        }
    }
    let judged = candidates.into_iter().map(|it| it.0).zip(verdicts);
    let mut loops: Vec<_> = judged.filter(|(_, verdict)| *verdict != Verdict::Impossible).collect();
    if !is_cut {
        add_detours(code, component, &mut loops, is_own);
    }
    let loops = loops.into_iter().map(|(calls, verdict)| (component.steps(&calls), verdict));
    Selection { loops: loops.collect(), is_cut }
}

/// Gives each call between objects the verdict of its worst way round. Where nothing can leave that
/// way, a loop that makes the same calls between objects is certain, or else the way is added.
fn add_detours(
    code: &Code,
    component: &Component,
    loops: &mut Vec<(Loop, Verdict)>,
    is_own: impl Fn(FormationId) -> bool,
) {
    let crossings = |calls: &Loop| -> FxHashSet<_> {
        let ends = calls.iter().map(|&call| component.ends(call));
        ends.filter(|&(caller, callee)| code[caller].parent != code[callee].parent).collect()
    };
    let mut certain = FxHashSet::default();
    let mut uncertain = FxHashMap::<_, Vec<_>>::default();
    for (at, (calls, verdict)) in loops.iter().enumerate() {
        match verdict {
            Verdict::Certain => certain.extend(crossings(calls)),
            _ => crossings(calls)
                .into_iter()
                .for_each(|it| uncertain.entry(it).or_default().push(at)),
        }
    }
    let search = LoopSearch::new(&component.graph, |call| !component.graph[call].is_avoidable);
    let is_wanted = |call| crossings(&vec![call]).iter().any(|it| !certain.contains(it));
    for detour in
        search.loops(is_wanted).filter(|it| it.iter().any(|&call| is_own(component.step(call).0)))
    {
        let made = crossings(&detour);
        let mut same: Vec<_> =
            made.iter().filter_map(|it| uncertain.get(it)).flatten().copied().collect();
        same.retain(|&at| crossings(&loops[at].0).is_subset(&made));
        same.iter().for_each(|&at| loops[at].1 = Verdict::Detour(component.steps(&detour)));
        if same.is_empty() {
            loops.push((detour, Verdict::Certain));
        }
    }
}

/// The loops to judge, and whether there were too many to list.
fn candidates(
    code: &Code,
    component: &Component,
    options: SearchOptions<'_>,
    is_own: impl Fn(FormationId) -> bool,
) -> (Vec<(Loop, Round)>, bool) {
    let crosses = |call: EdgeIndex| {
        let (caller, callee) = component.ends(call);
        code[caller].parent != code[callee].parent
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
