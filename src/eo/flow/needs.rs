//! What evaluating an expression always needs.
//!
//! EO is lazy, so an expression needs only what is listed here. When in doubt it needs nothing.
//! This finds loops where the evaluator does not start: in methods and in objects without a name.

use rustc_hash::FxHashSet;

use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Operation, Program, Source, is_comparison_or_arithmetic};
use crate::eo::syntax::{ApplicationId, Body, Kind, NodeId, ObjectId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Always,
    /// One of the two branches of an `if`.
    Branch,
}

/// How many nodes a search for a doubt visits, before it takes the doubt as found.
const MAX_SEARCH: usize = 500;

/// Gives all that `node` may always need. It is cheap, and [`certain`] keeps only some of it.
#[inline]
pub fn possible(program: &Program<'_>, node: NodeId, mut need: impl FnMut(NodeId)) {
    let tree = &program.tree;
    match tree[node].kind {
        Kind::Formation(object)
            if tree[object].body == Body::Atom || program.is_in_decoration_cycle(object) => {}
        Kind::Formation(object) => tree[object].decoratee.into_iter().for_each(need),
        Kind::Labelled { value, .. } | Kind::Marked { value, .. } => need(value),
        Kind::Dispatch { receiver, .. } => need(referent(program, node).unwrap_or(receiver)),
        Kind::Application(application) => {
            need(tree[application].head);
            match program.operation(application) {
                Operation::If { condition, then, otherwise } => {
                    [condition, then, otherwise].into_iter().for_each(need)
                }
                Operation::Seq(steps) => steps.iter().copied().for_each(need),
                Operation::Builtin { receiver, name, arguments: &[operand] }
                    if is_comparison_or_arithmetic(name)
                        && program.meaning(receiver) == Meaning::Number =>
                {
                    need(operand);
                }
                _ => {}
            }
        }
        _ => referent(program, node).into_iter().for_each(need),
    }
}

/// What `node` always needs, or at least all of it that `matters`.
pub fn certain(
    program: &Program<'_>,
    node: NodeId,
    matters: impl Fn(NodeId) -> bool,
    constant_truth: impl FnOnce(NodeId) -> Option<bool>,
) -> Vec<(NodeId, Need)> {
    let mut needed = Vec::new();
    possible(program, node, |part| needed.push(part));
    match program.tree[node].kind {
        // Looking for an attribute that no object has goes all the way down the receiver.
        Kind::Dispatch { receiver, name } if referent(program, node).is_none() => {
            let is_missing = matches!(program.meaning(node), Meaning::Undefined(_));
            if is_missing
                || program.resolved(node).source == Source::Unsure
                    && may_be_found(program, receiver, name)
            {
                needed.clear();
            }
        }
        Kind::Application(application) => match program.operation(application) {
            Operation::If { condition, then, otherwise } => {
                return of_if(program, application, condition, [then, otherwise], constant_truth);
            }
            Operation::Seq(_) => {
                let last = needed.iter().rposition(|&step| matters(step)).unwrap_or(0);
                let may_leave =
                    |&step: &NodeId| is_handed_in(program, step) || may_jump(program, step);
                needed.truncate(1 + needed[..last].iter().position(may_leave).unwrap_or(last));
            }
            Operation::Builtin { receiver, .. }
                if needed.len() > 1 && may_jump(program, receiver) =>
            {
                needed.truncate(1)
            }
            _ => {}
        },
        _ => {}
    }
    needed.into_iter().map(|part| (part, Need::Always)).collect()
}

fn of_if(
    program: &Program<'_>,
    application: ApplicationId,
    condition: NodeId,
    [then, otherwise]: [NodeId; 2],
    constant_truth: impl FnOnce(NodeId) -> Option<bool>,
) -> Vec<(NodeId, Need)> {
    let head = program.tree[application].head;
    let mut needed = vec![(head, Need::Always)];
    let is_dispatch = matches!(program.tree[program.tree.bare(head)].kind, Kind::Dispatch { .. });
    if is_dispatch && program.may_have(condition, Name::IF) {
        return needed;
    }
    needed.push((condition, Need::Always));
    let truth =
        if is_evidently_open(program, condition) { None } else { constant_truth(condition) };
    match truth {
        Some(outcome) => needed.push((if outcome { then } else { otherwise }, Need::Always)),
        None if may_jump(program, condition) => {}
        None => needed.extend([(then, Need::Branch), (otherwise, Need::Branch)]),
    }
    needed
}

/// The expression that a name stands for.
#[inline(always)]
pub fn referent(program: &Program<'_>, node: NodeId) -> Option<NodeId> {
    let tree = &program.tree;
    match tree[node].kind {
        Kind::Scope(object) => Some(tree[object].node),
        Kind::Attribute(attribute) => Some(tree[attribute].value),
        Kind::Dispatch { .. }
            if let Source::Attribute(attribute) = program.resolved(node).source =>
        {
            Some(tree[attribute].value)
        }
        _ => None,
    }
}

/// Whether `visit` accepts any node that it leads to from `start`, or there are too many to tell.
fn search(start: NodeId, mut visit: impl FnMut(NodeId, &mut Vec<NodeId>) -> bool) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![start];
    while let Some(node) = pending.pop() {
        if seen.insert(node)
            && (seen.len() + pending.len() > MAX_SEARCH || visit(node, &mut pending))
        {
            return true;
        }
    }
    false
}

/// Whether `condition` is an argument or compares one. Most do, and need no evaluation.
fn is_evidently_open(program: &Program<'_>, condition: NodeId) -> bool {
    let is_given =
        |node| matches!(program.meaning(node), Meaning::Void(_) | Meaning::Member { .. });
    match program.tree[condition].kind {
        Kind::Application(application) => matches!(
            program.operation(application),
            Operation::Builtin { receiver, name, arguments: &[operand] }
                if is_comparison_or_arithmetic(name) && (is_given(receiver) || is_given(operand))
        ),
        _ => is_given(condition),
    }
}

/// Whether looking for `name` may stop before it has gone all the way down `receiver`.
fn may_be_found(program: &Program<'_>, receiver: NodeId, name: Name) -> bool {
    let may_have_it = |object: ObjectId| {
        program.tree[object].body != Body::Complete || program.own_attribute(object, name).is_some()
    };
    matches!(name, Name::PARENT | Name::HOME | Name::VERTEX | Name::OWN)
        || program.may_be(receiver, may_have_it)
}

/// Whether evaluating `step` may fail on purpose or jump away, so that nothing after it runs.
fn may_jump(program: &Program<'_>, step: NodeId) -> bool {
    let tree = &program.tree;
    search(step, |node, pending| {
        pending.extend(referent(program, node));
        match tree[node].kind {
            Kind::Formation(object) => pending.extend(tree[object].decoratee),
            Kind::Dispatch { receiver, .. } => pending.push(receiver),
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => pending.push(value),
            Kind::Application(application) => {
                pending.push(tree[application].head);
                pending.extend(tree.arguments(application));
                return match program.operation(application) {
                    Operation::If { then, otherwise, .. } => {
                        is_handed_in(program, then) || is_handed_in(program, otherwise)
                    }
                    Operation::Seq(steps) => {
                        steps.iter().copied().any(|it| is_handed_in(program, it))
                    }
                    _ => is_handed_in(program, tree[application].head),
                };
            }
            _ => {}
        }
        program.is_jump(node)
    })
}

/// What a caller handed in may be a jump too.
fn is_handed_in(program: &Program<'_>, node: NodeId) -> bool {
    matches!(program.meaning(node), Meaning::Void(_))
}
