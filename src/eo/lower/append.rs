//! Puts one piece of code behind another, as a linker does with object files.

use std::ops::Range;

use super::{
    Application, ApplicationId, Attribute, AttributeId, Code, Formation, FormationId, Node, NodeId,
    Op,
};

/// Where the ids of an appended piece start.
#[derive(Clone, Copy)]
pub struct Offsets {
    pub nodes: usize,
    pub formations: usize,
    pub attributes: usize,
    applications: usize,
    constants: usize,
}

impl Code {
    /// Empty code with room for all `pieces`.
    pub fn with_room_for<'a>(pieces: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let total = |length: fn(&Self) -> usize| pieces.clone().map(length).sum();
        Self {
            nodes: Vec::with_capacity(total(|it| it.nodes.len())),
            applications: Vec::with_capacity(total(|it| it.applications.len())),
            arguments: Vec::with_capacity(total(|it| it.arguments.len())),
            labels: Vec::with_capacity(total(|it| it.labels.len())),
            formations: Vec::with_capacity(total(|it| it.formations.len())),
            attributes: Vec::with_capacity(total(|it| it.attributes.len())),
            ..Self::default()
        }
    }

    pub fn append(&mut self, other: &Self) -> Offsets {
        let by = Offsets {
            nodes: self.nodes.len(),
            formations: self.formations.len(),
            attributes: self.attributes.len(),
            applications: self.applications.len(),
            constants: self.constants.append(&other.constants),
        };
        self.nodes.extend(other.nodes.iter().map(|node| Node { op: by.op(node.op), ..*node }));
        self.applications.extend(other.applications.iter().map(|it| Application {
            node: by.node(it.node),
            head: by.node(it.head),
            arguments: moved(&it.arguments, self.arguments.len()),
            idiom: it.idiom,
        }));
        self.arguments.extend(other.arguments.iter().map(|&argument| by.node(argument)));
        self.labels.extend(&other.labels);
        self.attributes.extend(other.attributes.iter().map(|it| Attribute {
            value: by.node(it.value),
            owner: by.formation(it.owner),
            ..*it
        }));
        self.formations.extend(other.formations.iter().map(|it| Formation {
            first: by.node(it.first),
            node: by.node(it.node),
            attributes: moved(&it.attributes, by.attributes),
            by_name: moved(&it.by_name, self.by_name.len()),
            phi: it.phi.map(|id| by.attribute(id)),
            decoratee: it.decoratee.map(|id| by.node(id)),
            parent: it.parent.map(|id| by.formation(id)),
            binding: it.binding.map(|id| by.attribute(id)),
            declared_parent: it.declared_parent.map(|id| by.attribute(id)),
            extends: it.extends.map(|id| by.formation(id)),
            ..*it
        }));
        self.by_name.extend(other.by_name.iter().map(|&(name, id)| (name, by.attribute(id))));
        for (&(extended, name), &member) in &other.package_members {
            self.package_members.insert((by.formation(extended), name), by.attribute(member));
        }
        by
    }
}

fn moved(range: &Range<u32>, by: usize) -> Range<u32> {
    range.start + by as u32..range.end + by as u32
}

impl Offsets {
    pub fn node(&self, id: NodeId) -> NodeId {
        NodeId::new(id.index() + self.nodes)
    }

    pub fn formation(&self, id: FormationId) -> FormationId {
        FormationId::new(id.index() + self.formations)
    }

    pub fn attribute(&self, id: AttributeId) -> AttributeId {
        AttributeId::new(id.index() + self.attributes)
    }

    fn op(&self, op: Op) -> Op {
        match op {
            Op::Literal(datum) => Op::Literal(datum.moved(self.constants)),
            Op::Formation(id) => Op::Formation(self.formation(id)),
            Op::Scope(id, sign) => Op::Scope(self.formation(id), sign),
            Op::Attribute(id) => Op::Attribute(self.attribute(id)),
            Op::Application(id) => {
                Op::Application(ApplicationId::new(id.index() + self.applications))
            }
            Op::Dispatch { receiver, name, access } => {
                Op::Dispatch { receiver: self.node(receiver), name, access }
            }
            Op::Marked { value, mark } => Op::Marked { value: self.node(value), mark },
            Op::Void | Op::Name(_) | Op::Runtime(_) | Op::External | Op::Broken => op,
        }
    }
}
