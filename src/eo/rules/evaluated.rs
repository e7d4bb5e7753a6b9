//! What the rules share that report a loop which evaluation has proved endless.

use super::chain;
use crate::base::printable::shortened;
use crate::diagnostic::{Finding, LoopKind, Rule};
use crate::eo::calls::Program;
use crate::eo::eval::EndlessLoop;
use crate::eo::lower::AttributeId;

/// More would bury the calls.
const SHOWN_EXITS: usize = 3;
const SHOWN_ARGUMENTS: usize = 4;
const LONGEST_VALUE: usize = 24;

/// `message` gets the path of the first step and the chain.
pub fn finding(
    program: &Program<'_>,
    rule: Rule,
    found: &EndlessLoop,
    message: impl FnOnce(&str, &str) -> String,
    advice: &str,
) -> Finding {
    let mut finding = chain::of_attributes(program, rule, &found.steps, message);
    finding.loop_kind = LoopKind::Needs;
    finding.witness.clone_from(&found.witness);
    for &exit in found.exits.iter().take(SHOWN_EXITS) {
        finding = finding.with_label(program.location(exit), "this never leaves the loop");
    }
    finding.with_help(format!("{}\n{advice}", course(program, found)))
}

/// The message of a loop that only some inputs enter.
pub fn never_returns(found: &EndlessLoop, first: &str, chain: &str) -> String {
    format!("`{}` never returns: {chain}", found.witness.as_deref().unwrap_or(first))
}

/// What repeats, or what moves away.
fn course(program: &Program<'_>, found: &EndlessLoop) -> String {
    let clause = |(void, values): &(AttributeId, Vec<String>)| {
        let name = program.text(program.code[*void].name);
        let values: Vec<_> = values.iter().map(|value| shortened(value, LONGEST_VALUE)).collect();
        match values.windows(2).all(|pair| pair[0] == pair[1]) {
            true => format!("`{name}` stays {}", values[0]),
            false => format!("`{name}` goes {}, …", values.join(", ")),
        }
    };
    let clauses: Vec<_> = found.arguments.iter().take(SHOWN_ARGUMENTS).map(clause).collect();
    match clauses.join("; ") {
        clauses if clauses.is_empty() => "Each trip looks at nothing that could end it.".to_owned(),
        clauses if clauses.ends_with('…') => format!("From one call to the next {clauses}"),
        clauses => format!("From one call to the next {clauses}."),
    }
}
