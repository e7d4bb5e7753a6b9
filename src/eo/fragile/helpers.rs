//! The functions to which a method hands its `self`. Their calls count as the method's own.

use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Program};
use crate::eo::syntax::{Kind, NodeId, ObjectId};

/// How many helpers are followed from one place, the nearest first.
const MAX_HELPERS: usize = 16;

/// The function that `node` applies to a void attribute. A method of an object is none, since it can
/// be redefined, and neither is an object that has methods.
pub fn applied_at(program: &Program<'_>, node: NodeId) -> Option<ObjectId> {
    let tree = &program.tree;
    let Kind::Application(application) = tree[node].kind else { return None };
    let Meaning::Object(helper) = program.meaning(tree[application].head) else { return None };
    let is_top_level = tree[helper].parent.is_some_and(|it| tree[it].parent.is_none());
    let is_void = |&it: &NodeId| matches!(program.unwrapped(it), Meaning::Void(_));
    let is_method = |it| super::decorator::method(program, it).is_some();
    let is_helper = (is_top_level || !tree.is_method(helper))
        && tree.arguments(application).iter().any(is_void)
        && !tree[helper].attributes().any(is_method);
    is_helper.then_some(helper)
}

/// `object`, its helpers, theirs, and so on.
pub fn with_helpers(program: &Program<'_>, object: ObjectId) -> Vec<ObjectId> {
    let (mut found, mut next) = (vec![object], 0);
    while let Some(&user) = found.get(next) {
        for helper in program.tree[user].inner_nodes().filter_map(|node| applied_at(program, node))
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
pub fn names_taken(program: &Program<'_>, helper: ObjectId) -> Vec<Name> {
    let taken = |node: NodeId| match program.tree[node].kind {
        Kind::Dispatch { receiver, name } => {
            program.unwrapped(receiver).is_from_argument().then_some(name)
        }
        _ => None,
    };
    let all =
        with_helpers(program, helper).into_iter().flat_map(|it| program.tree[it].inner_nodes());
    let mut names: Vec<_> = all.filter_map(taken).collect();
    names.sort_unstable();
    names.dedup();
    names
}
