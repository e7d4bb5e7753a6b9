//! Builds a [`Tree`] from the inside out.

use super::tree::{
    Application, ApplicationId, Attribute, AttributeId, AttributeRole, Body, Kind, Node, NodeId,
    Object, ObjectId, Tree,
};
use crate::eo::name::Name;
use crate::source::Span;

/// One builder serves many files, so that its buffers grow only once.
#[derive(Default)]
pub struct Builder {
    tree: Tree,
    /// The arguments of the applications that are still open.
    open_arguments: Vec<NodeId>,
    /// The attributes of the formations that are still open.
    open_attributes: Vec<Attribute>,
}

/// How far the builder had come when an expression began.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    nodes: u32,
    open_arguments: u32,
    open_attributes: u32,
}

impl Builder {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            nodes: self.tree.nodes.len() as u32,
            open_arguments: self.open_arguments.len() as u32,
            open_attributes: self.open_attributes.len() as u32,
        }
    }

    /// Forgets all that was built since `checkpoint`.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        let tree = &mut self.tree;
        let first = NodeId::new(checkpoint.nodes as usize);
        tree.nodes.truncate(first.index());
        while let Some(application) = tree.applications.pop_if(|last| last.node >= first) {
            tree.arguments.truncate(application.arguments.start as usize);
        }
        while let Some(object) = tree.objects.pop_if(|last| last.node >= first) {
            tree.attributes.truncate(object.attributes.start as usize);
        }
        self.open_arguments.truncate(checkpoint.open_arguments as usize);
        self.open_attributes.truncate(checkpoint.open_attributes as usize);
    }

    #[inline]
    pub fn node(&mut self, kind: Kind, span: Span) -> NodeId {
        self.tree.nodes.push(Node { kind, span });
        NodeId::new(self.tree.nodes.len() - 1)
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.tree[node].span
    }

    pub fn argument(&mut self, argument: NodeId) {
        self.open_arguments.push(argument);
    }

    pub fn open_arguments(&self) -> &[NodeId] {
        &self.open_arguments
    }

    pub fn take_argument(&mut self, index: usize) -> Option<NodeId> {
        (index < self.open_arguments.len()).then(|| self.open_arguments.remove(index))
    }

    /// Applies `head` to the open arguments from `first` on. Without any, it is `head` itself.
    #[inline]
    pub fn application(&mut self, head: NodeId, first: usize, span: Span) -> NodeId {
        if first == self.open_arguments.len() {
            return head;
        }
        let start = self.tree.arguments.len() as u32;
        self.tree.arguments.extend(self.open_arguments.drain(first..));
        let arguments = start..self.tree.arguments.len() as u32;
        let id = ApplicationId::new(self.tree.applications.len());
        let node = self.node(Kind::Application(id), span);
        self.tree.applications.push(Application { node, head, arguments });
        node
    }

    /// Adds an attribute to the innermost formation, however deep in arguments it stands.
    pub fn attribute(&mut self, name: Name, value: NodeId, role: AttributeRole) {
        self.open_attributes.push(Attribute { name, value, role });
    }

    /// The name that the expression just read was given.
    pub fn name_of(&self, node: NodeId) -> Option<Name> {
        let last = self.open_attributes.last()?;
        (last.value == node || self.tree.bare(last.value) == self.tree.bare(node))
            .then_some(last.name)
    }

    /// Closes a formation around all that was built since `start`.
    pub fn formation(&mut self, start: Checkpoint, span: Span, mut body: Body) -> NodeId {
        let id = ObjectId::new(self.tree.objects.len());
        let node = self.node(Kind::Formation(id), span);
        let tree = &mut self.tree;
        let own = &mut self.open_attributes[start.open_attributes as usize..];
        if !own.is_sorted_by_key(|attribute| !attribute.is_void()) {
            own.sort_by_key(|attribute| !attribute.is_void());
        }
        let first_attribute = tree.attributes.len() as u32;

        for attribute in self.open_attributes.drain(start.open_attributes as usize..) {
            match tree[attribute.value].kind {
                Kind::Formation(inner) => {
                    tree.objects[inner].binding = Some(AttributeId::new(tree.attributes.len()));
                }
                Kind::Broken if attribute.name == Name::ANONYMOUS => body = Body::Incomplete,
                _ => {}
            }
            tree.attributes.push(attribute);
        }
        tree.objects.push(Object {
            first: NodeId::new(start.nodes as usize),
            node,
            attributes: first_attribute..tree.attributes.len() as u32,

            binding: None,
            body,
        });
        node
    }

    /// The tree, in no more memory than it needs. The builder is then empty again.
    pub fn finish(&mut self) -> Tree {
        let tree = self.tree.clone();
        self.roll_back(Checkpoint { nodes: 0, open_arguments: 0, open_attributes: 0 });
        tree
    }
}
