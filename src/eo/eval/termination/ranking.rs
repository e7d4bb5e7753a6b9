//! Which routes a run can take again and again without end.
//!
//! A route is ruled out when its conditions cannot hold once the run has gone round, or when a
//! ranking function that they bound falls on every way back to it. What is left is tried again, which
//! makes the measures lexicographic.

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use super::context::Context;
use crate::base::graph::{self, CallEnds, CallGraph};
use crate::eo::eval::symbolic::definitions::Definitions;
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::polyhedron::sum_up;
use crate::eo::eval::symbolic::range::{Bound, Range};
use crate::eo::eval::trace::Route;
use crate::eo::lower::FormationId;

/// How often facts are carried round before they are taken as they stand.
const ROUNDS: usize = 3;

/// A fall below this is taken for rounding.
pub(super) const LEAST_FALL: f64 = 1e-9;

pub type RouteGraph = CallGraph<FormationId, Route>;

/// A ranking function.
pub(super) struct Measure {
    pub value: Linear,
    /// The route that it rules out, unless it takes several to fall.
    pub route: Option<EdgeIndex>,
    /// By at least how much it falls there.
    pub fall: f64,
    /// What a condition keeps it above.
    pub bound: Option<f64>,
}

pub struct Prover<'g> {
    pub(super) graph: &'g RouteGraph,
    /// When it is spent, whatever is left may be endless.
    pub budget: usize,
    /// What holds at each route, if numbers are doubles. Without it they are real.
    pub(super) on_doubles: Option<&'g [Option<Context>]>,
    pub(super) definitions: &'g Definitions,
    /// Those that have ruled out a route so far.
    pub(super) measures: Vec<Measure>,
}

impl<'g> Prover<'g> {
    pub fn new(graph: &'g RouteGraph, budget: usize) -> Self {
        Self {
            graph,
            budget,
            on_doubles: None,
            definitions: Definitions::none(),
            measures: Vec::new(),
        }
    }

    /// Those of `routes` that could not be ruled out.
    pub fn endless(&mut self, routes: &[EdgeIndex]) -> Vec<EdgeIndex> {
        let mut endless = Vec::new();
        let mut pending = self.components(routes);
        while let Some(mut component) = pending.pop() {
            match self.rule_out(&component) {
                Some(finite) => {
                    component.retain(|route| finite.binary_search(route).is_err());
                    pending.extend(self.components(&component));
                }
                None => endless.append(&mut component),
            }
        }
        endless
    }

    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(steps);
        (self.budget > 0).then_some(())
    }

    /// The strongly connected parts of `routes`, each sorted.
    fn components(&self, routes: &[EdgeIndex]) -> Vec<Vec<EdgeIndex>> {
        let mut part = CallGraph::new();
        let mut nodes = FxHashMap::default();
        for &route in routes {
            let (caller, callee) = self.graph.ends(route);
            let [caller, callee] =
                [caller, callee].map(|end| *nodes.entry(end).or_insert_with(|| part.add_node(())));
            part.add_edge(caller, callee, route);
        }
        let sorted = |calls: Vec<EdgeIndex>| {
            let mut routes: Vec<_> = calls.into_iter().map(|call| part[call]).collect();
            routes.sort_unstable();
            routes
        };
        graph::components(&part, |_| true).into_iter().map(sorted).collect()
    }

    /// Some of `routes` that a run which stays among them takes only finitely often.
    fn rule_out(&mut self, routes: &[EdgeIndex]) -> Option<Vec<EdgeIndex>> {
        let mut into: FxHashMap<NodeIndex, Vec<usize>> = FxHashMap::default();
        for (at, &route) in routes.iter().enumerate() {
            into.entry(self.graph.callee(route)).or_default().push(at);
        }
        let on_reals: Vec<_>;
        let contexts: Vec<_> = match self.on_doubles {
            Some(contexts) => routes.iter().map(|it| contexts[it.index()].as_ref()).collect(),
            None if routes.iter().all(|&route| !self.graph[route].has_facts()) => return None,
            None => {
                self.spend((ROUNDS + 1) * routes.len())?;
                let facts = self.facts_at_calls(routes, &into);
                on_reals = facts.iter().map(|it| it.as_ref().map(Context::of_reals)).collect();
                on_reals.iter().map(Option::as_ref).collect()
            }
        };
        let Some(contexts) = contexts.iter().copied().collect::<Option<Vec<_>>>() else {
            return Some(
                routes.iter().zip(&contexts).filter(|it| it.1.is_none()).map(|it| *it.0).collect(),
            );
        };
        for at in 0..routes.len() {
            if let Some(finite) = self.by_ranking(routes, &into, &contexts, at) {
                return Some(finite);
            }
        }
        let falling = self.by_size_change(routes, &contexts)?;
        self.measures.extend(falling.into_iter().map(|value| Measure {
            value,
            route: None,
            fall: 0.0,
            bound: None,
        }));
        Some(routes.to_vec())
    }

    /// The route at `bounded`, if a sum that is bounded there falls on every way back to it.
    fn by_ranking(
        &mut self,
        routes: &[EdgeIndex],
        into: &FxHashMap<NodeIndex, Vec<usize>>,
        contexts: &[&Context],
        bounded: usize,
    ) -> Option<Vec<EdgeIndex>> {
        let context = contexts[bounded];
        let both_ways = |(value, tested): &(Linear, Range)| {
            [(value.clone(), *tested), (value.clone().times(-1.0), tested.negated())]
        };
        let mut candidates: Vec<_> = context.candidates.iter().flat_map(both_ways).collect();
        // One that a condition bounds gives the reason that the user has in mind.
        candidates.sort_by_key(|it| it.1.low.value.is_infinite());
        for (value, tested) in
            candidates.into_iter().filter(|it| context.range(&it.0).low.value.is_finite())
        {
            self.spend(routes.len())?;
            let Some(changes) = self.changes(routes, into, contexts, bounded, value.clone()) else {
                continue;
            };
            // There are only so many doubles, so for a single one any fall will do.
            let falls_at_all = context.is_of_doubles()
                && value.terms.len() == 1
                && changes.iter().all(|it| it.value <= 0.0)
                && changes[bounded].is_open;
            if falls_at_all || self.always_falls(routes, &changes, bounded)? {
                let (fall, bound) = (
                    -changes[bounded].value.min(0.0),
                    Some(tested.low.value).filter(|it| it.is_finite()),
                );
                self.measures.push(Measure { value, route: Some(routes[bounded]), fall, bound });
                return Some(vec![routes[bounded]]);
            }
        }
        None
    }

    /// What holds at each route's call in a run that has been among `routes` for long.
    fn facts_at_calls(
        &self,
        routes: &[EdgeIndex],
        into: &FxHashMap<NodeIndex, Vec<usize>>,
    ) -> Vec<Option<Facts>> {
        let mut facts: Vec<_> =
            routes.iter().map(|&route| self.graph[route].taken(&Facts::default())).collect();
        for _ in 0..ROUNDS {
            let mut at = 0;
            for of_caller in routes.chunk_by(|&a, &b| self.graph.caller(a) == self.graph.caller(b))
            {
                let arriving = into.get(&self.graph.caller(of_caller[0])).into_iter().flatten();
                let arrivals =
                    arriving.map(|&from| self.graph[routes[from]].after(facts[from].as_ref()?));
                let entry = arrivals.reduce(Facts::either).flatten();
                for &route in of_caller {
                    facts[at] = entry.as_ref().and_then(|entry| self.graph[route].taken(entry));
                    at += 1;
                }
            }
        }
        facts
    }

    /// The most that each route adds to a measure. It is `measure` at the caller of the route at
    /// `bounded`, and in each other method whatever becomes that.
    fn changes(
        &self,
        routes: &[EdgeIndex],
        into: &FxHashMap<NodeIndex, Vec<usize>>,
        contexts: &[&Context],
        bounded: usize,
        measure: Linear,
    ) -> Option<Vec<Bound>> {
        let start = self.graph.caller(routes[bounded]);
        let mut measures = FxHashMap::from_iter([(start, measure)]);
        let mut pending = vec![start];
        let mut changes = vec![Range::ALL.high; routes.len()];
        while let Some(callee) = pending.pop() {
            for &at in into.get(&callee)? {
                let caller = self.graph.caller(routes[at]);
                let after = self.graph[routes[at]].before(&measures[&callee]);
                let before = measures.entry(caller).or_insert_with(|| {
                    pending.push(caller);
                    self.definitions.outline(&after)
                });
                changes[at] = contexts[at].range(&change(before, after)).high;
                if changes[at].value == f64::INFINITY {
                    return None;
                }
            }
        }
        Some(changes)
    }

    /// Whether every way from the route at `bounded` back to it has a negative sum of `changes`.
    /// `None` when the budget is spent.
    fn always_falls(
        &mut self,
        routes: &[EdgeIndex],
        changes: &[Bound],
        bounded: usize,
    ) -> Option<bool> {
        let (end, start) = self.graph.ends(routes[bounded]);
        let mut most = FxHashMap::from_iter([(start, changes[bounded].value)]);
        // Bellman and Ford: sums that still grow after a round for each method grow without end.
        let mut round = 0;
        while round <= most.len() {
            self.spend(routes.len())?;
            let mut has_grown = false;
            for at in (bounded + 1..routes.len()).chain(0..bounded) {
                let (caller, callee) = self.graph.ends(routes[at]);
                let Some(sum) = most.get(&caller).map(|&sum| sum_up(sum, changes[at].value)) else {
                    continue;
                };
                if most.get(&callee).is_none_or(|&known| sum > known) {
                    most.insert(callee, sum);
                    has_grown = true;
                }
            }
            let falls = most.get(&end).is_none_or(|&sum| sum < -LEAST_FALL);
            if !has_grown || !falls {
                return Some(falls);
            }
            round += 1;
        }
        Some(false)
    }
}

/// `after` less `before`. A parameter that the call leaves unbound is taken as unchanged.
pub(super) fn change(before: &Linear, after: Linear) -> Linear {
    let leaves_unbound = after.terms.iter().any(|term| term.symbol == Symbol::Unbound);
    let mut change = after.minus(before);
    if leaves_unbound {
        change.terms.retain(|term| !matches!(term.symbol, Symbol::Unbound | Symbol::Parameter(_)));
    }
    change
}
