//! The types of AtomC, and the specification's three helpers on them.

use std::fmt::{self, Display};

/// The numbers stand from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base<'t> {
    Char,
    Int,
    Double,
    Void,
    /// Structs are all global, so the name tells them apart.
    Struct(&'t str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type<'t> {
    Single(Base<'t>),
    Array(Base<'t>),
}

impl<'t> Type<'t> {
    pub const CHAR: Self = Self::Single(Base::Char);
    pub const INT: Self = Self::Single(Base::Int);
    pub const DOUBLE: Self = Self::Single(Base::Double);
    pub const STRING: Self = Self::Array(Base::Char);
    pub const VOID: Self = Self::Single(Base::Void);

    pub fn is_array(self) -> bool {
        matches!(self, Self::Array(_))
    }

    /// Whether it is a struct or an array of them.
    pub fn holds_structs(self) -> bool {
        matches!(self, Self::Single(Base::Struct(_)) | Self::Array(Base::Struct(_)))
    }

    /// The specification's `canBeScalar`.
    pub fn is_scalar(self) -> bool {
        !self.is_array() && self != Self::VOID
    }

    /// The specification's `convTo`.
    pub fn converts_to(self, other: Self) -> bool {
        match (self, other) {
            (Self::Array(_), Self::Array(_)) => true,
            (Self::Single(Base::Struct(_)), _) => self == other,
            _ => self.arithmetic(other).is_some(),
        }
    }

    /// The specification's `arithTypeTo`: the wider of two numbers.
    pub fn arithmetic(self, other: Self) -> Option<Self> {
        let (Self::Single(left), Self::Single(right)) = (self, other) else { return None };
        Some(left.max(right)).filter(|&wider| wider <= Base::Double).map(Self::Single)
    }
}

impl Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Single(base) | Self::Array(base)) = self;
        match base {
            Base::Char => f.write_str("char"),
            Base::Int => f.write_str("int"),
            Base::Double => f.write_str("double"),
            Base::Void => f.write_str("void"),
            Base::Struct(name) => write!(f, "struct {name}"),
        }?;
        f.write_str(if self.is_array() { "[]" } else { "" })
    }
}
