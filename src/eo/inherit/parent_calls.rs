//! Calls through `^`, in the releases where the `^` of an inherited attribute is the decorator.
//!
//! There every named formation is a method of the object around it, and `^` is its `self`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Call, Callee};
use crate::eo::calls::{Meaning, Program};
use crate::eo::lower::{Application, FormationId, NodeId, Op, Sign};
use crate::eo::name::Name;
use crate::eo::semantics;

/// How many local names may stand between a receiver and `^`.
const MAX_ALIASES: usize = 8;

/// Adds them to `calls`, the calls with `self`. Tells whether there are any.
pub fn add(program: &Program<'_>, calls: &mut Vec<Call>) -> bool {
    let code = program.code;
    let mut found: FxHashMap<_, _> =
        code.node_ids().filter_map(|node| Some((node, through_parent(program, node)?))).collect();
    if found.is_empty() {
        return false;
    }
    let others = code.node_ids().filter(|node| !found.contains_key(node));
    found
        .extend(others.filter_map(|node| Some((node, direct(program, node)?))).collect::<Vec<_>>());
    for &Application { node, head, .. } in &code.applications {
        found.entry(code.bare(head)).and_modify(|call| call.node = node);
    }
    let with_self: FxHashSet<_> = calls.iter().map(|call| (call.caller, call.node)).collect();
    let mut found: FxHashMap<_, _> = found
        .into_iter()
        .filter(|&(head, call)| match call.callee {
            _ if !program.objects(head).iter().any(|&callee| code.is_method(callee)) => true,
            Callee::Parent(..) if with_self.contains(&(call.caller, call.node)) => true,
            _ => passes_the_holder(program, call),
        })
        .map(|(_, call)| (call.node, call))
        .collect();
    // After `^.@.m self`, the `^` of `m` is not its `self`.
    let named: FxHashSet<_> = calls
        .iter()
        .filter(|call| !found.contains_key(&call.node))
        .filter_map(|call| call.callee.fixed())
        .collect();
    found.retain(|_, call| !named.contains(&call.caller));
    calls.retain(|call| call.callee.fixed().is_none() || !found.contains_key(&call.node));
    calls.extend(found.into_values());
    calls.sort_by_key(|call| call.node);
    true
}

/// `^.name`, or `^.^.name` one level further in.
#[inline]
fn through_parent(program: &Program<'_>, node: NodeId) -> Option<Call> {
    let Op::Dispatch { receiver, name, .. } = program.code[node].op else { return None };
    let Meaning::Object(holder) = program.meaning(receiver) else { return None };
    if !program.code[holder].contains(node) || !is_parent(program, receiver) {
        return None;
    }
    call(program, node, holder, name, Callee::Parent(holder, name))
}

/// A bare name, `&.name` or `holder.name`, inside a decorator.
fn direct(program: &Program<'_>, node: NodeId) -> Option<Call> {
    let code = program.code;
    let (holder, name) = match code[node].op {
        Op::Attribute(id) if !code[id].is_void() => (code[id].owner, code[id].name),
        Op::Dispatch { receiver, name, .. }
            if let Meaning::Object(it) = program.meaning(receiver) =>
        {
            (it, name)
        }
        _ => return None,
    };
    let is_decorator = !program.decoratees(holder).is_empty()
        || program.decoratee(holder).is_some_and(Meaning::is_from_argument);
    if !is_decorator || code.is_method(holder) || program.objects(node).is_empty() {
        return None;
    }
    call(program, node, holder, name, Callee::Direct(holder, name))
}

/// The call at `node`, if that is inside a named formation of `holder` in an old release.
fn call(
    program: &Program<'_>,
    node: NodeId,
    holder: FormationId,
    name: Name,
    callee: Callee,
) -> Option<Call> {
    let code = program.code;
    let is_special =
        matches!(name, Name::PARENT | Name::HOME | Name::VERTEX | Name::OWN | Name::DECORATEE);
    if is_special || code[holder].parent.is_none() || !semantics::is_rebound(code, holder) {
        return None;
    }
    let caller =
        code.ancestors(code.formation_around(node)?).find(|&it| code[it].parent == Some(holder))?;
    let binding = &code[code[caller].binding?];
    (binding.is_nameable() && binding.name != Name::DECORATEE).then_some(Call {
        caller,
        node,
        callee,
    })
}

/// Whether `node` ends in `^`, or is a local name for that.
fn is_parent(program: &Program<'_>, node: NodeId) -> bool {
    let code = program.code;
    let value = |&node: &NodeId| match code[node].op {
        Op::Attribute(alias) => Some(code.bare(code[alias].value)),
        _ => None,
    };
    std::iter::successors(Some(code.bare(node)), value).take(MAX_ALIASES).any(|node| {
        match code[node].op {
            Op::Scope(_, sign) => sign == Sign::Parent,
            op => matches!(op, Op::Dispatch { name: Name::PARENT, .. }),
        }
    })
}

/// Whether a call of a method gives it the same object as `self` and as `^`: `^.m ^`.
fn passes_the_holder(program: &Program<'_>, call: Call) -> bool {
    let Op::Application(application) = program.code[call.node].op else { return false };
    let holder = program.code[call.caller].parent.map(Meaning::Object);
    program.code.arguments(application).first().map(|&first| program.meaning(first)) == holder
}
