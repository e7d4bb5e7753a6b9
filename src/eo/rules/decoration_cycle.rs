//! `decoration-cycle`: following `@` comes back to the same object.

use super::chain;
use crate::base::graph::rotate_to_min_by_key;
use crate::diagnostic::{Finding, LoopKind, Rule, Step};
use crate::eo::refine::Program;
use crate::eo::syntax::ObjectId;

pub fn finding(program: &Program<'_>, cycle: &[ObjectId]) -> Finding {
    let tree = &program.tree;
    let mut cycle = cycle.to_vec();
    rotate_to_min_by_key(&mut cycle, |&object| chain::rank(program, tree[object].node));
    let step = |&object: &ObjectId| Step {
        name: program.object_name(object).to_owned(),
        defined_in: tree[object]
            .parent
            .map(|parent| program.path(parent))
            .filter(|path| !path.is_empty()),
        definition: program.location(tree[object].node),
        call: program.location(tree[object].decoratee.unwrap_or(tree[object].node)),
    };
    let chain: Vec<_> = cycle.iter().map(step).collect();
    let object = chain[0].path();
    let message = format!("\"{object}\" decorates itself: {}", chain::spelled_out(&chain));
    let help = "Looking up an attribute that no object on this cycle has goes round it forever. \
                Point one `@` at an object outside the cycle, or remove it.";
    let finding = Finding::new(Rule::DecorationCycle, chain[0].definition, message).with_help(help);
    Finding { object: Some(object), chain, loop_kind: LoopKind::Decorates, ..finding }
}
