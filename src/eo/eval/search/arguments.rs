//! What the program passes to a function. A proof for every input assumes plain, fixed data.

use rustc_hash::FxHashSet;

use crate::eo::calls::Program;
use crate::eo::lower::{Application, ApplicationId, AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;

/// Whether `function` is given an object with its own version of an operation that it uses.
pub fn redefine_an_operation(program: &Program<'_>, function: AttributeId) -> bool {
    let code = program.code;
    let Some(object) = code.formation(function) else { return false };
    code[object].inner_nodes().any(|node| {
        matches!(code[node].op, Op::Dispatch { receiver, name, .. }
            if name.is_operator() && program.may_redefine(receiver, name))
    })
}

/// The objects that some call from outside them gives anything but literals.
pub fn with_computed_arguments(program: &Program<'_>) -> FxHashSet<FormationId> {
    let code = program.code;
    let is_literal = |&argument: &NodeId| {
        matches!(
            code[code.bare(argument)].op,
            Op::Literal(_)
                | Op::Runtime(Name::TRUE | Name::FALSE | Name::OLD_TRUE | Name::OLD_FALSE)
        )
    };
    let computed = code.application_ids().filter(|&it| !code.arguments(it).iter().all(is_literal));
    let callees = |application: ApplicationId| {
        let Application { node, head, .. } = code[application];
        program.objects(head).iter().copied().filter(move |&it| !code[it].contains(node))
    };
    computed.flat_map(callees).collect()
}
