//! The named attribute that each node belongs to, which is what a report calls a step.

use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, NodeId, Tree};

pub struct Holders {
    of_node: Vec<Option<AttributeId>>,
    /// The holder around each attribute.
    of_attribute: Vec<Option<AttributeId>>,
}

impl Holders {
    pub fn new(tree: &Tree) -> Self {
        let mut named = vec![None; tree.nodes.len()];
        for attribute in tree.attribute_ids() {
            if !matches!(tree[attribute].name, Name::DECORATEE | Name::ANONYMOUS) {
                named[tree[attribute].value.index()] = Some(attribute);
            }
        }
        let mut holders = Self {
            of_node: vec![None; tree.nodes.len()],
            of_attribute: vec![None; tree.attributes.len()],
        };
        // Backwards, a node comes before its parts.
        for node in tree.node_ids().rev() {
            let mut holder = holders.of_node[node.index()];
            if let Some(attribute) = named[node.index()] {
                holders.of_attribute[attribute.index()] = holder.replace(attribute);
                holders.of_node[node.index()] = holder;
            }
            tree.for_each_part(node, |part| holders.of_node[part.index()] = holder);
        }
        holders
    }

    /// The innermost, which for the value of a named attribute is that attribute.
    pub fn of(&self, node: NodeId) -> Option<AttributeId> {
        self.of_node[node.index()]
    }

    /// The attribute in whose text `node` stands as a use. A named argument is used by the
    /// attribute around it.
    pub fn user_of(&self, node: NodeId, tree: &Tree, is_definition: bool) -> Option<AttributeId> {
        let holder = self.of(node)?;
        if tree[holder].value == node && !is_definition {
            self.of_attribute[holder.index()]
        } else {
            Some(holder)
        }
    }

    /// All that hold `node`, from the inside out.
    pub fn around(&self, node: NodeId) -> impl Iterator<Item = AttributeId> {
        std::iter::successors(self.of(node), |inner| self.of_attribute[inner.index()])
    }
}
