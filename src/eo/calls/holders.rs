//! The named attribute that each node belongs to, which is what a report calls a step.

use crate::eo::lower::{AttributeId, Code, NodeId};
use crate::eo::name::Name;

pub struct Holders {
    of_node: Vec<Option<AttributeId>>,
    /// The holder around each attribute.
    of_attribute: Vec<Option<AttributeId>>,
}

impl Holders {
    pub fn new(code: &Code) -> Self {
        let mut named = vec![None; code.nodes.len()];
        for attribute in code.attribute_ids() {
            if !matches!(code[attribute].name, Name::DECORATEE | Name::ANONYMOUS) {
                named[code[attribute].value.index()] = Some(attribute);
            }
        }
        let mut holders = Self {
            of_node: vec![None; code.nodes.len()],
            of_attribute: vec![None; code.attributes.len()],
        };
        // Backwards, a node comes before its parts.
        for node in code.node_ids().rev() {
            let mut holder = holders.of_node[node.index()];
            if let Some(attribute) = named[node.index()] {
                holders.of_attribute[attribute.index()] = holder.replace(attribute);
                holders.of_node[node.index()] = holder;
            }
            code.for_each_part(node, |part| {
                holders.of_node[part.index()] = holder;
                holders.of_node[code.in_place(part).index()] = holder;
            });
        }
        holders
    }

    /// The innermost, which for the value of a named attribute is that attribute.
    pub fn of(&self, node: NodeId) -> Option<AttributeId> {
        self.of_node[node.index()]
    }

    /// All that hold `node`, from the inside out.
    pub fn around(&self, node: NodeId) -> impl Iterator<Item = AttributeId> {
        std::iter::successors(self.of(node), |inner| self.of_attribute[inner.index()])
    }
}
