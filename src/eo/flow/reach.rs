//! Which parts of a method can run: what its `@` needs, and the attributes that a caller may take.

use std::sync::OnceLock;

use super::calls::{Call, is_method};
use super::taken::Taken;
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Program, Source};
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

pub struct Reach<'a> {
    program: &'a Program<'a>,
    /// Worked out only if some call is not reached without it.
    taken: OnceLock<Taken>,
}

/// How much a walk follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follow {
    /// What `@` needs.
    Result,
    /// That, and the attributes that a caller may take.
    Taken,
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
        Self { program, taken: OnceLock::new() }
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
            self.walk(walk, calls[0].caller, Follow::Result, |_| true);
            if !calls.iter().all(|call| walk.has_visited(call.node)) {
                self.walk(walk, calls[0].caller, Follow::Taken, |_| true);
            }
            reached.extend(calls.iter().filter(|call| walk.has_visited(call.node)));
        }
        reached
    }

    /// Visits what evaluating `body` can reach inside it. `visit` tells whether to go on.
    pub fn walk(
        &self,
        walk: &mut Walk,
        body: ObjectId,
        follow: Follow,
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
                    if follow != Follow::Result {
                        let bound = tree[object].attributes().filter(|&id| !tree[id].is_void());
                        let taken = bound.filter(|&id| self.may_take(body, id));
                        pending.extend(taken.map(|id| tree[id].value));
                    }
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
    fn evaluates_receiver(&self, dispatch: NodeId, receiver: NodeId) -> bool {
        match (self.program.meaning(receiver), self.program.resolved(dispatch).source) {
            (Meaning::Object(object), Source::Attribute(attribute)) => {
                self.program.tree[attribute].owner != object
            }
            _ => true,
        }
    }

    /// Whether something may take the attribute from an object that `method` returns or passes on.
    pub fn may_take(&self, method: ObjectId, id: AttributeId) -> bool {
        let tree = &self.program.tree;
        let attribute = &tree[id];
        if !attribute.is_nameable() || attribute.name == Name::DECORATEE {
            return false;
        }
        // Whoever gets hold of an object can call its methods.
        let holds_a_method =
            matches!(tree[attribute.value].kind, Kind::Formation(inner) if is_method(tree, inner));
        let taken = || self.taken.get_or_init(|| Taken::new(self.program));
        holds_a_method || taken().contains(self.program, method, id)
    }
}
