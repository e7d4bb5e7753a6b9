//! Which parts of a method can run: what its `@` needs, and the attributes that a caller may take.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::calls::{Call, is_method, method_of_self};
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Program, Source};
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

pub struct Reach<'a> {
    program: &'a Program<'a>,
    /// Worked out only if some call is not reached without it.
    taken: OnceCell<Taken>,
}

/// The attributes that a dispatch anywhere in the program may take from a method's result.
#[derive(Default)]
struct Taken {
    by_name: FxHashSet<Name>,
    exactly: FxHashSet<AttributeId>,
}

/// Scratch space for walks.
pub struct Walk {
    /// The last walk that visited each node.
    visited_by: Vec<u32>,
    count: u32,
    pending: Vec<NodeId>,
}

impl Walk {
    pub fn has_visited(&self, node: NodeId) -> bool {
        self.visited_by[node.index()] == self.count
    }
}

impl<'a> Reach<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, taken: OnceCell::new() }
    }

    pub fn scratch(&self) -> Walk {
        Walk { visited_by: vec![0; self.program.tree.nodes.len()], count: 0, pending: Vec::new() }
    }

    /// Those of `calls` that can run. The calls of one method must stand together.
    pub fn reached_calls(&self, calls: &[Call]) -> Vec<Call> {
        let mut reached = Vec::with_capacity(calls.len());
        let mut walk = None;
        for calls in calls.chunk_by(|a, b| a.caller == b.caller) {
            let walk = walk.get_or_insert_with(|| self.scratch());
            self.walk(walk, calls[0].caller, |_| false, |_| true);
            if !calls.iter().all(|call| walk.has_visited(call.node)) {
                self.walk(walk, calls[0].caller, |attribute| self.is_taken(attribute), |_| true);
            }
            reached.extend(calls.iter().filter(|call| walk.has_visited(call.node)));
        }
        reached
    }

    /// Visits what evaluating `body` can reach inside it. `visit` tells whether to go on from a node.
    pub fn walk(
        &self,
        walk: &mut Walk,
        body: ObjectId,
        is_taken: impl Fn(AttributeId) -> bool,
        mut visit: impl FnMut(NodeId) -> bool,
    ) {
        let tree = &self.program.tree;
        walk.count += 1;
        walk.pending.push(tree[body].node);
        while let Some(node) = walk.pending.pop() {
            if !tree[body].contains(node) || walk.has_visited(node) {
                continue;
            }
            walk.visited_by[node.index()] = walk.count;
            if !visit(node) {
                continue;
            }
            let pending = &mut walk.pending;
            match tree[node].kind {
                Kind::Formation(object) => {
                    pending.extend(tree[object].decoratee);
                    let taken = tree[object].attributes().filter(|&attribute| is_taken(attribute));
                    pending.extend(taken.map(|attribute| tree[attribute].value));
                }
                Kind::Scope(object) => pending.push(tree[object].node),
                Kind::Attribute(attribute) => pending.push(tree[attribute].value),
                Kind::Labelled { value, .. } | Kind::Marked { value, .. } => pending.push(value),
                Kind::Application(application) => {
                    pending.push(tree[application].head);
                    pending.extend(tree.arguments(application));
                }
                Kind::Dispatch { receiver, .. } => {
                    if let Source::Attribute(attribute) = self.program.resolved(node).source {
                        pending.push(tree[attribute].value);
                    }
                    if self.evaluates_receiver(node, receiver) {
                        pending.push(receiver);
                    }
                }
                _ => {}
            }
        }
    }

    /// Taking an object's own attribute leaves its `@` alone.
    pub fn evaluates_receiver(&self, dispatch: NodeId, receiver: NodeId) -> bool {
        match (self.program.meaning(receiver), self.program.resolved(dispatch).source) {
            (Meaning::Object(object), Source::Attribute(attribute)) => {
                self.program.tree[attribute].owner != object
            }
            _ => true,
        }
    }

    pub fn is_taken(&self, id: AttributeId) -> bool {
        let tree = &self.program.tree;
        let attribute = &tree[id];
        if attribute.is_void() || !attribute.is_nameable() || attribute.name == Name::DECORATEE {
            return false;
        }
        // Whoever gets hold of an object can call its methods.
        let holds_a_method =
            matches!(tree[attribute.value].kind, Kind::Formation(inner) if is_method(tree, inner));
        let taken = self.taken.get_or_init(|| taken(self.program));
        holds_a_method || taken.by_name.contains(&attribute.name) || taken.exactly.contains(&id)
    }
}

fn taken(program: &Program<'_>) -> Taken {
    let tree = &program.tree;
    let mut taken = Taken::default();
    for node in tree.node_ids() {
        let Kind::Dispatch { receiver, name } = tree[node].kind else { continue };
        match (program.resolved(node).source, program.meaning(receiver)) {
            (Source::Attribute(attribute), _) => {
                // A use inside the method is followed by the walk itself.
                let is_around = |outer: &ObjectId| is_method(tree, *outer);
                let method = tree.ancestors(tree[attribute].owner).find(is_around);
                if method.is_some_and(|method| !tree[method].contains(node)) {
                    taken.exactly.insert(attribute);
                }
            }
            (_, Meaning::Number | Meaning::Runtime(_)) => {}
            (_, Meaning::Void(void)) if method_of_self(tree, void).is_some() => {}
            _ => _ = taken.by_name.insert(name),
        }
    }
    taken
}
