//! The rules `recursion` and `infinite-recursion` on a program's calls.

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashSet;

use super::calls::Calls;
use super::endless::endless_functions;
use super::unit::Unit;
use crate::analysis::Analysis;
use crate::cap::{Family, Quota};
use crate::finding::{Finding, Step, spell_loop};
use crate::graph::{CallGraph, Loop, LoopSearch, components};
use crate::language::Language;
use crate::options::Options;
use crate::rules::Rule;

pub fn check(calls: &Calls, units: &[Unit], language: Language, options: &Options) -> Analysis {
    let graph = &calls.graph;
    let faulty: FxHashSet<_> = units.iter().filter(|it| it.is_faulty()).map(|it| it.file).collect();
    let groups = components(graph, |call| !faulty.contains(&graph[call].file));
    let endless = if !groups.is_empty() && options.runs(Rule::InfiniteRecursion, language) {
        endless_functions(calls, units)
    } else {
        vec![false; graph.node_count()]
    };
    let mut analysis = Analysis::default();
    let mut quota = Quota::new(options.max_chains);
    for group in groups {
        let group = Group::new(calls, &group, &endless);
        let family = group.family();
        for finding in group.loops(options.runs(Rule::Recursion, language)) {
            if !quota.admits(family.location, finding.chain.len()) {
                analysis.notices.push(family.notice(options.max_chains));
                break;
            }
            analysis.findings.push(Finding { family: Some(family.clone()), ..finding });
        }
    }
    analysis
}

/// Functions that all reach each other, as a small graph that points into the program's.
struct Group<'c> {
    calls: &'c Calls,
    graph: CallGraph<NodeIndex, EdgeIndex>,
    endless: &'c [bool],
}

impl<'c> Group<'c> {
    fn new(calls: &'c Calls, inner_calls: &[EdgeIndex], endless: &'c [bool]) -> Self {
        let edges = calls.graph.raw_edges();
        let mut members: Vec<_> = inner_calls.iter().map(|it| edges[it.index()].source()).collect();
        members.sort_unstable();
        members.dedup();
        let mut graph = CallGraph::with_capacity(members.len(), inner_calls.len());
        for &member in &members {
            graph.add_node(member);
        }
        let local = |function| NodeIndex::new(members.partition_point(|&it| it < function));
        for &call in inner_calls {
            let edge = &edges[call.index()];
            graph.add_edge(local(edge.source()), local(edge.target()), call);
        }
        Self { calls, graph, endless }
    }

    /// Loops of endless functions are sought among those alone, so a shortcut cannot hide one.
    /// They come first, so a cut keeps them.
    fn loops(&self, with_notes: bool) -> impl Iterator<Item = Finding> {
        let is_endless = |call| self.endless[self.caller(call).index()];
        // A plain ring is one loop, so its first call stands for all.
        let is_ring = self.graph.edge_count() == self.graph.node_count();
        let wanted = move |call: EdgeIndex| !is_ring || call.index() == 0;
        let infinite = LoopSearch::new(&self.graph, is_endless).loops(wanted);
        let others = (with_notes.then(|| LoopSearch::new(&self.graph, |_| true)).into_iter())
            .flat_map(move |search| search.loops(wanted))
            .filter(move |found| !found.iter().copied().all(is_endless));
        let errors = infinite.map(|found| infinite_recursion(self.chain(&found)));
        errors.chain(others.map(|found| recursion(self.chain(&found))))
    }

    fn caller(&self, call: EdgeIndex) -> NodeIndex {
        self.graph[self.graph.raw_edges()[call.index()].source()]
    }

    fn chain(&self, found: &Loop) -> Vec<Step> {
        let step = |&call| {
            let function = &self.calls.graph[self.caller(call)];
            Step {
                name: function.name.clone(),
                defined_in: None,
                definition: function.definition,
                call: self.calls.graph[self.graph[call]],
            }
        };
        found.iter().map(step).collect()
    }

    fn family(&self) -> Family {
        let first = &self.calls.graph[self.graph[NodeIndex::new(0)]];
        Family { name: first.name.clone(), location: first.definition }
    }
}

fn recursion(chain: Vec<Step>) -> Finding {
    of_loop(Rule::Recursion, "is recursive", chain)
}

fn infinite_recursion(chain: Vec<Step>) -> Finding {
    of_loop(Rule::InfiniteRecursion, "never returns", chain).with_help(
        "Every path through each function on this loop makes a call that never returns. \
         Add a base case: a path that returns without such a call.",
    )
}

fn of_loop(rule: Rule, verdict: &str, chain: Vec<Step>) -> Finding {
    let message =
        format!("\"{}\" {verdict}: {}", chain[0].name, spell_loop(chain.iter().map(Step::path)));
    let finding = Finding::new(rule, chain[0].definition, message);
    Finding { chain, ..finding }
}
