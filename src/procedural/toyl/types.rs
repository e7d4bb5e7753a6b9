//! The three types of Toyl, and the signatures made of them.

use std::fmt::{self, Display};

use crate::procedural::syntax::{Function, Kind, Tree, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Num,
    Bool,
    Unit,
}

impl Type {
    pub fn written(tree: &Tree, ty: TypeId) -> Self {
        Self::named(tree[ty].keyword.kind)
    }

    pub fn result_of(tree: &Tree, procedure: Function) -> Self {
        procedure.result.map_or(Self::Unit, |ty| Self::written(tree, ty))
    }

    fn named(keyword: Kind) -> Self {
        match keyword {
            Kind::Num => Self::Num,
            Kind::Bool => Self::Bool,
            Kind::Unit => Self::Unit,
            other => unreachable!("the grammar takes no {other:?} as a type"),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Num => "num",
            Self::Bool => "bool",
            Self::Unit => "unit",
        })
    }
}

/// What a call picks its procedure by. A faulty argument has no type, and matches nothing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature<'t> {
    pub name: &'t str,
    pub parameters: Vec<Option<Type>>,
}

impl<'t> Signature<'t> {
    pub fn of(tree: &Tree<'t>, procedure: Function) -> Self {
        let parameters = tree.parameter_types(procedure).map(|it| Some(Type::named(it))).collect();
        Self { name: tree.text(procedure.name), parameters }
    }
}

impl Display for Signature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let spell = |ty: &Option<Type>| ty.map_or("?".to_owned(), |ty| ty.to_string());
        let parameters: Vec<_> = self.parameters.iter().map(spell).collect();
        write!(f, "{}({})", self.name, parameters.join(", "))
    }
}
