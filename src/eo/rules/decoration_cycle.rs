//! `decoration-cycle`: following `@` comes back to the same object.

use super::chain;
use crate::base::graph::rotate_to_min_by_key;
use crate::diagnostic::{Finding, LoopKind, Rule, Step};
use crate::eo::calls::Program;
use crate::eo::lower::FormationId;

pub fn finding(program: &Program<'_>, cycle: &[FormationId]) -> Finding {
    let code = program.code;
    let mut cycle = cycle.to_vec();
    rotate_to_min_by_key(&mut cycle, |&object| chain::rank(program, code[object].node));
    let step = |&object: &FormationId| Step {
        name: program.object_name(object).to_owned(),
        defined_in: code[object]
            .parent
            .map(|parent| program.path(parent))
            .filter(|path| !path.is_empty()),
        definition: program.location(code[object].node),
        call: program.location(code[object].decoratee.unwrap_or(code[object].node)),
    };
    let chain: Vec<_> = cycle.iter().map(step).collect();
    let object = chain[0].path();
    let message = format!("\"{object}\" decorates itself: {}", chain::spelled_out(&chain));
    let help = "Looking up an attribute that no object on this cycle has goes round it forever. \
                Point one `@` at an object outside the cycle, or remove it.";
    let finding = Finding::new(Rule::DecorationCycle, chain[0].definition, message).with_help(help);
    Finding { object: Some(object), chain, loop_kind: LoopKind::Decorates, ..finding }
}
