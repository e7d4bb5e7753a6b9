//! `mutual-recursion`: a loop of method calls spans methods defined in two or more objects.

use super::chain;
use crate::diagnostic::{Finding, Rule, Severity, spell_loop};
use crate::eo::calls::Program;
use crate::eo::inherit::{MethodLoop, Verdict};

/// More would bury the calls.
const SHOWN_CONDITIONS: usize = 3;

pub fn finding(program: &Program<'_>, found: &MethodLoop) -> Finding {
    let (severity, outcome, conditions, remark) = match &found.verdict {
        Verdict::Conditional(conditions) => (
            Severity::Warning,
            "may never return",
            &conditions[..],
            "this condition can leave the loop",
        ),
        Verdict::Ends(conditions) => {
            (Severity::Note, "ends", &conditions[..], "this condition ends the loop")
        }
        Verdict::Entered(_, conditions) => {
            (Severity::Error, "never returns", &conditions[..], "this never leaves the loop")
        }
        Verdict::Certain | Verdict::Detour(_) | Verdict::Impossible => {
            (Severity::Error, "never returns", &[][..], "")
        }
    };
    let mut finding = chain::of_methods(program, Rule::MutualRecursion, found, |object, chain| {
        format!("\"{object}\" closes a loop of calls that {outcome}: {chain}")
    });
    finding.severity = severity;
    if let Verdict::Entered(witness, _) = &found.verdict {
        finding.witness.clone_from(witness);
    }
    let kind = if found.redefined.is_some() { "redefinition" } else { "method" };
    if let Some(application) = found.application {
        let remark = "the loop comes from these arguments";
        finding = finding.with_label(program.location(application), remark);
    }
    let location = program.location(program.code[found.closing.1].value);
    finding = finding.with_label(location, format!("this {kind} closes the loop"));
    for &condition in conditions.iter().take(SHOWN_CONDITIONS) {
        finding = finding.with_label(program.location(condition), remark);
    }
    let help = format!("{}\n{}", cause(program, found), advice(program, found));
    finding.with_help(help)
}

/// The path of the method `distance` steps after the closing one.
fn neighbour(program: &Program<'_>, found: &MethodLoop, distance: usize) -> String {
    program.path(found.steps[(found.closing.0 + distance) % found.steps.len()].0)
}

/// Why the loop exists only in this object.
fn cause(program: &Program<'_>, found: &MethodLoop) -> String {
    let object = chain::closer(program, found);
    let name = program.text(program.code[found.closing.1].name);
    let caller = neighbour(program, found, found.steps.len() - 1);
    match found.redefined {
        Some(redefined) => {
            let owner = program.path(program.code[redefined].owner);
            format!(
                "`{caller}` was written to call `{owner}.{name}`, but in `{object}` that call lands \
                 in the redefinition, which leads back to `{caller}`."
            )
        }
        None if found.changes_self => {
            let closing = neighbour(program, found, 0);
            format!("`{caller}` calls `{closing}`, which leads back to `{caller}`.")
        }
        None => format!(
            "`{caller}` calls `{name}`, and the `{name}` that `{object}` supplies leads back to \
             `{caller}`."
        ),
    }
}

fn advice(program: &Program<'_>, found: &MethodLoop) -> String {
    let (closing, next) = (neighbour(program, found, 0), neighbour(program, found, 1));
    let mut methods = found.steps.iter().map(|&(method, _)| method);
    let inherited = methods.find(|&method| program.code[method].parent != Some(found.object));
    let inherited = inherited.map_or("", |method| program.object_name(method));
    match &found.verdict {
        Verdict::Detour(steps) => format!(
            "No condition can leave the longer way round, {}. Write `{closing}` without calling `{next}`.",
            spell_loop(steps.iter().map(|&(method, _)| program.path(method)))
        ),
        Verdict::Ends(_) => {
            "Every trip brings it closer to its end, so it needs a change only if it is not meant."
                .to_owned()
        }
        Verdict::Conditional(_) | Verdict::Entered(..) => {
            format!(
                "Make every trip bring the condition closer to leaving, or write `{closing}` \
                 without calling `{next}`."
            )
        }
        Verdict::Certain | Verdict::Impossible if found.changes_self => {
            format!("Break the loop: write `{closing}` without calling `{next}`.")
        }
        Verdict::Certain | Verdict::Impossible => format!(
            "Break the loop: write `{closing}` without calling `{next}`, or redefine \
             `{inherited}` too."
        ),
    }
}
