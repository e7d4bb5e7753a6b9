//! Finds where a decorator's methods mention the state of an object that it decorates.

use rustc_hash::FxHashSet;

use crate::eo::inherit::{self, Lineage};
use crate::eo::name::Name;
use crate::eo::refine::{Lookup, Meaning, Program, Source};
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

/// Through how many dots, locals and wrappers a path is followed back to `self`.
const MAX_PARTS: usize = 64;

pub struct StateAccess {
    pub method: ObjectId,
    /// From `base` to the state.
    pub path: Vec<Name>,
    pub base: ObjectId,
    pub state: AttributeId,
    /// Each place in the method that spells it.
    pub mentions: Vec<NodeId>,
}

/// A path from the object that has `method`.
struct Mention {
    decorator: ObjectId,
    method: ObjectId,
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
    let tree = &program.tree;
    let named = tree.attribute_ids().filter(|&id| tree[id].name != Name::DECORATEE);
    let is_passed = tree.arguments.iter().any(|&argument| program.makes_state(argument));
    let may_be_state = |&id: &AttributeId| match tree[id].is_void() {
        true => is_passed && !tree.is_method(tree[id].owner),
        false => program.is_state(id),
    };
    let names: FxHashSet<_> = named.filter(may_be_state).map(|id| tree[id].name).collect();
    let names_state = |&node: &NodeId| match tree[node].kind {
        Kind::Dispatch { name, .. } | Kind::Name(name) | Kind::Runtime(name) => {
            names.contains(&name)
        }
        _ => false,
    };
    let nodes = tree.node_ids().take_while(|_| !names.is_empty()).filter(names_state);
    let mut mentions: Vec<_> = nodes.filter_map(|node| mention(program, node)).collect();
    mentions.retain(|mention| tree[mention.decorator].decoratee.is_some());
    mentions.sort_by_key(|mention| mention.decorator);
    mentions
}

fn mention(program: &Program<'_>, node: NodeId) -> Option<Mention> {
    let tree = &program.tree;
    let mut method = tree.ancestors(tree.object_around(node)?).find(|&it| tree.is_method(it))?;
    let (mut path, mut parts) = (Vec::new(), std::iter::repeat_n((), MAX_PARTS));
    let mut part = node;
    loop {
        parts.next()?;
        part = match seen_from(program, method, tree.bare(part)) {
            Kind::Dispatch { receiver, name } => {
                path.push(name);
                receiver
            }
            Kind::Attribute(id) if is_self(program, id) => break method = tree[id].owner,
            Kind::Attribute(id) if Some(tree[id].owner) == tree[method].parent => {
                break path.push(tree[id].name);
            }
            Kind::Attribute(id) if tree[method].contains(tree[id].value) => tree[id].value,
            Kind::Scope(object) if Some(object) == tree[method].parent => break,
            // A wrapper hands on each name that it lacks. j2eo wraps each expression in one.
            Kind::Formation(wrapper) | Kind::Scope(wrapper)
                if program.own_attribute(wrapper, *path.last()?).is_none()
                    && tree[method].contains(tree[wrapper].node) =>
            {
                tree[wrapper].decoratee?
            }
            Kind::Application(copy) if program.meaning(part).object().is_some() => tree[copy].head,
            // It writes an inherited field without its `this`.
            Kind::Name(name) | Kind::Runtime(name) => break path.push(name),
            _ => return None,
        };
    }
    path.reverse();
    Some(Mention { decorator: tree[method].parent?, method, path, node })
}

/// The kind of `node`. A dispatch that takes a `self` or a local of `method` counts as its name.
fn seen_from(program: &Program<'_>, method: ObjectId, node: NodeId) -> Kind {
    let tree = &program.tree;
    match (tree[node].kind, program.resolved(node).source) {
        (Kind::Dispatch { .. }, Source::Attribute(id)) => {
            let is_in_scope = match is_self(program, id) {
                true => tree[tree[id].owner].contains(node),
                false => tree[method].contains(tree[id].value),
            };
            if is_in_scope { Kind::Attribute(id) } else { tree[node].kind }
        }
        (kind, _) => kind,
    }
}

fn is_self(program: &Program<'_>, attribute: AttributeId) -> bool {
    let (tree, owner) = (&program.tree, program.tree[attribute].owner);
    tree.is_method(owner) && tree.voids(owner).next() == Some(attribute)
}

fn access(program: &Program<'_>, lineage: &Lineage, mention: &Mention) -> Option<StateAccess> {
    let tree = &program.tree;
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
    makers.extend(lineage.objects[..level].iter().filter_map(|&it| tree[it].decoratee));
    for &name in &path[1..] {
        makers.push(tree[state].value);
        let holder = program.meaning(tree[state].value).object()?;
        let Lookup::Found(inner) = program.find(holder, name) else { return None };
        state = inner;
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
    let tree = &program.tree;
    let mut pending = vec![void];
    for _ in 0..MAX_PARTS {
        let Some(void) = pending.pop() else { return true };
        let owner = tree[void].owner;
        let maker = makers.iter().rev().find_map(|&it| match tree[program.unaliased(it)].kind {
            Kind::Application(it) if program.objects(tree[it].head) == [owner] => Some(it),
            _ => None,
        });
        let others = program.applications_of(owner).take_while(|_| maker.is_none());
        let mut applications = maker.into_iter().chain(others).peekable();
        if !tree[void].is_void() || applications.peek().is_none() {
            return false;
        }
        for application in applications {
            // A copy may have some arguments already, which shifts the rest.
            let is_first = program.meaning(tree[application].head) == Meaning::Object(owner);
            let mut bindings = program.bindings(application, owner, |_| true);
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
    let tree = &program.tree;
    let Some(decoratee) = tree[tree[attribute].owner].decoratee else { return false };
    match tree[attribute].name {
        Name::DECORATEE => true,
        _ if program.resolved(decoratee).source == Source::Attribute(attribute) => true,
        Name::SUPER => program.meaning(tree[attribute].value) == program.meaning(decoratee),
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
