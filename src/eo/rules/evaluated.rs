//! What the rules share that report a loop which evaluation has proved endless.

use super::advice::{self, Cause};
use super::chain;
use crate::diagnostic::{Finding, LoopKind, Rule};
use crate::eo::calls::Program;
use crate::eo::eval::{EndlessLoop, Kind};

/// More would bury the calls.
const SHOWN_EXITS: usize = 3;
const SHOWN_OF_LIBRARY: usize = 3;

/// `message` gets the path of the first step and the chain.
pub fn finding(
    program: &Program<'_>,
    rule: Rule,
    found: &EndlessLoop,
    message: impl Fn(&str, &str) -> String,
) -> Finding {
    let first = chain::of_attributes(program, rule, &found.steps, |_| false, &message);
    let is_innocent = |step| found.innocent.contains(&step);
    let mut finding = chain::of_attributes(program, rule, &found.steps, is_innocent, &message);
    finding.anchor = (first.location != finding.location).then_some((first.location, first.object));
    finding.loop_kind =
        if found.kind == Kind::Recursion { LoopKind::Needs } else { LoopKind::Enters };
    finding.witness.clone_from(&found.witness);
    let cause = Cause::of(program, found);
    let exits = found
        .exits
        .iter()
        .take(SHOWN_EXITS)
        .map(|&it| (it, "this never leaves the loop".to_owned()));
    let entrance = found.entrance.map(|it| (it, "this call enters the loop".to_owned()));
    let passed = found.passed.iter().take(SHOWN_EXITS).map(|&it| &program.code[it]);
    let passed = passed
        .map(|it| (it.value, format!("each trip passes through `{}`", program.text(it.name))));
    for (node, remark) in exits.chain(cause.culprit(program)).chain(passed).chain(entrance) {
        finding = finding.with_label(program.location(node), remark);
    }
    let lines =
        [Some(advice::course(program, found)), folded(found), Some(cause.advice(program, found))];
    finding.with_help(lines.into_iter().flatten().collect::<Vec<_>>().join("\n"))
}

/// The message of a loop that only some inputs enter.
pub fn never_returns(found: &EndlessLoop, first: &str, chain: &str) -> String {
    let subject = found.witness.as_ref().map_or(first, |witness| &witness.expression);
    match found.kind {
        Kind::Recursion => format!("`{subject}` never returns: {chain}"),
        Kind::While => format!("`{subject}` never returns: the `while` in \"{first}\" never ends"),
        Kind::Foreign => {
            format!("`{subject}` never returns: \"{first}\" enters a loop that never ends")
        }
    }
}

fn folded(found: &EndlessLoop) -> Option<String> {
    let names: Vec<_> =
        found.folded.iter().take(SHOWN_OF_LIBRARY).map(|it| format!("`{it}`")).collect();
    let is_shown = found.kind == Kind::Recursion && !names.is_empty();
    is_shown.then(|| format!("Each trip passes through the library's {}.", names.join(", ")))
}
