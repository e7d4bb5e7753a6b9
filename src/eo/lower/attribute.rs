//! An attribute of a formation.

use super::{AttributeRole, FormationId, NodeId};
use crate::base::id::id;
use crate::eo::name::Name;

id!(AttributeId for Attribute);

#[derive(Clone, Copy)]
pub struct Attribute {
    pub name: Name,
    pub value: NodeId,
    pub owner: FormationId,
    pub role: AttributeRole,
    /// What a dispatch needs to find it.
    pub access: Access,
    pub definition: Definition,
    /// Where an object keeps its value.
    pub slot: u32,
    /// Whether another attribute has the same name. EO forbids that, but translated Java overloads.
    pub is_duplicated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Public,
    /// `>> name`, which only the text inside its formation can take.
    Private,
    /// A test is no attribute of its object. Only a top-level expression can name it.
    Test,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definition {
    Void,
    /// The `^` of `[^ x]`.
    Parent,
    Literal,
    Formation,
    Expression,
    /// The `@` of an atom.
    Native,
}

impl Attribute {
    pub fn is_void(&self) -> bool {
        matches!(self.definition, Definition::Void | Definition::Parent)
    }

    pub fn is_private(&self) -> bool {
        self.access == Access::Private
    }

    pub fn is_test(&self) -> bool {
        self.access == Access::Test
    }

    /// Whether a name can refer to it.
    pub fn is_nameable(&self) -> bool {
        !self.is_test() && self.name != Name::ANONYMOUS && self.definition != Definition::Native
    }

    /// Whether it has a name of its own, and a value in the text.
    pub fn is_named_value(&self) -> bool {
        self.is_nameable() && !self.is_void() && self.name != Name::DECORATEE
    }
}
