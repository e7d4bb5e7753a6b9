//! Binds each name to the nearest enclosing attribute, in one pass.

use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId, Tree};

#[derive(Default)]
pub struct Scopes {
    /// What each name means at the current node.
    visible: Vec<Option<AttributeId>>,
    /// What the names of the open objects meant outside them.
    hidden: Vec<(Name, Option<AttributeId>)>,
    /// The objects around the current node.
    open: Vec<Open>,
    free: Vec<Name>,
}

pub struct Unbound {
    /// The names that the file uses and does not define, sorted.
    pub free: Vec<Name>,
    /// Each `name` in `given.name.write`, where `given` is a void attribute other than `self`.
    pub written: Vec<Name>,
}

struct Open {
    object: ObjectId,
    first: NodeId,
    /// The length of `hidden` outside it.
    outside: usize,
}

impl Scopes {
    /// Binds the names that the file defines, and returns what leads outside it.
    pub fn bind(&mut self, tree: &mut Tree) -> Unbound {
        let mut written = Vec::new();
        self.free.clear();
        // Backwards, a formation comes before all that it holds.
        for node in tree.node_ids().rev() {
            match tree[node].kind {
                Kind::Formation(object) => self.enter(tree, object),
                Kind::Name(name) => match self.meaning(tree, name) {
                    Some(kind) => tree.nodes[node].kind = kind,
                    None if self.free.last() == Some(&name) => {}
                    None => self.free.push(name),
                },
                Kind::Dispatch { receiver, name: Name::WRITE } => {
                    written.extend(self.attribute_of_void(tree, receiver))
                }
                _ => {}
            }
            while let Some(Open { outside, .. }) = self.open.pop_if(|open| open.first == node) {
                for (name, meaning) in self.hidden.drain(outside..).rev() {
                    self.visible[name.index()] = meaning;
                }
            }
        }
        self.free.sort_unstable();
        self.free.dedup();
        Unbound { free: self.free.clone(), written }
    }

    fn enter(&mut self, tree: &mut Tree, object: ObjectId) {
        tree.objects[object].parent = self.open.last().map(|parent| parent.object);
        self.open.push(Open { object, first: tree[object].first, outside: self.hidden.len() });
        // Backwards, so that the first of two definitions holds.
        for attribute in tree[object].attributes().rev() {
            if tree[attribute].is_nameable() {
                self.define(tree[attribute].name, attribute);
            }
        }
        if let Some(binding) = tree[object].binding.filter(|&binding| tree[binding].is_local()) {
            self.define(Name::ITSELF, binding);
        }
    }

    #[inline]
    fn define(&mut self, name: Name, attribute: AttributeId) {
        if self.visible.len() <= name.index() {
            self.visible.resize(name.index() + 1, None);
        }
        self.hidden.push((name, self.visible[name.index()].replace(attribute)));
    }

    fn attribute_of_void(&self, tree: &Tree, node: NodeId) -> Option<Name> {
        let Kind::Dispatch { receiver, name } = tree[node].kind else { return None };
        let Kind::Name(given) = tree[receiver].kind else { return None };
        let Kind::Attribute(given) = self.meaning(tree, given)? else { return None };
        (tree[given].is_void() && !matches!(tree[given].name, Name::SELF | Name::THIS))
            .then_some(name)
    }

    fn meaning(&self, tree: &Tree, name: Name) -> Option<Kind> {
        let own = self.open.last()?.object;
        let visible = self.visible.get(name.index()).copied().flatten();
        match (name, visible) {
            (Name::OWN, _) => Some(Kind::Scope(own)),
            // A top-level object that declares `^` gets it from its caller.
            (Name::PARENT, Some(void)) if self.open.len() == 2 => Some(Kind::Attribute(void)),
            (Name::PARENT | Name::HOME, _) => {
                Some(tree[own].parent.map_or(Kind::External, Kind::Scope))
            }
            (_, Some(attribute)) => Some(Kind::Attribute(attribute)),
            (Name::DECORATEE | Name::ITSELF | Name::VERTEX, None) => Some(Kind::External),
            (_, None) => None,
        }
    }
}
