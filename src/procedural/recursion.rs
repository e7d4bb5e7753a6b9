//! The rules `recursion` and `infinite-recursion` on a program's calls.

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashSet;

use super::calls::Calls;
use super::endless::endless_functions;
use super::unit::Unit;
use crate::analysis::Analysis;
use crate::finding::{Cut, Finding, Step};
use crate::graph::{CallGraph, Loop, LoopSearch, components};
use crate::language::Language;
use crate::options::Options;
use crate::rules::Rule;

/// A message names at most this many steps of a loop.
const STEPS_NAMED: usize = 6;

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
    for group in groups {
        let group = Group::new(calls, &group, &endless);
        let mut loops = group.loops(options.runs(Rule::Recursion, language));
        analysis.findings.extend(loops.by_ref().take(options.max_chains));
        analysis.cuts.extend(loops.next().map(|_| group.cut(options.max_chains)));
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

    fn cut(&self, shown: usize) -> Cut {
        let first = &self.calls.graph[self.graph[NodeIndex::new(0)]];
        let message = format!(
            "\"{}\" and the functions that lead back to it have more than {shown} loops; \
             raise --max-chains to see the rest",
            first.name
        );
        Cut { location: first.definition, message }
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
    let names: Vec<_> = chain.iter().map(|step| step.name.as_str()).collect();
    let message = format!("\"{}\" {verdict}: {}", names[0], spell_loop(&names));
    let finding = Finding::new(rule, chain[0].definition, message);
    Finding { chain, ..finding }
}

/// `a -> b -> a`, without the middle of a long loop.
pub fn spell_loop(names: &[&str]) -> String {
    let (named, rest) = names.split_at(names.len().min(STEPS_NAMED));
    let omitted =
        if rest.is_empty() { String::new() } else { format!(" -> ({} more)", rest.len()) };
    format!("{}{omitted} -> {}", named.join(" -> "), named[0])
}
