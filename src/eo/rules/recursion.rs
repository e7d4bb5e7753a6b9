//! `recursion` in EO: any loop of calls that no other selected rule reports.

use rustc_hash::FxHashSet;

use super::chain;
use super::duplicates::Duplicates;
use crate::base::graph::{CallEnds, LoopSearch};
use crate::diagnostic::{Analysis, Finding, LoopKind, Quota, Rule};
use crate::eo::calls::needs::Need;

use crate::eo::calls::{AttributeLoop, Program, function_calls};
use crate::eo::inherit::MethodLoop;

pub fn of_methods(program: &Program<'_>, found: &MethodLoop) -> Finding {
    chain::of_methods(program, Rule::Recursion, found, |object, chain| {
        format!("\"{object}\" has a loop of calls: {chain}")
    })
}

/// The loops among functions, less those that are `reported` already. It adds its own to those.
pub fn of_functions(
    program: &Program<'_>,
    reported: &mut Vec<AttributeLoop>,
    duplicates: &mut Duplicates<'_>,
    max_chains: usize,
) -> Analysis {
    let functions = &function_calls(program);
    let endless: FxHashSet<_> =
        reported.iter().flatten().map(|&(attribute, _)| attribute).collect();
    let caller = |call| functions[functions.caller(call)];
    let mut analysis = Analysis::default();
    let mut quota = Quota::new(max_chains);
    for calls in LoopSearch::new(functions, |_| true).loops(|_| true) {
        let steps: AttributeLoop =
            calls.iter().map(|&call| (caller(call), functions[call])).collect();
        if steps.iter().all(|(function, _)| endless.contains(function))
            || !duplicates.keep(steps.iter().map(|step| step.0), Need::Maybe)
        {
            continue;
        }
        let family = program.family(program.code[steps[0].0].owner);
        if quota.admits(family.location, steps.len()) {
            let message =
                |function: &str, chain: &str| format!("\"{function}\" is recursive: {chain}");
            let finding =
                chain::of_attributes(program, Rule::Recursion, &steps, |_| false, message);
            analysis.findings.push(Finding {
                family: Some(family),
                loop_kind: LoopKind::ObjectCalls,
                ..finding
            });
            reported.push(steps);
        } else {
            analysis.notices.push(family.notice(max_chains));
        }
    }
    analysis
}
