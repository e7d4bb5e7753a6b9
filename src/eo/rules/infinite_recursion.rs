//! `infinite-recursion` in EO: evaluating an attribute always needs that same attribute again.

use super::{chain, evaluated};
use crate::diagnostic::{Finding, LoopKind, Rule};
use crate::eo::calls::{AttributeLoop, Program};
use crate::eo::eval::{EndlessLoop, Kind, Trigger};

pub fn of_evaluation(program: &Program<'_>, found: &EndlessLoop) -> Finding {
    let message = |first: &str, chain: &str| match found.trigger {
        _ if found.kind != Kind::Recursion => evaluated::never_returns(found, first, chain),
        Trigger::Always => format!("Evaluating \"{first}\" always needs itself again: {chain}"),
        Trigger::OnceEntered => {
            format!("Once \"{first}\" calls itself here, it can never stop: {chain}")
        }
        _ => evaluated::never_returns(found, first, chain),
    };
    evaluated::finding(program, Rule::InfiniteRecursion, found, message)
}

/// For a loop that the text alone shows.
pub fn of_needs(program: &Program<'_>, steps: &AttributeLoop) -> Finding {
    let code = program.code;
    let has_function =
        steps.iter().filter_map(|step| code.formation(step.0)).any(|it| code[it].voids > 0);
    let help = if has_function {
        "No condition stands between one call and the next. Add a base case: an `if` with a \
         branch that makes no such call."
    } else {
        "Nothing on this loop has a value until the next one does. Define one of them without \
         the others, or rename the one that hides the object you meant."
    };
    let message = |first: &str, chain: &str| {
        format!("Evaluating \"{first}\" always needs itself again: {chain}")
    };
    let finding = chain::of_attributes(program, Rule::InfiniteRecursion, steps, |_| false, message);
    let finding = Finding { loop_kind: LoopKind::Needs, ..finding };
    let location = finding.location;
    finding.with_label(location, "evaluating this never ends").with_help(help)
}
