//! Finds where a decorator's methods mention the state of an object that it decorates.

use rustc_hash::FxHashSet;

use crate::eo::calls::{Meaning, Program, Source};
use crate::eo::inherit::{self, Lineage};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

/// Through how many dots, locals and wrappers a path is followed back to `self`.
const MAX_PARTS: usize = 64;

pub struct StateAccess {
    pub method: FormationId,
    /// From `base` to the state.
    pub path: Vec<Name>,
    pub base: FormationId,
    pub state: AttributeId,
    /// Each place in the method that spells it.
    pub mentions: Vec<NodeId>,
}

/// A path from the object that has `method`.
struct Mention {
    decorator: FormationId,
    method: FormationId,
    path: Vec<Name>,
    node: NodeId,
}

/// One for each method and each state that it mentions.
pub fn state_accesses(program: &Program<'_>) -> Vec<StateAccess> {
    let mentions = mentions(program);
    let mut decorators: Vec<_> = mentions.iter().map(|mention| mention.decorator).collect();
    decorators.dedup();
    let mut found = Vec::new();
    for lineage in inherit::lineages(program, &decorators) {
        let own = &mentions[mentions.partition_point(|it| it.decorator < lineage.decorator())..];
        let own = own.iter().take_while(|it| it.decorator == lineage.decorator());
        found.extend(own.filter_map(|mention| access(program, &lineage, mention)));
    }
    merged(found)
}

/// The paths in decorators' methods that end in the name of some state, sorted by decorator.
fn mentions(program: &Program<'_>) -> Vec<Mention> {
    let code = program.code;
    let named = code.attribute_ids().filter(|&id| code[id].name != Name::DECORATEE);
    let is_passed = code.arguments.iter().any(|&argument| program.makes_state(argument));
    let may_be_state = |&id: &AttributeId| match code[id].is_void() {
        true => is_passed && !code.is_method(code[id].owner),
        false => program.is_state(id),
    };
    let names: FxHashSet<_> = named.filter(may_be_state).map(|id| code[id].name).collect();
    let names_state = |&node: &NodeId| match code[node].op {
        Op::Dispatch { name, .. } | Op::Name(name) | Op::Runtime(name) => names.contains(&name),
        _ => false,
    };
    let nodes = code.node_ids().take_while(|_| !names.is_empty()).filter(names_state);
    let mut mentions: Vec<_> = nodes.filter_map(|node| mention(program, node)).collect();
    mentions.retain(|mention| code[mention.decorator].decoratee.is_some());
    mentions.sort_by_key(|mention| mention.decorator);
    mentions
}

fn mention(program: &Program<'_>, node: NodeId) -> Option<Mention> {
    let code = program.code;
    let mut method = code.ancestors(code.formation_around(node)?).find(|&it| code.is_method(it))?;
    let (mut path, mut parts) = (Vec::new(), std::iter::repeat_n((), MAX_PARTS));
    let mut part = node;
    loop {
        parts.next()?;
        part = match seen_from(program, method, code.bare(part)) {
            Op::Dispatch { receiver, name, .. } => {
                path.push(name);
                receiver
            }
            Op::Attribute(id) if code.method_of_self(id).is_some() => {
                break method = code[id].owner;
            }
            Op::Attribute(id) if Some(code[id].owner) == code[method].parent => {
                break path.push(code[id].name);
            }
            Op::Attribute(id) if code[method].contains(code[id].value) => code[id].value,
            Op::Scope(object, _) if Some(object) == code[method].parent => break,
            // A wrapper hands on each name that it lacks. j2eo wraps each expression in one.
            Op::Formation(wrapper) | Op::Scope(wrapper, _)
                if semantics::own(program.code, wrapper, *path.last()?).is_none()
                    && code[method].contains(code[wrapper].node) =>
            {
                code[wrapper].decoratee?
            }
            Op::Application(copy) if program.meaning(part).object().is_some() => code[copy].head,
            // It writes an inherited field without its `this`.
            Op::Name(name) | Op::Runtime(name) => break path.push(name),
            _ => return None,
        };
    }
    path.reverse();
    Some(Mention { decorator: code[method].parent?, method, path, node })
}

/// The kind of `node`. A dispatch that takes a `self` or a local of `method` counts as its name.
fn seen_from(program: &Program<'_>, method: FormationId, node: NodeId) -> Op {
    let code = program.code;
    match (code[node].op, program.resolved(node).source) {
        (Op::Dispatch { .. }, Source::Attribute(id)) => {
            let is_in_scope = match code.method_of_self(id).is_some() {
                true => code[code[id].owner].contains(node),
                false => code[method].contains(code[id].value),
            };
            if is_in_scope { Op::Attribute(id) } else { code[node].op }
        }
        (kind, _) => kind,
    }
}

fn access(program: &Program<'_>, lineage: &Lineage, mention: &Mention) -> Option<StateAccess> {
    let code = program.code;
    let (mut path, mut start) = (&mention.path[..], 0);
    let (level, mut state) = loop {
        let (level, attribute) = lineage.find(program, *path.first()?, start)?;
        if !is_decoratee(program, attribute) {
            break (level, attribute);
        }
        (path, start) = (&path[1..], level + 1);
    };
    // The expressions that make the objects on the way to the state.
    let mut makers: Vec<_> = lineage.applications.clone();
    makers.extend(lineage.objects[..level].iter().filter_map(|&it| code[it].decoratee));
    for &name in &path[1..] {
        makers.push(code[state].value);
        let holder = program.meaning(code[state].value).object()?;
        state = program.find(holder, name).found()?;
    }
    (level > 0 && (program.is_state(state) || is_given_state(program, state, &makers))).then(|| {
        StateAccess {
            method: mention.method,
            path: path.to_vec(),
            base: lineage.objects[level],
            state,
            mentions: vec![mention.node],
        }
    })
}

/// Whether `void` is given state: by the last of `makers` that applies its object, or else by every
/// application in the files.
fn is_given_state(program: &Program<'_>, void: AttributeId, makers: &[NodeId]) -> bool {
    let code = program.code;
    let mut pending = vec![void];
    for _ in 0..MAX_PARTS {
        let Some(void) = pending.pop() else { return true };
        let owner = code[void].owner;
        let maker = makers.iter().rev().find_map(|&it| match code[program.unaliased(it)].op {
            Op::Application(it) if program.objects(code[it].head) == [owner] => Some(it),
            _ => None,
        });
        let others = program.applications_of(owner).take_while(|_| maker.is_none());
        let mut applications = maker.into_iter().chain(others).peekable();
        if !code[void].is_void() || applications.peek().is_none() {
            return false;
        }
        for application in applications {
            // A copy may have some arguments already, which shifts the rest.
            let is_first = program.meaning(code[application].head) == Meaning::Object(owner);
            let mut bindings = semantics::bindings(code, application, owner, |_| true).into_iter();
            let Some((_, argument)) = bindings.find(|it| is_first && it.0 == void) else {
                return false;
            };
            match program.meaning(argument) {
                Meaning::Void(outer) => pending.push(outer),
                _ if program.makes_state(argument) => {}
                _ => return false,
            }
        }
    }
    false
}

/// Whether `attribute` is its object's `@`, or another name for that.
fn is_decoratee(program: &Program<'_>, attribute: AttributeId) -> bool {
    let code = program.code;
    let Some(decoratee) = code[code[attribute].owner].decoratee else { return false };
    match code[attribute].name {
        Name::DECORATEE => true,
        _ if program.resolved(decoratee).source == Source::Attribute(attribute) => true,
        Name::SUPER => program.meaning(code[attribute].value) == program.meaning(decoratee),
        _ => false,
    }
}

/// Joins the accesses of one method to one path. The first lineage names the base.
fn merged(mut accesses: Vec<StateAccess>) -> Vec<StateAccess> {
    accesses
        .sort_by(|a, b| (a.method, &a.path, &a.mentions).cmp(&(b.method, &b.path, &b.mentions)));
    accesses.dedup_by(|next, first| {
        let is_same = (next.method, &next.path) == (first.method, &first.path);
        if is_same && first.mentions.last() != next.mentions.last() {
            first.mentions.append(&mut next.mentions);
        }
        is_same
    });
    accesses.sort_by_key(|access| access.mentions[0]);
    accesses
}
