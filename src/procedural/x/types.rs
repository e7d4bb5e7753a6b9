//! The types of language X, and the overloads of its operators.

use std::fmt::{self, Display};

use crate::procedural::syntax::{Kind, Tree, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Real,
    Bool,
}

impl Type {
    pub fn written(tree: &Tree, ty: TypeId) -> Self {
        Self::of(tree[ty].keyword.kind)
    }

    /// The type that a keyword names, or that a literal has.
    pub fn of(token: Kind) -> Self {
        match token {
            Kind::Int | Kind::Integer => Self::Int,
            Kind::Real | Kind::Decimal => Self::Real,
            Kind::Bool | Kind::True | Kind::False => Self::Bool,
            other => unreachable!("the grammar takes no {other:?} as a type or a literal"),
        }
    }

    pub fn converts_to(self, other: Self) -> bool {
        self == other || (self, other) == (Self::Int, Self::Real)
    }

    /// The narrowest type that both convert to.
    pub fn common(self, other: Self) -> Option<Self> {
        let fits_both = |&ty: &Self| self.converts_to(ty) && other.converts_to(ty);
        [self, other].into_iter().find(fits_both)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Int => "int",
            Self::Real => "real",
            Self::Bool => "bool",
        })
    }
}

/// The type of all operands, and the type of the result.
pub type Overload = (Type, Type);

/// In order of preference.
pub fn overloads(operator: Kind) -> &'static [Overload] {
    use Type::{Bool, Int, Real};
    match operator {
        Kind::Not | Kind::And | Kind::Or => &[(Bool, Bool)],
        Kind::Equal | Kind::NotEqual => &[(Int, Bool), (Real, Bool), (Bool, Bool)],
        Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual => {
            &[(Int, Bool), (Real, Bool)]
        }
        Kind::Percent => &[(Int, Int)],
        _ => &[(Int, Int), (Real, Real)],
    }
}
