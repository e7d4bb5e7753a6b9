//! Loops of attributes in which evaluating each always needs the next.

use petgraph::Direction::Incoming;
use petgraph::graph::EdgeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Recursions;
use super::needs::{self, Need};
use crate::base::graph::{self, CallEnds, CallGraph, LoopSearch};

use crate::eo::calls::Program;
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::name::Name;

/// Each attribute on a loop, with the use that leads to the next.
pub type AttributeLoop = Vec<(AttributeId, NodeId)>;

type NeedGraph = CallGraph<NodeId, Need>;

/// Freeing nodes can split a component, whose parts are then tried again. One that still splits
/// after this many rounds is left alone.
const ROUNDS: usize = 16;

/// `constant_truth` gives the outcome of a condition, if it is the same wherever it is evaluated.
pub fn endless_loops(
    program: &Program<'_>,
    constant_truth: impl FnMut(NodeId) -> Option<bool>,
) -> Vec<AttributeLoop> {
    let cycles = possible_cycles(program);
    if cycles.is_empty() {
        return Vec::new();
    }
    let graph = need_graph(program, cycles, constant_truth);
    let components = endless_components(&graph);
    let is_kept: FxHashSet<_> = components.iter().flatten().copied().collect();
    let mut search = LoopSearch::new(&graph, |need| is_kept.contains(&need));
    let written = program.code.formations.iter().flat_map(|formation| formation.attributes());
    let attributes = written.map(|id| (program.code[id].value, id)).collect();
    let needer = |need: EdgeIndex| graph[graph.caller(need)];
    let shortest_loop = |component: &Vec<EdgeIndex>| {
        let first = *component.iter().min_by_key(|&&need| needer(need))?;
        let nodes: Vec<_> = search.shortest_through(first)?.into_iter().map(needer).collect();
        steps(program, &attributes, &nodes)
    };
    components.iter().filter_map(shortest_loop).collect()
}

/// The nodes that may always need each other. Most programs have none, and pay for nothing more.
fn possible_cycles(program: &Program<'_>) -> Vec<Vec<NodeId>> {
    let code = program.code;
    let mut cycles = Recursions::through(program, |program, node, all| {
        needs::possible(program, node, |needed| all.push(needed));
        None
    });
    for start in code.node_ids() {
        // The parts of an expression start no earlier than it does, so a cycle has a name that leads
        // back in the text, or to another file.
        if let Some(target) = needs::referent(program, start).filter(|&it| code[it].op != Op::Void)
            && (code[target].span.start <= code[start].span.start
                || !program.in_one_file(start, target))
        {
            cycles.reached_from(target);
        }
    }
    cycles.found
}

/// The certain needs inside each of `cycles`.
fn need_graph(
    program: &Program<'_>,
    cycles: Vec<Vec<NodeId>>,
    mut constant_truth: impl FnMut(NodeId) -> Option<bool>,
) -> NeedGraph {
    let mut graph = NeedGraph::new();
    for nodes in cycles {
        let indices: FxHashMap<_, _> =
            nodes.iter().map(|&node| (node, graph.add_node(node))).collect();
        for node in nodes {
            for (needed, need) in
                needs::certain(program, node, |it| indices.contains_key(&it), &mut constant_truth)
            {
                if let Some(&needed) = indices.get(&needed) {
                    graph.add_edge(indices[&node], needed, need);
                }
            }
        }
    }
    graph
}

/// How many of a node's needs keep it in its component.
#[derive(Clone, Copy, Default)]
struct Ties {
    always: usize,
    branches: usize,
}

impl Ties {
    fn of(&mut self, need: Need) -> &mut usize {
        match need {
            Need::Always => &mut self.always,
            Need::Branch | Need::Maybe => &mut self.branches,
        }
    }
}

/// The strongly connected parts in which every node, whichever way its `if` goes, needs another.
fn endless_components(graph: &NeedGraph) -> Vec<Vec<EdgeIndex>> {
    let mut endless = Vec::new();
    let mut components = graph::components(graph, |_| true);
    for _ in 0..ROUNDS {
        if components.is_empty() {
            break;
        }
        let mut is_kept = still_needed(graph, &components);
        components.retain(|needs| needs.iter().all(|need| is_kept[need.index()]));
        components.iter().flatten().for_each(|need| is_kept[need.index()] = false);
        endless.append(&mut components);
        components = graph::components(graph, |need| is_kept[need.index()]);
    }
    endless
}

/// Whether each need is left once every node that can end within its component is taken away.
fn still_needed(graph: &NeedGraph, components: &[Vec<EdgeIndex>]) -> Vec<bool> {
    let mut is_kept = vec![false; graph.edge_count()];
    let mut ties = vec![Ties::default(); graph.node_count()];
    let mut pending = Vec::new();
    for &need in components.iter().flatten() {
        is_kept[need.index()] = true;
        *ties[graph.caller(need).index()].of(graph[need]) += 1;
        pending.push(graph.caller(need));
    }
    while let Some(node) = pending.pop() {
        let Ties { always, branches } = ties[node.index()];
        let mut freed = Vec::new();
        if branches == 1 {
            freed.extend(graph.edges(node).filter(|need| *need.weight() == Need::Branch));
        }
        if always == 0 && branches < 2 {
            freed.extend(graph.edges_directed(node, Incoming));
        }
        for need in freed.into_iter().filter(|need| std::mem::take(&mut is_kept[need.id().index()]))
        {
            *ties[need.source().index()].of(*need.weight()) -= 1;
            pending.push(need.source());
        }
    }
    is_kept
}

/// The named attributes on a cycle of nodes. `None` for a cycle in a test, or made only of methods.
fn steps(
    program: &Program<'_>,
    attributes: &FxHashMap<NodeId, AttributeId>,
    nodes: &[NodeId],
) -> Option<AttributeLoop> {
    let code = program.code;
    let mut on_cycle: Vec<_> = nodes
        .iter()
        .enumerate()
        .filter_map(|(at, node)| Some((at, *attributes.get(node)?)))
        .collect();
    let around = |attribute: AttributeId| code.ancestors(code[attribute].owner);
    let is_test = |&(_, attribute): &(usize, AttributeId)| {
        let outer = around(attribute).filter_map(|object| code[object].binding);
        outer.chain([attribute]).any(|attribute| code[attribute].is_test())
    };
    if on_cycle.iter().any(is_test) || program.are_only_methods(on_cycle.iter().map(|step| step.1))
    {
        return None;
    }
    // An object's `@` is no step of its own, unless nothing else is on the cycle.
    let is_named = |&(_, attribute): &(usize, AttributeId)| code[attribute].name != Name::DECORATEE;
    if on_cycle.iter().any(is_named) {
        on_cycle.retain(is_named);
    }
    let use_before = |at: usize| nodes[(at + nodes.len() - 1) % nodes.len()];
    let pairs = on_cycle.iter().zip(on_cycle.iter().cycle().skip(1));
    Some(pairs.map(|(&(_, attribute), &(next, _))| (attribute, use_before(next))).collect())
}
