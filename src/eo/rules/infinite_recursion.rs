//! `infinite-recursion` in EO: evaluating an attribute always needs that same attribute again.

use super::chain;
use crate::diagnostic::{Finding, LoopKind, Rule};
use crate::eo::flow::AttributeLoop;
use crate::eo::refine::Program;
use crate::eo::syntax::Kind;

pub fn finding(program: &Program<'_>, steps: &AttributeLoop) -> Finding {
    let tree = &program.tree;
    let has_function = steps.iter().any(|&(attribute, _)| match tree[tree[attribute].value].kind {
        Kind::Formation(object) => tree.voids(object).next().is_some(),
        _ => false,
    });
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
    let finding = chain::of_attributes(program, Rule::InfiniteRecursion, steps, message);
    let finding = Finding { loop_kind: LoopKind::Needs, ..finding };
    let location = finding.location;
    finding.with_label(location, "evaluating this never ends").with_help(help)
}
