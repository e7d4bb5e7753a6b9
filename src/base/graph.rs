//! Call graphs: their strongly connected components, and the shortest loop through each call.
//!
//! A graph may have exponentially many loops, so nothing here lists them all.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use rustc_hash::FxHashSet;

/// Functions of type `F`, and calls of type `C` between them.
pub type CallGraph<F, C> = DiGraph<F, C>;

/// The two functions that a call joins.
pub trait CallEnds {
    fn caller(&self, call: EdgeIndex) -> NodeIndex;
    fn callee(&self, call: EdgeIndex) -> NodeIndex;

    fn ends(&self, call: EdgeIndex) -> (NodeIndex, NodeIndex) {
        (self.caller(call), self.callee(call))
    }
}

impl<F, C> CallEnds for CallGraph<F, C> {
    fn caller(&self, call: EdgeIndex) -> NodeIndex {
        self.raw_edges()[call.index()].source()
    }

    fn callee(&self, call: EdgeIndex) -> NodeIndex {
        self.raw_edges()[call.index()].target()
    }
}

/// Calls that each lead to the next, the last to the first.
pub type Loop = Vec<EdgeIndex>;

/// Rotates `items` so that the first one with the smallest key comes first.
pub fn rotate_to_min_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let smallest = (0..items.len()).min_by_key(|&at| key(&items[at]));
    items.rotate_left(smallest.unwrap_or(0));
}

/// How many calls one search follows before it skips those that lie on a loop already found.
const THOROUGH_STEPS: usize = 2_000_000;

/// The strongly connected components that hold a loop, each as its calls in the order they were
/// added. Only the calls that `keep` accepts count.
pub fn components<F, C>(
    graph: &CallGraph<F, C>,
    keep: impl Fn(EdgeIndex) -> bool,
) -> Vec<Vec<EdgeIndex>> {
    // Kosaraju's algorithm, because petgraph's Tarjan recurses.
    let kept = graph.filter_map(|_, _| Some(()), |call, _| keep(call).then_some(call));
    let components = kosaraju_scc(&kept);
    let mut component_of = vec![0; graph.node_count()];
    for (component, functions) in components.iter().enumerate() {
        for function in functions {
            component_of[function.index()] = component;
        }
    }
    let mut calls = vec![Vec::new(); components.len()];
    for call in kept.raw_edges() {
        let component = component_of[call.source().index()];
        if component == component_of[call.target().index()] {
            calls[component].push(call.weight);
        }
    }
    calls.retain(|calls| !calls.is_empty());
    calls.sort_unstable_by_key(|calls| calls[0]);
    calls
}

/// Finds loops among some of a graph's calls. Of two equally short loops it takes the one whose
/// calls were added first, and of several calls between two functions, the first.
pub struct LoopSearch<'g, F, C> {
    graph: &'g CallGraph<F, C>,
    /// The calls that lie on a loop, by caller.
    calls_from: Vec<Vec<EdgeIndex>>,
    /// The call by which the running search reached each function.
    reached_by: Vec<Option<EdgeIndex>>,
    steps: usize,
}

impl<'g, F, C> LoopSearch<'g, F, C> {
    pub fn new(graph: &'g CallGraph<F, C>, keep: impl Fn(EdgeIndex) -> bool) -> Self {
        let mut calls_from = vec![Vec::new(); graph.node_count()];
        let mut linked = FxHashSet::default();
        for call in components(graph, keep).into_iter().flatten() {
            if linked.insert(graph.ends(call)) {
                calls_from[graph.caller(call).index()].push(call);
            }
        }
        Self { graph, calls_from, reached_by: vec![None; graph.node_count()], steps: 0 }
    }

    /// The shortest loop through each call that `wanted` accepts, each loop once. A loop starts
    /// at the function that was added first.
    pub fn loops(self, wanted: impl Fn(EdgeIndex) -> bool) -> Loops<'g, F, C> {
        let mut pending: Vec<_> = self.calls_from.iter().flatten().copied().collect();
        pending.retain(|&call| wanted(call));
        pending.sort_unstable_by(|a, b| b.cmp(a));
        Loops { search: self, pending, found: FxHashSet::default(), covered: FxHashSet::default() }
    }

    /// The shortest loop that starts with `call`.
    pub fn shortest_through(&mut self, call: EdgeIndex) -> Option<Loop> {
        let (caller, callee) = self.graph.ends(call);
        let mut reached = vec![callee];
        let mut queue = VecDeque::from([callee]);
        self.reached_by[callee.index()] = Some(call);
        while self.reached_by[caller.index()].is_none()
            && let Some(function) = queue.pop_front()
        {
            for &next in &self.calls_from[function.index()] {
                self.steps += 1;
                let target = self.graph.callee(next);
                if self.reached_by[target.index()].is_none() {
                    self.reached_by[target.index()] = Some(next);
                    reached.push(target);
                    queue.push_back(target);
                }
            }
        }
        let found = self.trace_back(caller, call);
        for function in reached {
            self.reached_by[function.index()] = None;
        }
        found
    }

    fn trace_back(&self, from: NodeIndex, first: EdgeIndex) -> Option<Loop> {
        let mut calls = vec![self.reached_by[from.index()]?];
        while let Some(&last) = calls.last().filter(|&&last| last != first) {
            calls.push(self.reached_by[self.graph.caller(last).index()]?);
        }
        calls.reverse();
        Some(calls)
    }
}

/// See [`LoopSearch::loops`]. Each loop is searched for only when it is asked for.
pub struct Loops<'g, F, C> {
    search: LoopSearch<'g, F, C>,
    pending: Vec<EdgeIndex>,
    found: FxHashSet<Loop>,
    covered: FxHashSet<EdgeIndex>,
}

impl<F, C> Iterator for Loops<'_, F, C> {
    type Item = Loop;

    fn next(&mut self) -> Option<Loop> {
        while let Some(call) = self.pending.pop() {
            // Otherwise a long loop would be walked once for each of its calls.
            if self.search.steps > THOROUGH_STEPS && self.covered.contains(&call) {
                continue;
            }
            let Some(mut calls) = self.search.shortest_through(call) else { continue };
            rotate_to_min_by_key(&mut calls, |&call| self.search.graph.caller(call));
            if !self.found.contains(&calls) {
                self.found.insert(calls.clone());
                self.covered.extend(&calls);
                return Some(calls);
            }
        }
        None
    }
}
