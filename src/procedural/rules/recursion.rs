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

/// How many loops that can end are skipped in the search for endless ones. Without a limit, a long
/// loop whose calls each lie on a shorter one would take quadratic time.
const MOST_SHORTCUTS: usize = 1_000;

pub fn check(calls: &Calls, units: &[Unit], language: Language, options: &Options) -> Analysis {
    let graph = &calls.graph;
    let faulty: FxHashSet<_> = units.iter().filter(|it| it.is_faulty()).map(|it| it.file).collect();
    let cyclic = components(graph, |call| !faulty.contains(&graph[call].file));
    let endless = if !cyclic.is_empty() && options.runs(Rule::InfiniteRecursion, language) {
        endless_functions(calls, units)
    } else {
        vec![false; graph.node_count()]
    };
    let mut analysis = Analysis::default();
    let mut quota = Quota::new(options.max_chains);
    let with_notes = options.runs(Rule::Recursion, language);
    for component in cyclic {
        let component = Component::new(calls, &component, &endless);
        let family = component.family();
        let search = component.search(with_notes, |finding| {
            if !quota.admits(family.location, finding.chain.len()) {
                return ControlFlow::Break(());
            }
            analysis.findings.push(Finding { family: Some(family.clone()), ..finding });
            ControlFlow::Continue(())
        });
        if search.is_break() {
            analysis.notices.push(family.notice(options.max_chains));
        }
        if with_notes && options.with_walk {
            analysis.walk.functions.extend(component.members());
        }
    }
    analysis
}

/// A strongly connected component of the call graph. Its nodes and edges hold those of `calls`.
struct Component<'c> {
    calls: &'c Calls,
    graph: CallGraph<NodeIndex, EdgeIndex>,
    endless: &'c [bool],
}

impl<'c> Component<'c> {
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

    /// Passes each loop to `report` until that breaks. Endless ones go first, to survive a cut.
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

    /// Reports the shortest loops of endless functions. If each shortest loop in a component of them
    /// passes through a function that can end, the search is repeated without such functions.
    fn search_endless(&self, mut report: impl FnMut(&Loop) -> ControlFlow<()>) -> ControlFlow<()> {
        let inner = components(&self.graph, |call| self.is_endless(call));
        if inner.is_empty() {
            return ControlFlow::Continue(());
        }
        let component_of: FxHashMap<_, _> =
            inner.iter().flat_map(|calls| calls.iter().map(|&call| (call, calls[0]))).collect();
        let mut unreported: FxHashSet<_> = inner.iter().map(|calls| calls[0]).collect();
        let mut shortcuts = 0;
        for found in self.loops(|call| component_of.contains_key(&call)) {
            if self.is_endless_loop(&found) {
                unreported.remove(&component_of[&found[0]]);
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
        // With one call to each function there is only one loop, and the first call finds it.
        let is_one_loop = self.graph.edge_count() == self.graph.node_count();
        LoopSearch::new(&self.graph, |_| true)
            .loops(|call| (!is_one_loop || call.index() == 0) && wanted(call))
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
