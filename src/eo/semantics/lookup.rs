//! Taking an attribute.

use crate::eo::lower::{Access, AttributeId, Body, Code, FormationId};
use crate::eo::name::Name;

/// What a dispatch asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    pub name: Name,
    pub access: Access,
}

impl From<Name> for Selector {
    fn from(name: Name) -> Self {
        Self { name, access: Access::Public }
    }
}

impl Selector {
    /// One that finds `attribute` in its own object, even if it is private or a test.
    pub fn of(code: &Code, attribute: AttributeId) -> Self {
        Self { name: code[attribute].name, access: code[attribute].access }
    }
}

/// How an object answers a [`Selector`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Own(AttributeId),
    /// A top-level attribute in the package of its name. The object is its receiver.
    InPackage(AttributeId),
    /// `^`
    Parent,
    /// `&`, the object that its formation stands in.
    Home,
    /// It asks the value of this `@` for the name, and for nothing that is private there.
    Inherited(AttributeId),
    Missing,
    /// It may have the attribute, although the files do not show that.
    Unknown,
}

impl Selection {
    /// The attribute, if the object needs no decoratee for it.
    pub fn attribute(self) -> Option<AttributeId> {
        match self {
            Self::Own(attribute) | Self::InPackage(attribute) => Some(attribute),
            _ => None,
        }
    }
}

#[inline]
pub fn select(code: &Code, formation: FormationId, selector: Selector) -> Selection {
    let Selector { name, access } = selector;
    let is_visible = |&id: &AttributeId| [Access::Public, access].contains(&code[id].access);
    // A `>> name` may stand beside a `> name`.
    let namesake =
        || code[formation].attributes().filter(is_visible).find(|&it| code[it].name == name);
    if let Some(attribute) =
        code.defined(formation, name).and_then(|it| Some(it).filter(is_visible).or_else(namesake))
    {
        return Selection::Own(attribute);
    }
    let object = &code[formation];
    match name {
        _ if object.is_extended
            && let Some(&it) = code.package_members.get(&(formation, name)) =>
        {
            Selection::InPackage(it)
        }
        _ if let Some(void) = name.position().and_then(|it| object.void(it)) => {
            Selection::Own(void)
        }
        Name::PARENT => Selection::Parent,
        Name::HOME => Selection::Home,
        Name::VERTEX | Name::OWN => Selection::Unknown,
        _ if object.body == Body::Incomplete => Selection::Unknown,
        _ => object.phi.map_or(Selection::Missing, Selection::Inherited),
    }
}

/// The attribute that `formation` itself offers to any other object, and so to its heirs.
pub fn own(code: &Code, formation: FormationId, name: Name) -> Option<AttributeId> {
    match select(code, formation, name.into()) {
        Selection::Own(attribute) => Some(attribute),
        _ => None,
    }
}

/// The outcome of [`find`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    Found(AttributeId),
    Missing,
    Unknown,
}

impl Lookup {
    pub fn found(self) -> Option<AttributeId> {
        match self {
            Self::Found(attribute) => Some(attribute),
            Self::Missing | Self::Unknown => None,
        }
    }
}

/// Looks `name` up in the first of `chain`, where each decorates the next, as far as that is known.
/// Also tells how many of them passed the question on.
pub fn find(
    code: &Code,
    chain: impl IntoIterator<Item = FormationId>,
    name: Name,
) -> (Lookup, usize) {
    let mut passed = 0;
    for formation in chain {
        let outcome = match select(code, formation, name.into()) {
            Selection::Own(it) | Selection::InPackage(it) => Lookup::Found(it),
            // A file of its package that was not read may define the name.
            _ if code[formation].is_extended => Lookup::Unknown,
            Selection::Missing => Lookup::Missing,
            Selection::Parent | Selection::Home | Selection::Unknown => Lookup::Unknown,
            Selection::Inherited(_) => {
                passed += 1;
                continue;
            }
        };
        return (outcome, passed);
    }
    (Lookup::Unknown, passed)
}
