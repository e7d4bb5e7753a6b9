//! The calls between functions: named objects that take arguments or a receiver, but no `self`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flows::Flow;
use super::{Program, needs};
use crate::base::graph::CallGraph;
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};

/// Functions by the attribute that names them, and calls by their expression.
pub type FunctionGraph = CallGraph<AttributeId, NodeId>;

pub fn function_calls(program: &Program<'_>) -> FunctionGraph {
    let (code, mut graph) = (program.code, FunctionGraph::new());
    // Most programs have no function, and then need no flows.
    let may_take_something = |id: FormationId| {
        let (object, parent) = (&code[id], code[id].parent.map(|it| &code[it]));
        object.voids > 0
            || object.extends.is_some()
            || object.declared_parent.is_some()
            || parent.is_some_and(|it| it.voids > 0)
    };
    let name = |id: FormationId| {
        let is_function = code[id].decoratee.is_some() && !code.is_method(id);
        code[id].binding.filter(|&binding| is_function && code[binding].is_nameable())
    };
    if !code.formation_ids().any(|it| may_take_something(it) && name(it).is_some()) {
        return graph;
    }
    let with_receiver = with_receiver(program);
    let takes_arguments = |it: &FormationId| code[*it].voids > 0 || with_receiver.contains(it);
    let functions: Vec<_> = code
        .formation_ids()
        .filter(takes_arguments)
        .filter_map(|it| Some((it, graph.add_node(name(it)?))))
        .collect();
    let nodes: FxHashMap<_, _> = functions.iter().copied().collect();
    for &(function, caller) in &functions {
        let mut calls = Vec::new();
        needs::walk(program, function, |node, _| {
            let callees = match code[node].op {
                Op::Formation(inner) => return inner == function || !nodes.contains_key(&inner),
                Op::Application(application) => {
                    let head = code[application].head;
                    program
                        .possible_objects(head)
                        .into_iter()
                        .chain(dispatched(program, head))
                        .collect::<Vec<_>>()
                }
                _ => dispatched(program, node)
                    .filter(|&it| code[it].voids == u32::from(code[it].takes_receiver))
                    .collect(),
            };
            calls.extend(callees.iter().filter_map(|callee| Some((node, *nodes.get(callee)?))));
            true
        });
        calls.sort_unstable();
        calls.dedup();
        calls.into_iter().for_each(|(call, callee)| _ = graph.add_edge(caller, callee, call));
    }
    graph
}

/// The formations that `node` may take, if it is a dispatch. What the runtime gives leads somewhere
/// only if one attribute has the name, since any of several would be a guess.
fn dispatched(program: &Program<'_>, node: NodeId) -> impl Iterator<Item = FormationId> {
    let code = program.code;
    let is_on_data = |(receiver, _)| program.flows().may_be(code, receiver, Flow::Outside);
    let is_guess = |it: (_, _)| is_on_data(it) && program.attributes_named(it.1).len() > 1;
    let attributes =
        code.dispatch(node).filter(|&it| !is_guess(it)).map(|_| program.possible_attributes(node));
    attributes.into_iter().flatten().filter_map(|attribute| code.formation(attribute))
}

/// The objects whose parent is in effect an argument: those that declare it, the members of packages,
/// and those that a dispatch may take from an object with void attributes.
fn with_receiver(program: &Program<'_>) -> FxHashSet<FormationId> {
    let code = program.code;
    let is_declared =
        |&it: &FormationId| code[it].extends.is_some() || code[it].declared_parent.is_some();
    let is_on_another = |&node: &NodeId| {
        code.dispatch(node).is_some_and(|it| !matches!(code[it.0].op, Op::Scope(..)))
    };
    let taken = code.node_ids().filter(is_on_another).flat_map(|node| dispatched(program, node));
    let of_copies =
        taken.filter(|&it| code[it].parent.is_some_and(|parent| code[parent].voids > 0));
    code.formation_ids().filter(is_declared).chain(of_copies).collect()
}
