//! Proofs that a recursion ends.
//!
//! A trace gives the routes between the functions. [`invariants`] finds what holds on each,
//! [`ranking`] finds measures that fall, and [`reason`] puts the outcome in the user's words.

mod callers;
mod context;
mod functions;
mod invariants;
mod lemmas;
pub mod ranking;
mod reason;
mod size_change;
#[cfg(test)]
mod tests;

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

pub use functions::{Judgements, judge_functions};

use super::symbolic::definitions::Definitions;
use super::trace::{Route, Trace};
use crate::base::graph::{self, CallEnds};
use crate::diagnostic::Judgement;
use crate::eo::budget;
use crate::eo::calls::Program;
use crate::eo::lower::{AttributeId, FormationId};
use invariants::{Entrance, Invariants};
use ranking::{Prover, RouteGraph};
use reason::Explainer;

/// A function or a method, or an expression that leads to one.
struct Routine {
    /// An expression has the one around it, and no route leads to it.
    formation: FormationId,
    is_callable: bool,
    entrance: Entrance,
    /// `None` if the steps ran out.
    trace: Option<Trace>,
    /// The calls that it may make, although the trace does not show them.
    lost_calls: Vec<Route>,
}

impl Routine {
    fn function(formation: FormationId, trace: Option<Trace>) -> Self {
        Self { is_callable: true, ..Self::start(formation, Entrance::Public, trace) }
    }

    fn start(formation: FormationId, entrance: Entrance, trace: Option<Trace>) -> Self {
        Self { formation, is_callable: false, entrance, trace, lost_calls: Vec::new() }
    }

    fn routes(&self) -> impl Iterator<Item = &Route> {
        self.trace.iter().flat_map(|it| &it.routes).chain(&self.lost_calls)
    }
}

/// Judges `methods`, which all lead to each other, from their traces on doubles.
pub fn judge_methods(
    program: &Program<'_>,
    methods: &[FormationId],
    traces: Vec<Option<Trace>>,
    definitions: &Definitions,
) -> Judgement {
    let routines: Vec<_> =
        methods.iter().zip(traces).map(|(&it, trace)| Routine::function(it, trace)).collect();
    let explainer = Explainer { program, definitions };
    if routines.iter().any(|it| it.trace.is_none()) {
        return explainer.out_of_budget();
    }
    let judged = judge(program, &routines, definitions, false).into_iter().map(|it| it.1);
    // The routes may fall into several recursions, and then the worst speaks for all.
    judged.max_by_key(|it| it.verdict).unwrap_or_else(|| explainer.cannot_go_round())
}

/// The judgement of each recursion among `routines`, with its functions. With `calls_the_world`, what
/// they call besides each other may read input.
fn judge(
    program: &Program<'_>,
    routines: &[Routine],
    definitions: &Definitions,
    calls_the_world: bool,
) -> Vec<(Vec<FormationId>, Judgement)> {
    let (graph, explainer) = (route_graph(routines), Explainer { program, definitions });
    let components = graph::components(&graph, |_| true);
    let mut is_on_loop = vec![false; graph.edge_count()];
    components.iter().flatten().for_each(|route| is_on_loop[route.index()] = true);

    let traces = || routines.iter().filter_map(|it| it.trace.as_ref());
    let written: Vec<_> = traces().flat_map(|it| &it.written).copied().collect();
    let entrances: Vec<_> = routines.iter().map(|it| it.entrance.clone()).collect();
    let may_change = calls_the_world
        || traces().any(|it| it.outside.is_some())
        || entrances.iter().any(|it| matches!(it, Entrance::Unguarded { reads_input: true, .. }));
    let mut budget = budget::INVARIANTS.for_size(graph.edge_count());
    let invariants =
        Invariants::new(&graph, definitions, &is_on_loop, may_change.then_some(&written));
    let contexts = invariants.solve(&entrances, &parsed_parameters(routines), &mut budget);

    let judge_one = |routes: Vec<EdgeIndex>| {
        let mut members: Vec<_> = routes.iter().map(|&it| graph.caller(it).index()).collect();
        members.dedup();
        let contexts =
            contexts.as_ref().filter(|_| members.iter().all(|&it| routines[it].trace.is_some()));
        let lost = routes.iter().map(|&it| &graph[it]).find(|it| it.is_blind());
        let judgement = match (contexts, lost) {
            (None, _) => explainer.out_of_budget(),
            (Some(_), Some(lost)) => explainer.lost(lost),
            (Some(contexts), None) => {
                let mut prover = Prover::new(&graph, budget::RANKING.for_size(routes.len()));
                (prover.on_doubles, prover.definitions) = (Some(&contexts[..]), definitions);
                match prover.endless(&routes) {
                    endless if endless.is_empty() => explainer.ends(&prover),
                    _ if prover.budget == 0
                        || members.iter().any(|&it| entrances[it] == Entrance::Unknown) =>
                    {
                        explainer.out_of_budget()
                    }
                    endless => {
                        let outside =
                            members.iter().find_map(|&it| routines[it].trace.as_ref()?.outside);
                        explainer.unknown(&graph, &endless, contexts, outside)
                    }
                }
            }
        };
        (members.into_iter().map(|it| routines[it].formation).collect(), judgement)
    };
    components.into_iter().map(judge_one).collect()
}

/// The parameters that become numbers only by a conversion, here or in a callee. An ordinary text may
/// spell any number.
fn parsed_parameters(routines: &[Routine]) -> FxHashSet<AttributeId> {
    let traces = || routines.iter().filter_map(|it| it.trace.as_ref());
    let numbers: FxHashSet<_> = traces().flat_map(|it| &it.numbers).collect();
    let mut pending: Vec<_> = traces().flat_map(|it| &it.converted).copied().collect();
    let (mut parsed, mut sources) = (FxHashSet::default(), FxHashMap::<_, Vec<_>>::default());
    for (parameter, source) in traces().flat_map(|it| &it.routes).flat_map(Route::handed_on) {
        sources.entry(parameter).or_default().push(source);
    }
    while let Some(parameter) = pending.pop() {
        if !numbers.contains(&parameter) && parsed.insert(parameter) {
            pending.extend(sources.remove(&parameter).into_iter().flatten());
        }
    }
    parsed
}

/// A call with an argument that fails is the last one, if the callee needs that before each of its own.
fn route_graph(routines: &[Routine]) -> RouteGraph {
    let mut graph = RouteGraph::new();
    routines.iter().for_each(|it| _ = graph.add_node(it.formation));
    let callable = routines.iter().enumerate().filter(|it| it.1.is_callable);
    let places: FxHashMap<_, _> = callable.map(|(at, it)| (it.formation, at)).collect();
    let is_last = |route: &Route, callee: &Routine| {
        route
            .failing
            .iter()
            .any(|parameter| callee.routes().all(|it| it.needed.contains(parameter)))
    };
    for (caller, routine) in routines.iter().enumerate() {
        for route in routine.routes() {
            if let Some(&callee) =
                places.get(&route.callee).filter(|&&it| !is_last(route, &routines[it]))
            {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee), route.clone());
            }
        }
    }
    graph
}
