//! The functions to which a method hands its `self`. Their calls count as the method's own.

use crate::eo::calls::{Meaning, Program};
use crate::eo::lower::{FormationId, NodeId, Op};
use crate::eo::name::Name;

/// How many helpers are followed from one place, the nearest first.
const MAX_HELPERS: usize = 16;

/// The function that `node` applies to a void attribute. A method of an object is none, since it can
/// be redefined, and neither is an object that has methods.
pub fn applied_at(program: &Program<'_>, node: NodeId) -> Option<FormationId> {
    let code = program.code;
    let Op::Application(application) = code[node].op else { return None };
    let Meaning::Object(helper) = program.meaning(code[application].head) else { return None };
    let is_top_level = code[helper].parent.is_some_and(|it| code[it].parent.is_none());
    let is_void = |&it: &NodeId| matches!(program.unwrapped(it), Meaning::Void(_));
    let is_method = |it| super::decorator::method(program, it).is_some();
    let is_helper = (is_top_level || !code.is_method(helper))
        && code.arguments(application).iter().any(is_void)
        && !code[helper].attributes().any(is_method);
    is_helper.then_some(helper)
}

/// `object`, its helpers, theirs, and so on.
pub fn with_helpers(program: &Program<'_>, object: FormationId) -> Vec<FormationId> {
    let (mut found, mut next) = (vec![object], 0);
    while let Some(&user) = found.get(next) {
        for helper in program.code[user].inner_nodes().filter_map(|node| applied_at(program, node))
        {
            if found.len() <= MAX_HELPERS && !found.contains(&helper) {
                found.push(helper);
            }
        }
        next += 1;
    }
    found
}

/// The names that `helper` and its own helpers take from their arguments.
pub fn names_taken(program: &Program<'_>, helper: FormationId) -> Vec<Name> {
    let taken = |node: NodeId| match program.code[node].op {
        Op::Dispatch { receiver, name, .. } => {
            program.unwrapped(receiver).is_from_argument().then_some(name)
        }
        _ => None,
    };
    let all =
        with_helpers(program, helper).into_iter().flat_map(|it| program.code[it].inner_nodes());
    let mut names: Vec<_> = all.filter_map(taken).collect();
    names.sort_unstable();
    names.dedup();
    names
}
