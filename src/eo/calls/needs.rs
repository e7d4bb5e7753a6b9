//! What evaluating an expression needs. EO is lazy, so it needs only what is listed here.
//!
//! This is the one relation behind every question about what can run. Its cycles of [`certain`] needs
//! never end, [`walk`] follows it inside one formation, and [`with_arguments`] shows each recursion.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::flows::Flow;
use super::{Meaning, Operation, Program, SHORT_WALK, Source};
use crate::eo::link::core;
use crate::eo::lower::{ApplicationId, Body, FormationId, NodeId, Op, Sign};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selection};

/// From the surest to the least sure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Always,
    /// One of the two branches of an `if`.
    Branch,
    Maybe,
}

/// How many nodes a search for a jump visits, before it takes one as found.
const MAX_SEARCH: usize = 500;

/// Gives all that `node` needs as it is written. An argument counts where it is applied.
#[inline]
pub fn as_written(program: &Program<'_>, node: NodeId, mut need: impl FnMut(NodeId, Need)) {
    let code = program.code;
    let mut all = |nodes: &[NodeId], strength| nodes.iter().for_each(|&it| need(it, strength));
    match (code[node].op, referent(program, node)) {
        (Op::Formation(it), _)
            if code[it].body == Body::Atom || program.is_in_decoration_cycle(it) => {}
        (Op::Formation(object), _) => all(code[object].decoratee.as_slice(), Need::Always),
        (Op::Marked { value: part, .. } | Op::Dispatch { receiver: part, .. }, None) => {
            all(&[part], Need::Always)
        }
        (Op::Dispatch { receiver, .. }, Some(value)) => {
            all(&[value], Need::Always);
            // Taking an object's own attribute leaves its `@` alone.
            if !matches!(program.resolved(node).source, Source::Attribute(it) if program.meaning(receiver) == Meaning::Object(code[it].owner))
            {
                all(&[receiver], Need::Maybe);
            }
        }
        (Op::Application(application), _) => {
            all(&[code[application].head], Need::Always);
            match program.operation(application) {
                Operation::If { condition, then, otherwise } => {
                    all(&[condition], Need::Always);
                    all(&[then, otherwise], Need::Branch);
                }
                Operation::Seq(steps) => all(steps, Need::Always),
                Operation::Builtin { receiver, name, arguments: operand @ [_] }
                    if name.is_operator() && program.meaning(receiver) == Meaning::Number =>
                {
                    all(operand, Need::Always);
                }
                _ => all(code.arguments(application), Need::Maybe),
            }
        }
        (_, value) => all(value.as_slice(), Need::Always),
    }
}

/// Gives all that `node` may always need. It is cheap, and [`certain`] keeps only some of it.
#[inline]
pub fn possible(program: &Program<'_>, node: NodeId, mut need: impl FnMut(NodeId)) {
    as_written(program, node, |needed, strength| {
        if strength != Need::Maybe {
            need(needed);
        }
    });
}

/// Visits what evaluating `body` can reach inside it. `visit` may add more, and tells whether to go on.
pub fn walk(
    program: &Program<'_>,
    body: FormationId,
    mut visit: impl FnMut(NodeId, &mut Vec<NodeId>) -> bool,
) {
    let body = &program.code[body];
    let mut is_visited: SmallVec<[_; 128]> =
        smallvec![false; body.node.index() - body.first.index() + 1];
    let mut pending = Vec::with_capacity(32);
    pending.push(body.node);
    while let Some(node) = pending.pop() {
        if body.contains(node)
            && !std::mem::replace(&mut is_visited[node.index() - body.first.index()], true)
            && visit(node, &mut pending)
        {
            as_written(program, node, |needed, _| pending.push(needed));
        }
    }
}

/// A loop through a node that its needs do not show, from the least likely.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unseen {
    InLibrary,
    /// Through an object that is not followed.
    Possible,
    While,
}

/// Gives all that `node` may need, whatever its formation is given.
pub fn with_arguments(
    program: &Program<'_>,
    node: NodeId,
    mut need: impl FnMut(NodeId),
) -> Option<Unseen> {
    let code = program.code;
    as_written(program, node, |needed, _| need(needed));
    let is_closed = match code[node].op {
        Op::Runtime(Name::WHILE) => return Some(Unseen::While),
        // `decoration-cycle` speaks for those in the checked files.
        Op::Formation(object) => {
            !program.is_in_decoration_cycle(object) || program.is_checked(node)
        }
        Op::Runtime(Name::CAGE) => {
            program.flows().written_to(node).iter().copied().for_each(need);
            !program.flows().is_open(code, node)
        }
        Op::Runtime(name) => {
            program.runtime_global(name).into_iter().for_each(|source| need(code[source].value));
            true
        }
        Op::Scope(_, Sign::Parent)
            if let Some(own) = code.formation_around(node)
                && semantics::may_change_parent(code, own) =>
        {
            program.flows().objects(code, node).for_each(|parent| need(code[parent].node));
            !is_adopted(program, node)
        }
        Op::Dispatch { name, .. } if is_operator_of_the_core(program, name) => return None,
        Op::Application(application)
            if code
                .dispatch(code[application].head)
                .is_some_and(|it| is_operator_of_the_core(program, it.1)) =>
        {
            taken_by_the_runtime(program, application, need);
            return None;
        }
        Op::Dispatch { receiver, name, .. } => {
            program.possible_attributes(node).for_each(|attribute| need(code[attribute].value));
            taken_from_outside(program, receiver, name, need);
            !(program.flows().is_open(code, receiver)
                || program.flows().is_open(code, node)
                || is_adopted(program, receiver))
        }
        Op::Application(application) => {
            let run = program.flows().run_by(program, application);
            run.iter()
                .flat_map(|&it| program.flows().objects(code, it))
                .for_each(|it| need(code[it].node));
            taken_by_the_runtime(program, application, need);
            !run.iter().any(|&it| program.flows().is_open(code, it))
        }
        _ => true,
    };
    if is_closed {
        may_be_in_library(program, node).then_some(Unseen::InLibrary)
    } else {
        Some(Unseen::Possible)
    }
}

/// Such an operator only evaluates its operands, whatever they are, so it takes no flows.
fn is_operator_of_the_core(program: &Program<'_>, name: Name) -> bool {
    name.is_operator() && core::defines(name) && program.attributes_named(name).is_empty()
}

/// What the core has too is known to end.
fn may_be_in_library(program: &Program<'_>, node: NodeId) -> bool {
    program.has_library()
        && match program.code[node].op {
            Op::External | Op::Name(_) => true,
            Op::Runtime(name) => !core::defines(name),
            Op::Dispatch { receiver, name, .. } => {
                !core::defines(name)
                    && program.flows().may_be(program.code, receiver, Flow::Outside)
            }
            _ => false,
        }
}

/// Whether `node` is a `^` that may be the very `if` or `while` which is evaluating it.
fn is_adopted(program: &Program<'_>, node: NodeId) -> bool {
    matches!(program.code[node].op, Op::Scope(_, Sign::Parent))
        && program
            .code
            .formation_around(node)
            .is_some_and(|own| semantics::is_adoptable(program.code, own))
}

/// A caller outside the files may pass any top-level object, and the runtime may give any of its own.
fn taken_from_outside(
    program: &Program<'_>,
    receiver: NodeId,
    name: Name,
    mut need: impl FnMut(NodeId),
) {
    let (code, is_given) = (program.code, program.depends_on_arguments(receiver));
    let is_outside = program.flows().may_be(code, receiver, Flow::Outside);
    for attribute in program.attributes_named(name).iter().take(SHORT_WALK).map(|&it| &code[it]) {
        if is_given && code[attribute.owner].parent.is_some_and(|it| code[it].is_file())
            || is_outside && program.file(attribute.value).is_in_runtime
        {
            need(attribute.value);
        }
    }
}

/// The runtime asks what it is given for `as-bytes`, `eq` and the like.
fn taken_by_the_runtime(
    program: &Program<'_>,
    application: ApplicationId,
    mut need: impl FnMut(NodeId),
) {
    let (code, names) = (program.code, program.names_taken_by_the_core());
    let is_literal = |&it: &NodeId| matches!(code[it].op, Op::Literal(_));
    if names.is_empty()
        || code.arguments(application).iter().all(is_literal)
        || !program.flows().may_be(code, code[application].head, Flow::Outside)
    {
        return;
    }
    for given in
        code.arguments(application).iter().flat_map(|&it| program.flows().objects(code, it))
    {
        let taken = names.iter().filter_map(|&it| program.find(given, it).found());
        taken.for_each(|it| need(code[it].value));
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
    match program.code[node].op {
        // Looking for an attribute that no object has goes all the way down the receiver.
        Op::Dispatch { receiver, name, .. } if referent(program, node).is_none() => {
            let is_missing = matches!(program.meaning(node), Meaning::Undefined(_));
            if is_missing
                || program.resolved(node).source == Source::Unsure
                    && may_be_found(program, receiver, name)
            {
                needed.clear();
            }
        }
        Op::Application(application) => match program.operation(application) {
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
    let head = program.code[application].head;
    let mut needed = vec![(head, Need::Always)];
    let is_dispatch = matches!(program.code[program.code.bare(head)].op, Op::Dispatch { .. });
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
    let code = program.code;
    match code[node].op {
        Op::Scope(object, _) => Some(code[object].node),
        Op::Attribute(attribute) => Some(code[attribute].value),
        Op::Dispatch { .. } if let Source::Attribute(attribute) = program.resolved(node).source => {
            Some(code[attribute].value)
        }
        _ => None,
    }
}

/// Whether `condition` is an argument or compares one. Most do, and need no evaluation.
fn is_evidently_open(program: &Program<'_>, condition: NodeId) -> bool {
    let is_given =
        |node| matches!(program.meaning(node), Meaning::Void(_) | Meaning::Member { .. });
    match program.code[condition].op {
        Op::Application(application) => matches!(
            program.operation(application),
            Operation::Builtin { receiver, name, arguments: &[operand] }
                if name.is_operator() && (is_given(receiver) || is_given(operand))
        ),
        _ => is_given(condition),
    }
}

/// Whether looking for `name` may stop before it has gone all the way down `receiver`.
fn may_be_found(program: &Program<'_>, receiver: NodeId, name: Name) -> bool {
    let may_have_it = |object: FormationId| {
        let selection = semantics::select(program.code, object, name.into());
        !program.code[object].is_complete()
            || !matches!(selection, Selection::Inherited(_) | Selection::Missing)
    };
    matches!(name, Name::PARENT | Name::HOME | Name::VERTEX | Name::OWN)
        || program.may_be([receiver], may_have_it)
}

/// Whether evaluating `step` may fail on purpose or jump away, so that nothing after it runs.
fn may_jump(program: &Program<'_>, step: NodeId) -> bool {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![step]);
    while let Some(node) = pending.pop() {
        if !seen.insert(node) {
            continue;
        }
        let jumps = match program.code[node].op {
            Op::Application(application) => match program.operation(application) {
                Operation::If { then, otherwise, .. } => {
                    is_handed_in(program, then) || is_handed_in(program, otherwise)
                }
                Operation::Seq(steps) => steps.iter().any(|&it| is_handed_in(program, it)),
                _ => is_handed_in(program, program.code[application].head),
            },
            _ => program.is_jump(node),
        };
        if jumps || seen.len() + pending.len() > MAX_SEARCH {
            return true;
        }
        as_written(program, node, |needed, _| pending.push(needed));
    }
    false
}

/// What a caller handed in may be a jump too.
fn is_handed_in(program: &Program<'_>, node: NodeId) -> bool {
    matches!(program.meaning(node), Meaning::Void(_))
}
