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

    /// What the file leaves to another.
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
    /// A broken line may hold more.
    Incomplete,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub name: Name,
    pub value: NodeId,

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

    pub fn is_constant(&self) -> bool {
        matches!(self.role, AttributeRole::Constant | AttributeRole::LocalConstant)
    }
}

impl Object {
    pub fn attributes(&self) -> impl DoubleEndedIterator<Item = AttributeId> + use<> {
        self.attributes.clone().map(|index| AttributeId::new(index as usize))
    }
}

impl Tree {
    /// The object that stands for the file.
    pub fn root(&self) -> ObjectId {
        ObjectId::new(self.objects.len() - 1)
    }

    pub fn arguments(&self, application: ApplicationId) -> &[NodeId] {
        let Range { start, end } = self[application].arguments;
        &self.arguments[start as usize..end as usize]
    }

    /// `node` without its label and marks.
    pub fn bare(&self, mut node: NodeId) -> NodeId {
        while let Kind::Labelled { value, .. } | Kind::Marked { value, .. } = self[node].kind {
            node = value;
        }
        node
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
