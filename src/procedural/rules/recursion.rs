//! The rules `recursion` and `infinite-recursion` on a program's calls.

use std::ops::ControlFlow;

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::graph::{CallEnds, CallGraph, Loop, LoopSearch, components};
use crate::diagnostic::{
    Analysis, Family, Finding, LoopKind, Options, Quota, RecursiveFunction, Rule, Step, spell_loop,
};
use crate::procedural::calls::Calls;
use crate::procedural::endless::endless_functions;
use crate::procedural::unit::Unit;
use crate::source::Language;

/// How many loops that can end are passed over in search of endless ones. Else a long ring whose
/// calls each have a shortcut would take quadratic time.
const MOST_SHORTCUTS: usize = 1_000;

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
    let with_notes = options.runs(Rule::Recursion, language);
    for group in groups {
        let group = Group::new(calls, &group, &endless);
        let family = group.family();
        let search = group.search(with_notes, |finding| {
            if !quota.admits(family.location, finding.chain.len()) {
                return ControlFlow::Break(());
            }
            analysis.findings.push(Finding { family: Some(family.clone()), ..finding });
            ControlFlow::Continue(())
        });
        if search.is_break() {
            analysis.notices.push(family.notice(options.max_chains));
        }
        if with_notes && options.with_structure {
            analysis.walk.functions.extend(group.members());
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
        let mut members: Vec<_> = inner_calls.iter().map(|&it| calls.graph.caller(it)).collect();
        members.sort_unstable();
        members.dedup();
        let mut graph = CallGraph::with_capacity(members.len(), inner_calls.len());
        for &member in &members {
            graph.add_node(member);
        }
        let local = |function| NodeIndex::new(members.partition_point(|&it| it < function));
        for &call in inner_calls {
            let (caller, callee) = calls.graph.ends(call);
            graph.add_edge(local(caller), local(callee), call);
        }
        Self { calls, graph, endless }
    }

    /// Gives each loop to `report` until that breaks. The errors come first, so a cut keeps them.
    fn search(
        &self,
        with_notes: bool,
        mut report: impl FnMut(Finding) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.search_endless(|found| report(infinite_recursion(self.chain(found))))?;
        if with_notes {
            for found in self.loops(|_| true).filter(|found| !self.is_endless_loop(found)) {
                report(recursion(self.chain(&found)))?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Where shortcuts through functions that can end hide every loop of a ring of endless
    /// functions, one loop is sought among those alone.
    fn search_endless(&self, mut report: impl FnMut(&Loop) -> ControlFlow<()>) -> ControlFlow<()> {
        let rings = components(&self.graph, |call| self.is_endless(call));
        if rings.is_empty() {
            return ControlFlow::Continue(());
        }
        let first_of_ring: FxHashMap<_, _> =
            rings.iter().flat_map(|ring| ring.iter().map(|&call| (call, ring[0]))).collect();
        let mut unreported: FxHashSet<_> = rings.iter().map(|ring| ring[0]).collect();
        let mut shortcuts = 0;
        for found in self.loops(|call| first_of_ring.contains_key(&call)) {
            if self.is_endless_loop(&found) {
                unreported.remove(&first_of_ring[&found[0]]);
                report(&found)?;
            } else if shortcuts < MOST_SHORTCUTS {
                shortcuts += 1;
            } else {
                break;
            }
        }
        let among_endless = LoopSearch::new(&self.graph, |call| self.is_endless(call));
        among_endless.loops(|call| unreported.contains(&call)).try_for_each(|found| report(&found))
    }

    /// The shortest loop through each call that `wanted` accepts.
    fn loops(&self, wanted: impl Fn(EdgeIndex) -> bool) -> impl Iterator<Item = Loop> {
        // A plain ring is one loop, so its first call stands for all.
        let is_ring = self.graph.edge_count() == self.graph.node_count();
        LoopSearch::new(&self.graph, |_| true)
            .loops(|call| (!is_ring || call.index() == 0) && wanted(call))
    }

    fn is_endless(&self, call: EdgeIndex) -> bool {
        self.endless[self.caller(call).index()]
    }

    fn is_endless_loop(&self, found: &Loop) -> bool {
        found.iter().all(|&call| self.is_endless(call))
    }

    fn members(&self) -> impl Iterator<Item = RecursiveFunction> {
        self.graph.node_weights().map(|&member| RecursiveFunction {
            definition: self.calls.graph[member].definition,
            is_endless: self.endless[member.index()],
            is_silenced: self.calls.graph[member].is_in_library,
        })
    }

    fn caller(&self, call: EdgeIndex) -> NodeIndex {
        self.graph[self.graph.caller(call)]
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
    Finding {
        loop_kind: LoopKind::FunctionCalls,
        ..of_loop(Rule::Recursion, "is recursive", chain)
    }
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
