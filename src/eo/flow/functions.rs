//! The calls between functions: named objects that take arguments or a receiver, but no `self`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::is_method;
use super::reach::{Follow, Reach};
use crate::base::graph::CallGraph;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId, Tree};

/// Functions by the attribute that names them, and calls by their application.
pub type FunctionGraph = CallGraph<AttributeId, NodeId>;

/// `evaluated` are the calls that evaluation made, sorted by their expression.
pub fn function_calls(
    program: &Program<'_>,
    reach: &Reach<'_>,
    evaluated: &[(NodeId, ObjectId)],
) -> FunctionGraph {
    let tree = &program.tree;
    let with_receiver = with_receiver(program, evaluated);
    let mut graph = FunctionGraph::new();
    let functions: Vec<_> = tree
        .object_ids()
        .filter_map(|object| {
            Some((object, graph.add_node(name_of_function(tree, object, &with_receiver)?)))
        })
        .collect();
    let nodes: FxHashMap<_, _> = functions.iter().copied().collect();
    let mut walk = reach.scratch();
    let mut made = FxHashMap::<_, Vec<_>>::default();
    for &(site, callee) in evaluated {
        let around = tree.object_around(site).into_iter().flat_map(|object| tree.ancestors(object));
        let is_test =
            |object: &ObjectId| tree[*object].binding.is_some_and(|it| tree[it].is_test());
        let caller = around.take_while(|it| !is_test(it)).find(|it| nodes.contains_key(it));
        if let Some((caller, &callee)) = caller.zip(nodes.get(&callee)) {
            made.entry(caller).or_default().push((site, callee));
        }
    }
    for &(function, caller) in &functions {
        let mut calls = Vec::new();
        reach.walk(&mut walk, function, Follow::Result, |node| match tree[node].kind {
            Kind::Formation(inner) => inner == function || !nodes.contains_key(&inner),
            Kind::Application(application) => {
                let callees = program.objects(tree[application].head).iter();
                calls.extend(callees.filter_map(|callee| Some((node, *nodes.get(callee)?))));
                true
            }
            _ => true,
        });
        // The rest are made by attributes that calling the function leaves alone.
        let made = made.remove(&function).into_iter().flatten();
        calls.extend(made.filter(|&(site, _)| walk.has_visited(site)));
        calls.sort_unstable();
        calls.dedup();
        for (call, callee) in calls {
            graph.add_edge(caller, callee, call);
        }
    }
    graph
}

/// The objects whose parent is in effect an argument: the members of packages, and those that a
/// dispatch has been seen to call on an object with void attributes.
fn with_receiver(program: &Program<'_>, evaluated: &[(NodeId, ObjectId)]) -> FxHashSet<ObjectId> {
    let tree = &program.tree;
    let members = program.package_members().into_values().flatten();
    let members = members.flat_map(|member| program.objects(tree[member].value)).copied();
    let is_dispatched = |&&(site, callee): &&(NodeId, ObjectId)| {
        let Kind::Dispatch { receiver, .. } = tree[site].kind else { return false };
        !matches!(tree[receiver].kind, Kind::Scope(_))
            && tree[callee].parent.is_some_and(|parent| tree.voids(parent).next().is_some())
    };
    members.chain(evaluated.iter().filter(is_dispatched).map(|&(_, callee)| callee)).collect()
}

fn name_of_function(
    tree: &Tree,
    object: ObjectId,
    with_receiver: &FxHashSet<ObjectId>,
) -> Option<AttributeId> {
    let takes_arguments = (tree.voids(object).next().is_some() || with_receiver.contains(&object))
        && !is_method(tree, object);
    tree[object].binding.filter(|&binding| {
        takes_arguments && tree[binding].is_nameable() && tree[object].decoratee.is_some()
    })
}
