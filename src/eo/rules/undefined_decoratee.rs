//! `undefined-decoratee`: `@` is a name or dotted path, bare or applied, that is defined nowhere.

use rustc_hash::FxHashSet;

use super::similar;
use crate::diagnostic::{Finding, Rule};
use crate::eo::calls::{Meaning, Program};
use crate::eo::inherit::{Callee, Calls};
use crate::eo::lower::{FormationId, NodeId, Op};
use crate::eo::name::Name;

/// A longer path is cut short in the message.
const NAMED_PARTS: usize = 12;

pub fn check(program: &Program<'_>, calls: &Calls) -> Vec<Finding> {
    let code = program.code;
    // A missing `m` in `X.m self` is left to `undefined-method`.
    let missing = calls.all().iter().filter(|call| matches!(call.callee, Callee::Missing(..)));
    let missing_methods: FxHashSet<_> =
        missing.map(|call| without_arguments(program, call.node)).collect();
    let mut findings = Vec::new();
    for object in code.formation_ids() {
        let Some(decoratee) = code[object].decoratee else { continue };
        let Meaning::Undefined(origin) = program.meaning(decoratee) else { continue };
        let path = without_arguments(program, decoratee);
        let Some(name) = program.last_name(origin) else { continue };
        if is_certainly_missing(program, origin, name)
            && !missing_methods.contains(&origin)
            && !program.is_assert(origin)
            && !program.is_inherited_field(origin)
            && !program.is_supplied_by_a_decorator(origin)
            && let Some(spelled) = spelled_out(program, path)
        {
            let suggests = findings.len() < similar::MAX_SUGGESTIONS;
            findings.push(finding(program, object, (path, &spelled), (origin, name), suggests));
        }
    }
    findings
}

fn without_arguments(program: &Program<'_>, mut node: NodeId) -> NodeId {
    while let Op::Application(application) = program.code[program.code.bare(node)].op {
        node = program.code[application].head;
    }
    program.code.bare(node)
}

fn is_certainly_missing(program: &Program<'_>, origin: NodeId, name: Name) -> bool {
    let index = &program.world.index;
    let Op::Dispatch { receiver, .. } = program.code[origin].op else { return true };
    let is_on_file =
        program.objects(receiver).iter().any(|&object| program.code[object].parent.is_none());
    let is_global = index.is_runtime(name) || !index.named(name).is_empty();
    let is_position = program.text(name).starts_with('~');
    !(index.is_doubtful(name) || is_position || is_on_file && is_global)
}

/// `a.b.c`, if `node` is such a path.
fn spelled_out(program: &Program<'_>, mut node: NodeId) -> Option<String> {
    let mut parts = Vec::new();
    while let Op::Dispatch { receiver, name, .. } = program.code[node].op {
        parts.push(program.text(name));
        node = program.code.bare(receiver);
    }
    match program.code[node].op {
        Op::Name(_) | Op::Attribute(_) => parts.push(program.text(program.last_name(node)?)),
        Op::Scope(_, _) => parts.push(program.source_text(node)),
        _ => return None,
    }
    parts.reverse();
    if parts.len() > NAMED_PARTS {
        parts.splice(NAMED_PARTS.., ["…"]);
    }
    Some(parts.join("."))
}

fn finding(
    program: &Program<'_>,
    object: FormationId,
    (path, spelled): (NodeId, &str),
    (origin, name): (NodeId, Name),
    suggests: bool,
) -> Finding {
    let decorator = program.path(object);
    let message = format!(
        "Parent (or decoratee) object \"{spelled}\" of object \"{decorator}\" is specified, but \
         not defined in the program"
    );
    let text = program.text(name);
    let holder = match program.code[origin].op {
        Op::Dispatch { receiver, .. } => program.objects(receiver).first().copied(),
        _ => None,
    };
    let label = match holder.map(|holder| program.path(holder)) {
        Some(holder) if !holder.is_empty() => format!("`{holder}` has no attribute `{text}`"),
        _ => format!("`{text}` is defined nowhere"),
    };
    let suggestion = match holder {
        _ if !suggests => None,
        Some(holder) => similar::attribute(program, holder, name),
        None => similar::visible_name(program, origin, name),
    };
    let finding = Finding::new(Rule::UndefinedDecoratee, program.location(path), message)
        .with_label(program.location(origin), label);
    let finding = match (suggestion, holder) {
        (Some(similar), _) => finding.with_suggestion(program.name_span(origin), &similar),
        (None, Some(_)) => {
            finding.with_help(format!("Define `{text}` there, or correct the path."))
        }
        (None, None) => finding.with_help(format!(
            "Define `{text}`, import it with `+alias`, or name the folder that holds it with \
             `--library`."
        )),
    };
    Finding { object: Some(decorator), ..finding }
}
