//! Which routes a run can take again and again without end.
//!
//! A route is ruled out when its conditions cannot hold once the run has gone round, or when a
//! ranking function that they bound falls on every way back to it. What is left is tried again.

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use crate::base::graph::{self, CallEnds, CallGraph};
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::trace::Route;
use crate::eo::lower::FormationId;

/// How often facts are carried round before they are taken as they stand.
const ROUNDS: usize = 3;

/// A fall below this is taken for rounding.
const LEAST_FALL: f64 = 1e-9;

pub type RouteGraph = CallGraph<FormationId, Route>;

pub struct Prover<'g> {
    pub graph: &'g RouteGraph,
    /// When it is spent, whatever is left may be endless.
    pub budget: usize,
}

impl Prover<'_> {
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

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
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
        if routes.iter().all(|&route| !self.graph[route].has_facts()) {
            return None;
        }
        self.spend((ROUNDS + 1) * routes.len())?;
        let mut into: FxHashMap<NodeIndex, Vec<usize>> = FxHashMap::default();
        for (at, &route) in routes.iter().enumerate() {
            into.entry(self.graph.callee(route)).or_default().push(at);
        }
        let facts = self.facts_at_calls(routes, &into);
        let Some(facts) = facts.iter().map(Option::as_ref).collect::<Option<Vec<_>>>() else {
            return Some(
                routes
                    .iter()
                    .zip(&facts)
                    .filter(|(_, facts)| facts.is_none())
                    .map(|(&route, _)| route)
                    .collect(),
            );
        };
        for (at, &route) in routes.iter().enumerate() {
            for (value, range) in facts[at].iter() {
                let falling = range.low.value.is_finite().then(|| value.clone());
                let rising = range.high.value.is_finite().then(|| value.times(-1.0));
                for measure in falling.into_iter().chain(rising) {
                    self.spend(routes.len())?;
                    if let Some(changes) = self.changes(routes, &into, &facts, at, measure)
                        && self.always_falls(routes, &changes, at)?
                    {
                        return Some(vec![route]);
                    }
                }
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
        facts: &[&Facts],
        bounded: usize,
        measure: Linear,
    ) -> Option<Vec<f64>> {
        let start = self.graph.caller(routes[bounded]);
        let mut measures = FxHashMap::from_iter([(start, measure)]);
        let mut pending = vec![start];
        let mut changes = vec![f64::INFINITY; routes.len()];
        while let Some(callee) = pending.pop() {
            for &at in into.get(&callee)? {
                let caller = self.graph.caller(routes[at]);
                let after = self.graph[routes[at]].before(&measures[&callee]);
                let before = measures.entry(caller).or_insert_with(|| {
                    pending.push(caller);
                    Linear::sum(after.terms.clone())
                });
                changes[at] = facts[at].range(&change(before, after)).high.value;
                if changes[at] == f64::INFINITY {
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
        changes: &[f64],
        bounded: usize,
    ) -> Option<bool> {
        let (end, start) = self.graph.ends(routes[bounded]);
        let mut most = FxHashMap::from_iter([(start, changes[bounded])]);
        // Bellman and Ford: sums that still grow after a round for each method grow without end.
        let mut round = 0;
        while round <= most.len() {
            self.spend(routes.len())?;
            let mut has_grown = false;
            for at in (bounded + 1..routes.len()).chain(0..bounded) {
                let (caller, callee) = self.graph.ends(routes[at]);
                let Some(sum) = most.get(&caller).map(|sum| sum + changes[at]) else { continue };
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
fn change(before: &Linear, after: Linear) -> Linear {
    let leaves_unbound = after.terms.iter().any(|term| term.symbol == Symbol::Unbound);
    let mut change = after.minus(before);
    if leaves_unbound {
        change.terms.retain(|term| !matches!(term.symbol, Symbol::Unbound | Symbol::Parameter(_)));
    }
    change
}
