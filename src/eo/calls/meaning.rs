//! Which object an expression stands for, as far as the text tells.

use crate::base::id::id;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

id!(ChoiceId for Choice);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// This object, reached by names and dotted paths alone.
    Object(FormationId),
    /// This object or a copy of it, reached through an application.
    Copy(FormationId),
    /// One of several objects.
    Choice(ChoiceId),
    /// Whatever this void attribute is bound to.
    Void(AttributeId),
    /// An attribute of whatever `void` is bound to.
    Member {
        void: AttributeId,
        name: Name,
    },
    /// Anything else that rests on what a void attribute is bound to.
    FromArgument,
    /// The `memory` that this node makes.
    Cell(NodeId),
    /// That `memory` in some copy of its object.
    CopiedCell(NodeId),
    Number,
    Runtime(Name),
    /// Anything else outside the files read.
    External,
    /// It depends on itself, or a limit stopped the search.
    Unknown,
    /// It rests on the name at this node, which is defined nowhere.
    Undefined(NodeId),
}

impl Meaning {
    /// The meaning once an application or a branch lies on the way. A copy has voids of its own.
    pub fn indirect(self) -> Self {
        match self {
            Self::Object(object) => Self::Copy(object),
            Self::Cell(cell) => Self::CopiedCell(cell),
            Self::Void(_) | Self::Member { .. } => Self::FromArgument,
            other => other,
        }
    }

    pub fn is_from_argument(self) -> bool {
        matches!(self, Self::Void(_) | Self::Member { .. } | Self::FromArgument)
    }

    pub fn cell(self) -> Option<NodeId> {
        match self {
            Self::Cell(cell) | Self::CopiedCell(cell) => Some(cell),
            _ => None,
        }
    }

    pub fn object(self) -> Option<FormationId> {
        match self {
            Self::Object(object) | Self::Copy(object) => Some(object),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub objects: Vec<FormationId>,
    /// Whether it may also be something else.
    pub is_open: bool,
}

/// The attribute that a name or a dispatch takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Attribute(AttributeId),
    /// None in the files read.
    Outside,
    /// One of several, or one that could not be traced.
    Unsure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolved {
    pub meaning: Meaning,
    pub source: Source,
}

impl Resolved {
    pub const UNKNOWN: Self = Self { meaning: Meaning::Unknown, source: Source::Unsure };

    pub fn outside(meaning: Meaning) -> Self {
        Self { meaning, source: Source::Outside }
    }

    pub fn indirect(self) -> Self {
        Self { meaning: self.meaning.indirect(), ..self }
    }
}

/// The objects that `meaning` may stand for.
pub fn objects<'m>(meaning: &'m Meaning, choices: &'m [Choice]) -> &'m [FormationId] {
    match meaning {
        Meaning::Object(object) | Meaning::Copy(object) => std::slice::from_ref(object),
        Meaning::Choice(choice) => &choices[choice.index()].objects,
        _ => &[],
    }
}
