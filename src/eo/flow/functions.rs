//! The calls between functions: named objects with void attributes that take no `self`.

use rustc_hash::FxHashMap;

use super::calls::is_method;
use super::{Follow, Reach};
use crate::base::graph::CallGraph;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId, Tree};

/// Functions by the attribute that names them, and calls by their application.
pub type FunctionGraph = CallGraph<AttributeId, NodeId>;

pub fn function_calls(program: &Program<'_>, reach: &Reach<'_>) -> FunctionGraph {
    let tree = &program.tree;
    let mut graph = FunctionGraph::new();
    let functions: Vec<_> = tree
        .object_ids()
        .filter_map(|object| Some((object, graph.add_node(name_of_function(tree, object)?))))
        .collect();
    let nodes: FxHashMap<_, _> = functions.iter().copied().collect();
    let mut walk = reach.scratch();
    let mut calls = Vec::new();
    for &(function, caller) in &functions {
        reach.walk(&mut walk, function, Follow::Result, |node| match tree[node].kind {
            Kind::Formation(inner) => inner == function || !nodes.contains_key(&inner),
            Kind::Application(application) => {
                let callees = program.objects(tree[application].head).iter();
                calls.extend(callees.filter_map(|callee| Some((node, *nodes.get(callee)?))));
                true
            }
            _ => true,
        });
        calls.sort_unstable();
        for (call, callee) in calls.drain(..) {
            graph.add_edge(caller, callee, call);
        }
    }
    graph
}

fn name_of_function(tree: &Tree, object: ObjectId) -> Option<AttributeId> {
    let takes_arguments = tree.voids(object).next().is_some() && !is_method(tree, object);
    tree[object].binding.filter(|&binding| {
        takes_arguments && tree[binding].is_nameable() && tree[object].decoratee.is_some()
    })
}
