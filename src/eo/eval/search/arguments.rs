//! What the program passes to a function. A proof for every input assumes plain, fixed data.

use crate::eo::name::Name;
use crate::eo::refine::{Program, is_comparison_or_arithmetic};
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId, Tree};

/// Whether `function` is given an object with its own version of an operation that it uses.
pub fn redefine_an_operation(program: &Program<'_>, function: AttributeId) -> bool {
    let tree = &program.tree;
    let Some(object) = formation(tree, function) else { return false };
    let mut nodes = (tree[object].first.index()..tree[object].node.index()).map(NodeId::new);
    nodes.any(|node| {
        matches!(tree[node].kind, Kind::Dispatch { receiver, name }
            if is_comparison_or_arithmetic(name) && program.may_redefine(receiver, name))
    })
}

/// Whether every call of `function` from outside it passes only literals.
pub fn are_literals(program: &Program<'_>, function: AttributeId) -> bool {
    let tree = &program.tree;
    let Some(object) = formation(tree, function) else { return true };
    let is_literal = |&argument: &NodeId| {
        matches!(
            tree[tree.bare(argument)].kind,
            Kind::Literal(_)
                | Kind::Runtime(Name::TRUE | Name::FALSE | Name::OLD_TRUE | Name::OLD_FALSE)
        )
    };
    tree.node_ids().filter(|&node| !tree[object].contains(node)).all(|node| match tree[node].kind {
        Kind::Application(it) if program.objects(tree[it].head).contains(&object) => {
            tree.arguments(it).iter().all(is_literal)
        }
        _ => true,
    })
}

fn formation(tree: &Tree, attribute: AttributeId) -> Option<ObjectId> {
    match tree[tree[attribute].value].kind {
        Kind::Formation(object) => Some(object),
        _ => None,
    }
}
