//! Showing only a part of a drawing. The objects around a shown node stay, as frames.

use rustc_hash::{FxHashMap, FxHashSet};

use super::drawing::{Drawing, Edge, EdgeKind, Node, NodeId, NodeKind, Origin};
use crate::base::spelling::closest;

type Nodes = FxHashSet<NodeId>;

#[derive(Debug, thiserror::Error)]
#[error("There is no object \"{name}\" to focus on.{}", did_you_mean(.meant))]
pub struct UnknownFocus {
    name: String,
    meant: Option<String>,
}

impl Drawing<'_> {
    /// Keeps the reported loops, and the decoration that ties their objects together.
    pub fn keep_loops(&mut self) {
        self.edges.retain(|edge| edge.is_on_loop || edge.kind == EdgeKind::Decorates);
        let steps = self.edges.iter().filter(|edge| edge.is_on_loop);
        let mut involved: Nodes = steps.flat_map(|edge| &edge.for_objects).copied().collect();
        for (id, node) in self.shown().filter(|(_, node)| node.is_on_loop) {
            involved.insert(id);
            involved.extend(node.parent.filter(|_| node.kind != NodeKind::Object));
        }
        let (decoratees, decorators) = self.lineage(&involved);
        self.keep(&decoratees & &decorators);
    }

    /// Keeps an object with its decoratees and decorators, or a function with its calls.
    pub fn focus(&mut self, name: &str) -> Result<(), UnknownFocus> {
        let focused = self.named(name)?;
        let inside = self.select(|id, _| self.ancestors(id).any(|it| focused.contains(&it)));
        let (decoratees, decorators) = self.lineage(&inside);
        let objects = &decoratees | &decorators;
        let mut kept = self.with_methods(objects);
        for edge in self.edges.iter().filter(|edge| edge.kind == EdgeKind::Call) {
            let is_into_library =
                inside.contains(&edge.from) && self.nodes[edge.to].origin == Origin::Library;
            if focused.contains(&edge.from) || focused.contains(&edge.to) || is_into_library {
                kept.extend([edge.from, edge.to]);
            }
        }
        self.keep(kept);
        Ok(())
    }

    /// Keeps of the libraries what the checked files call or decorate. Only a step of a loop, or a call
    /// that lands in a checked file's redefinition, leads on from there.
    pub(super) fn cut_off_libraries(&mut self) {
        let is_own = |node: NodeId| self.nodes[node].origin != Origin::Library;
        if self.shown().all(|(id, _)| is_own(id)) {
            return;
        }
        self.edges.retain(|it| {
            is_own(it.from) || it.is_on_loop || is_own(it.to) && !it.for_objects.is_empty()
        });
        let mut touched = self.select(|id, _| is_own(id));
        touched.extend(self.edges.iter().flat_map(|edge| [edge.from, edge.to]));
        self.keep(touched);
    }

    /// The nodes with this id or path, or else those whose path ends in it. A package may stand in front.
    fn named(&self, name: &str) -> Result<Nodes, UnknownFocus> {
        let exact = self.select(|_, node| {
            node.id == name || node.path == name || node.qualified_path() == name
        });
        if !exact.is_empty() {
            return Ok(exact);
        }
        // A function's name may go on with its signature, as in `f(num)` and `f/1`.
        let tail = format!(".{name}");
        let loose = self.select(|_, node| {
            node.qualified_path().ends_with(&tail)
                || node.name.split(['(', '/']).next() == Some(name)
        });
        if !loose.is_empty() {
            return Ok(loose);
        }
        let known = self.shown().flat_map(|(_, node)| [node.path.as_str(), node.name.as_str()]);
        Err(UnknownFocus { name: name.to_owned(), meant: closest(name, known).map(str::to_owned) })
    }

    /// The `objects` with all their decoratees, and the `objects` with all their decorators.
    fn lineage(&self, objects: &Nodes) -> (Nodes, Nodes) {
        let decorations = || self.edges.iter().filter(|edge| edge.kind == EdgeKind::Decorates);
        (
            reached(objects, decorations().map(|edge| (edge.from, edge.to))),
            reached(objects, decorations().map(|edge| (edge.to, edge.from))),
        )
    }

    fn with_methods(&self, objects: Nodes) -> Nodes {
        self.select(|id, node| {
            let is_held = node.parent.is_some_and(|parent| objects.contains(&parent));
            objects.contains(&id) || is_held && node.kind != NodeKind::Object
        })
    }

    fn select(&self, wanted: impl Fn(NodeId, &Node) -> bool) -> Nodes {
        self.shown().filter(|&(id, node)| wanted(id, node)).map(|(id, _)| id).collect()
    }

    fn keep(&mut self, mut kept: Nodes) {
        kept.retain(|&id| self.nodes[id].is_shown);
        self.edges.retain(|Edge { from, to, .. }| kept.contains(from) && kept.contains(to));
        let framed = reached(&kept, self.shown().filter_map(|(id, node)| Some((id, node.parent?))));
        for (index, node) in self.nodes.iter_mut().enumerate() {
            node.is_shown = framed.contains(&NodeId::new(index));
        }
    }
}

/// The `starts`, and all that the `links` lead to from them.
fn reached(starts: &Nodes, links: impl Iterator<Item = (NodeId, NodeId)>) -> Nodes {
    let mut next = FxHashMap::<_, Vec<_>>::default();
    for (from, to) in links {
        next.entry(from).or_default().push(to);
    }
    let mut reached = starts.clone();
    let mut pending = Vec::from_iter(starts.iter().copied());
    while let Some(node) = pending.pop() {
        pending.extend(next.remove(&node).into_iter().flatten().filter(|&it| reached.insert(it)));
    }
    reached
}

fn did_you_mean(meant: &Option<String>) -> String {
    meant.as_ref().map(|meant| format!(" Did you mean \"{meant}\"?")).unwrap_or_default()
}
