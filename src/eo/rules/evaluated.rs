//! What the rules share that report a loop which evaluation has proved endless.

use super::advice::{self, Cause};
use super::chain;
use crate::diagnostic::{Finding, LoopKind, Rule};
use crate::eo::calls::Program;
use crate::eo::eval::{EndlessLoop, Kind};
use crate::eo::lower::{AttributeId, NodeId, Op};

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
    let is_innocent = |step: &_| only_uses_its_argument(program, step);
    let mut finding = chain::of_attributes(program, rule, &found.steps, is_innocent, &message);
    finding.anchor = (first.location != finding.location).then_some((first.location, first.object));
    finding.loop_kind = if found.kind == Kind::Recursion { LoopKind::Needs } else { LoopKind::Enters };
    finding.witness.clone_from(&found.witness);
    let cause = Cause::of(program, found);
    let exits = found.exits.iter().take(SHOWN_EXITS).map(|&it| (it, "this never leaves the loop".to_owned()));
    let entrance = found.entrance.map(|it| (it, "this call enters the loop".to_owned()));
    for (node, remark) in exits.chain(cause.culprit(program)).chain(entrance) {
        finding = finding.with_label(program.location(node), remark);
    }
    let lines = [Some(advice::course(program, found)), folded(found), Some(cause.advice(program, found))];
    finding.with_help(lines.into_iter().flatten().collect::<Vec<_>>().join("\n"))
}

/// The message of a loop that only some inputs enter.
pub fn never_returns(found: &EndlessLoop, first: &str, chain: &str) -> String {
    let subject = found.witness.as_ref().map_or(first, |witness| &witness.expression);
    match found.kind {
        Kind::Recursion => format!("`{subject}` never returns: {chain}"),
        Kind::While => format!("`{subject}` never returns: the `while` in \"{first}\" never ends"),
        Kind::Foreign => format!("`{subject}` never returns: \"{first}\" enters a loop that never ends"),
    }
}

fn folded(found: &EndlessLoop) -> Option<String> {
    let names: Vec<_> = found.folded.iter().take(SHOWN_OF_LIBRARY).map(|it| format!("`{it}`")).collect();
    let is_shown = found.kind == Kind::Recursion && !names.is_empty();
    is_shown.then(|| format!("Each trip passes through the library's {}.", names.join(", ")))
}

/// Whether the step goes on at one of its own void attributes. Then its caller chose where that leads.
fn only_uses_its_argument(program: &Program<'_>, &(step, site): &(AttributeId, NodeId)) -> bool {
    let code = program.code;
    let inner = |&node: &NodeId| match code[code.bare(node)].op {
        Op::Dispatch { receiver, .. } => Some(receiver),
        Op::Application(application) => Some(code[application].head),
        _ => None,
    };
    let root = std::iter::successors(Some(site), inner).last().unwrap_or(site);
    let is_own = |void: AttributeId| code[void].is_void() && Some(code[void].owner) == code.formation(step);
    matches!(code[root].op, Op::Attribute(it) if is_own(it))
}
