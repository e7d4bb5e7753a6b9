//! What the program passes to a function. A proof for every input assumes plain, fixed data.

use rustc_hash::FxHashSet;

use crate::eo::name::Name;
use crate::eo::refine::{Program, is_comparison_or_arithmetic};
use crate::eo::syntax::{Application, ApplicationId, AttributeId, Kind, NodeId, ObjectId};

/// Whether `function` is given an object with its own version of an operation that it uses.
pub fn redefine_an_operation(program: &Program<'_>, function: AttributeId) -> bool {
    let tree = &program.tree;
    let Some(object) = tree.formation(function) else { return false };
    tree[object].inner_nodes().any(|node| {
        matches!(tree[node].kind, Kind::Dispatch { receiver, name }
            if is_comparison_or_arithmetic(name) && program.may_redefine(receiver, name))
    })
}

/// The objects that some call from outside them gives anything but literals.
pub fn with_computed_arguments(program: &Program<'_>) -> FxHashSet<ObjectId> {
    let tree = &program.tree;
    let is_literal = |&argument: &NodeId| {
        matches!(
            tree[tree.bare(argument)].kind,
            Kind::Literal(_)
                | Kind::Runtime(Name::TRUE | Name::FALSE | Name::OLD_TRUE | Name::OLD_FALSE)
        )
    };
    let computed = tree.application_ids().filter(|&it| !tree.arguments(it).iter().all(is_literal));
    let callees = |application: ApplicationId| {
        let Application { node, head, .. } = tree[application];
        program.objects(head).iter().copied().filter(move |&it| !tree[it].contains(node))
    };
    computed.flat_map(callees).collect()
}
