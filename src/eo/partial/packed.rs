//! A small file's tree in under half the room, while it waits for the other files to be parsed.

use std::ops::Range;

use crate::eo::name::Name;
use crate::eo::syntax::{
    self, ApplicationId, AttributeId, AttributeRole, Body, Kind, Literal, Mark, NodeId, ObjectId,
    Tree,
};
use crate::source::Span;

/// Each id and offset takes 16 bits.
pub struct PackedTree {
    nodes: Box<[Node]>,
    /// Those of the nodes that have one, and then those of the attributes.
    names: Box<[Name]>,
    applications: Box<[Application]>,
    arguments: Box<[u16]>,
    objects: Box<[Object]>,
    attributes: Box<[(u16, AttributeRole)]>,
}

struct Node(PackedKind, Range<u16>);

enum PackedKind {
    Formation(u16),
    Void,
    Name,
    Dispatch(u16),
    Application(u16),
    Labelled(u16),
    Marked(u16, Mark),
    Literal(Literal),
    Broken,
    Attribute(u16),
    Scope(u16),
    Runtime,
    External,
}

struct Application {
    node: u16,
    head: u16,
    arguments: Range<u16>,
}

struct Object {
    nodes: Range<u16>,
    attributes: Range<u16>,
    decoratee: u16,
    parent: u16,
    binding: u16,
    body: Body,
}

/// Stands for no id.
const NONE: u16 = u16::MAX;

impl PackedTree {
    /// `None` if the tree or its text is too large.
    pub fn new(tree: &Tree) -> Option<Self> {
        let text_length = tree[tree[tree.root()].node].span.end as usize;
        let lengths = [text_length, tree.nodes.len(), tree.attributes.len(), tree.arguments.len()];
        if lengths.iter().any(|&length| length >= usize::from(NONE)) {
            return None;
        }
        let mut names = Vec::with_capacity(tree.nodes.len() + tree.attributes.len());
        let node = |&syntax::Node { kind, span }: &_| {
            Node(PackedKind::new(kind, &mut names), narrow(&(span.start..span.end)))
        };
        let nodes = tree.nodes.iter().map(node).collect();
        names.extend(tree.attributes.iter().map(|attribute| attribute.name));
        let application = |it: &syntax::Application| Application {
            node: it.node.index() as u16,
            head: it.head.index() as u16,
            arguments: narrow(&it.arguments),
        };
        let object = |it: &syntax::Object| Object {
            nodes: it.first.index() as u16..it.node.index() as u16,
            attributes: narrow(&it.attributes),
            decoratee: it.decoratee.map_or(NONE, |id| id.index() as u16),
            parent: it.parent.map_or(NONE, |id| id.index() as u16),
            binding: it.binding.map_or(NONE, |id| id.index() as u16),
            body: it.body,
        };
        Some(Self {
            nodes,
            names: names[..].into(),
            applications: tree.applications.iter().map(application).collect(),
            arguments: tree.arguments.iter().map(|id| id.index() as u16).collect(),
            objects: tree.objects.iter().map(object).collect(),
            attributes: tree
                .attributes
                .iter()
                .map(|it| (it.value.index() as u16, it.role))
                .collect(),
        })
    }

    pub fn sizes(&self) -> syntax::Sizes {
        syntax::Sizes {
            nodes: self.nodes.len(),
            applications: self.applications.len(),
            arguments: self.arguments.len(),
            objects: self.objects.len(),
            attributes: self.attributes.len(),
        }
    }

    pub fn unpack(&self) -> Tree {
        let (of_nodes, of_attributes) =
            self.names.split_at(self.names.len() - self.attributes.len());
        let mut names = of_nodes.iter().copied();
        let unpack_node = |Node(kind, span): &Node| syntax::Node {
            kind: kind.unpack(|| names.next().unwrap_or(Name::ANONYMOUS)),
            span: Span { start: span.start.into(), end: span.end.into() },
        };
        let application = |it: &Application| syntax::Application {
            node: node(it.node),
            head: node(it.head),
            arguments: widen(&it.arguments),
        };
        let mut attributes = Vec::with_capacity(self.attributes.len());
        for (owner, object) in self.objects.iter().enumerate() {
            attributes.extend(object.attributes.clone().map(usize::from).map(|at| {
                let ((value, role), owner) = (self.attributes[at], ObjectId::new(owner));
                syntax::Attribute { name: of_attributes[at], value: node(value), owner, role }
            }));
        }
        Tree {
            nodes: self.nodes.iter().map(unpack_node).collect(),
            applications: self.applications.iter().map(application).collect(),
            arguments: self.arguments.iter().copied().map(node).collect(),
            objects: self.objects.iter().map(Object::unpack).collect(),
            attributes,
        }
    }
}

impl Object {
    fn unpack(&self) -> syntax::Object {
        let index = |id: u16| (id != NONE).then_some(usize::from(id));
        syntax::Object {
            first: node(self.nodes.start),
            node: node(self.nodes.end),
            attributes: widen(&self.attributes),
            decoratee: index(self.decoratee).map(NodeId::new),
            parent: index(self.parent).map(ObjectId::new),
            binding: index(self.binding).map(AttributeId::new),
            body: self.body,
        }
    }
}

impl PackedKind {
    #[inline]
    fn new(kind: Kind, names: &mut Vec<Name>) -> Self {
        let mut with = |name, packed| {
            names.push(name);
            packed
        };
        match kind {
            Kind::Formation(id) => Self::Formation(id.index() as u16),
            Kind::Void => Self::Void,
            Kind::Name(name) => with(name, Self::Name),
            Kind::Dispatch { receiver, name } => {
                with(name, Self::Dispatch(receiver.index() as u16))
            }
            Kind::Application(id) => Self::Application(id.index() as u16),
            Kind::Labelled { value, label } => with(label, Self::Labelled(value.index() as u16)),
            Kind::Marked { value, mark } => Self::Marked(value.index() as u16, mark),
            Kind::Literal(literal) => Self::Literal(literal),
            Kind::Broken => Self::Broken,
            Kind::Attribute(id) => Self::Attribute(id.index() as u16),
            Kind::Scope(id) => Self::Scope(id.index() as u16),
            Kind::Runtime(name) => with(name, Self::Runtime),
            Kind::External => Self::External,
        }
    }

    #[inline]
    fn unpack(&self, name: impl FnOnce() -> Name) -> Kind {
        match *self {
            Self::Formation(id) => Kind::Formation(ObjectId::new(id.into())),
            Self::Void => Kind::Void,
            Self::Name => Kind::Name(name()),
            Self::Dispatch(receiver) => Kind::Dispatch { receiver: node(receiver), name: name() },
            Self::Application(id) => Kind::Application(ApplicationId::new(id.into())),
            Self::Labelled(value) => Kind::Labelled { value: node(value), label: name() },
            Self::Marked(value, mark) => Kind::Marked { value: node(value), mark },
            Self::Literal(literal) => Kind::Literal(literal),
            Self::Broken => Kind::Broken,
            Self::Attribute(id) => Kind::Attribute(AttributeId::new(id.into())),
            Self::Scope(id) => Kind::Scope(ObjectId::new(id.into())),
            Self::Runtime => Kind::Runtime(name()),
            Self::External => Kind::External,
        }
    }
}

fn node(index: u16) -> NodeId {
    NodeId::new(index.into())
}

fn narrow(range: &Range<u32>) -> Range<u16> {
    range.start as u16..range.end as u16
}

fn widen(range: &Range<u16>) -> Range<u32> {
    range.start.into()..range.end.into()
}

#[cfg(test)]
mod tests {
    use super::PackedTree;
    use crate::eo::name::Interner;
    use crate::eo::partial::Reader;

    #[test]
    fn a_tree_comes_back_as_it_was_unless_it_is_too_large() {
        let text = "[x rest...] > a\n  ^.b' x:to \"s\" free > c!\n  [] > d /int\n  ) > e\n  $ > @\n^ > f\n";
        let tree = |text: &str| Reader::new(&Interner::new()).read(text).tree().into_owned();
        let unpacked = PackedTree::new(&tree(text)).unwrap().unpack();
        assert_eq!(format!("{unpacked:?}"), format!("{:?}", tree(text)));
        assert!(PackedTree::new(&tree(&format!("{}{text}", "\n".repeat(1 << 16)))).is_none());
    }
}
