//! The flat syntax tree that every EO release parses to.
//!
//! A node stands after its parts, so a formation and all inside it are one run of nodes.

use std::ops::{Index, Range};

use crate::base::id::id;
use crate::eo::name::Name;
use crate::source::Span;

id!(NodeId for Node);
id!(ApplicationId for Application);
id!(ObjectId for Object);
id!(AttributeId for Attribute);

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub applications: Vec<Application>,
    pub arguments: Vec<NodeId>,
    /// A file is an object too. It stands after the objects in it.
    pub objects: Vec<Object>,
    pub attributes: Vec<Attribute>,
}

/// The length of each of a [`Tree`]'s vectors.
#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub nodes: usize,
    pub applications: usize,
    pub arguments: usize,
    pub objects: usize,
    pub attributes: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Formation(ObjectId),
    /// The value of a void attribute.
    Void,
    /// A name as written. One that is still here after linking is defined nowhere.
    Name(Name),
    /// `receiver.name`, or `name. receiver`.
    Dispatch {
        receiver: NodeId,
        name: Name,
    },
    Application(ApplicationId),
    /// `value:label`
    Labelled {
        value: NodeId,
        label: Name,
    },
    Marked {
        value: NodeId,
        mark: Mark,
    },
    Literal(Literal),
    /// A line with a syntax error.
    Broken,

    // Binding and linking turn a `Name` into one of these.
    /// A name of this attribute.
    Attribute(AttributeId),
    /// `$`, `^` or `&`.
    Scope(ObjectId),
    /// A global object of the EO runtime.
    Runtime(Name),
    /// Anything else outside the files read.
    External,
}

/// A sign on an expression that does not change which object it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `value!`
    Constant,
    /// `value'`
    Copy,
    /// `...value`
    Spread,
    /// The receiver of `?.`
    Fragile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    Number,
    String,
    Bytes,
    Character,
    Regex,
}

#[derive(Clone, Debug)]
pub struct Application {
    pub node: NodeId,
    pub head: NodeId,
    pub arguments: Range<u32>,
}

/// A formation, or a file.
#[derive(Clone, Debug)]
pub struct Object {
    /// The first node inside it, or `node` if there is none.
    pub first: NodeId,
    pub node: NodeId,
    /// The void ones come first.
    pub attributes: Range<u32>,
    /// The value of its `@`.
    pub decoratee: Option<NodeId>,
    /// The object around it. Only a file has none. Binding fills it in.
    pub parent: Option<ObjectId>,
    /// The attribute whose value it is.
    pub binding: Option<AttributeId>,
    pub body: Body,
}

/// Whether the text shows all of an object's attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body {
    Complete,
    /// Native code supplies its decoratee.
    Atom,
    /// A broken line, or a package of the same name, may hold more.
    Incomplete,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub name: Name,
    pub value: NodeId,
    pub owner: ObjectId,
    pub role: AttributeRole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeRole {
    Void,
    /// `[name...]`
    Varargs,
    Bound,
    /// `> name!`
    Constant,
    /// `>> name`: other files cannot name it.
    Local,
    /// `>> name!`
    LocalConstant,
    /// `+> name`
    Test,
    /// `-> name`
    ThrowingTest,
}

impl Attribute {
    pub fn is_void(&self) -> bool {
        matches!(self.role, AttributeRole::Void | AttributeRole::Varargs)
    }

    pub fn is_local(&self) -> bool {
        matches!(self.role, AttributeRole::Local | AttributeRole::LocalConstant)
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.role, AttributeRole::Constant | AttributeRole::LocalConstant)
    }

    pub fn is_test(&self) -> bool {
        matches!(self.role, AttributeRole::Test | AttributeRole::ThrowingTest)
    }

    /// Whether a name can refer to it.
    pub fn is_nameable(&self) -> bool {
        !self.is_test() && self.name != Name::ANONYMOUS
    }
}

impl Object {
    pub fn attributes(&self) -> impl DoubleEndedIterator<Item = AttributeId> + use<> {
        self.attributes.clone().map(|index| AttributeId::new(index as usize))
    }

    /// All that stand inside the formation, at any depth.
    pub fn inner_nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (self.first.index()..self.node.index()).map(NodeId::new)
    }

    pub fn contains(&self, node: NodeId) -> bool {
        (self.first..=self.node).contains(&node)
    }
}

impl Tree {
    pub fn sizes(&self) -> Sizes {
        Sizes {
            nodes: self.nodes.len(),
            applications: self.applications.len(),
            arguments: self.arguments.len(),
            objects: self.objects.len(),
            attributes: self.attributes.len(),
        }
    }

    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn application_ids(&self) -> impl Iterator<Item = ApplicationId> + use<> {
        (0..self.applications.len()).map(ApplicationId::new)
    }

    pub fn attribute_ids(&self) -> impl Iterator<Item = AttributeId> + use<> {
        (0..self.attributes.len()).map(AttributeId::new)
    }

    pub fn object_ids(&self) -> impl DoubleEndedIterator<Item = ObjectId> + use<> {
        (0..self.objects.len()).map(ObjectId::new)
    }

    /// The object that stands for the last file in the tree.
    pub fn root(&self) -> ObjectId {
        ObjectId::new(self.objects.len() - 1)
    }

    pub fn arguments(&self, application: ApplicationId) -> &[NodeId] {
        let Range { start, end } = self[application].arguments;
        &self.arguments[start as usize..end as usize]
    }

    /// The object that `attribute` is bound to, if its value is a formation.
    pub fn formation(&self, attribute: AttributeId) -> Option<ObjectId> {
        match self[self[attribute].value].kind {
            Kind::Formation(object) => Some(object),
            _ => None,
        }
    }

    pub fn voids(&self, object: ObjectId) -> impl Iterator<Item = AttributeId> {
        self[object].attributes().take_while(|&attribute| self[attribute].is_void())
    }

    /// Whether the object's first void attribute is `self` or `this`.
    pub fn is_method(&self, object: ObjectId) -> bool {
        self.voids(object)
            .next()
            .is_some_and(|void| matches!(self[void].name, Name::SELF | Name::THIS))
    }

    /// Visits the nodes that `node` is directly made of.
    pub fn for_each_part(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        match self[node].kind {
            Kind::Formation(object) => {
                self[object].attributes().for_each(|it| visit(self[it].value))
            }
            Kind::Dispatch { receiver: part, .. }
            | Kind::Labelled { value: part, .. }
            | Kind::Marked { value: part, .. } => visit(part),
            Kind::Application(application) => {
                visit(self[application].head);
                self.arguments(application).iter().copied().for_each(visit);
            }
            _ => {}
        }
    }

    /// `node` without its label and marks.
    pub fn bare(&self, mut node: NodeId) -> NodeId {
        while let Kind::Labelled { value, .. } | Kind::Marked { value, .. } = self[node].kind {
            node = value;
        }
        node
    }

    /// The innermost object that `node` is inside of.
    pub fn object_around(&self, node: NodeId) -> Option<ObjectId> {
        let next = self.objects.partition_point(|object| object.node <= node);
        self.objects.get(next)?;
        self.ancestors(ObjectId::new(next)).find(|&object| self[object].contains(node))
    }

    /// The innermost attribute whose expression holds `node`.
    pub fn attribute_around(&self, node: NodeId) -> Option<&Attribute> {
        let Range { start, end } = self[self.object_around(node)?].attributes;
        let attributes = &self.attributes[start as usize..end as usize];
        attributes.get(attributes.partition_point(|it| it.is_void() || it.value < node))
    }

    /// `object` and the objects around it, out to its file.
    pub fn ancestors(&self, object: ObjectId) -> impl Iterator<Item = ObjectId> {
        std::iter::successors(Some(object), |&inner| self[inner].parent)
    }
}

macro_rules! index_tree {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Tree {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id]
            }
        }
    )*};
}

index_tree! {
    NodeId => nodes: Node,
    ApplicationId => applications: Application,
    ObjectId => objects: Object,
    AttributeId => attributes: Attribute
}
