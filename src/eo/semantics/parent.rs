//! Which object `^` is.
//!
//! As a rule it is the object that the formation stands in. There are three exceptions: a member of
//! a package gets the object that it was taken from, and the two below.

use crate::eo::lower::{Code, FormationId};

/// From 0.36 a formation without a name has no `^` at first. It gets the first object that takes
/// it as the value of an attribute.
#[inline]
pub fn is_adoptable(code: &Code, formation: FormationId) -> bool {
    let formation = &code[formation];
    formation.binding.is_none() && !formation.is_file() && !formation.release.rebinds_parent()
}

/// Whether the bare name of an outer attribute is sought in the object that has adopted `formation`.
pub fn finds_names_through_its_parent(code: &Code, formation: FormationId) -> bool {
    is_adoptable(code, formation) && code[formation].release.finds_names_through_parents()
}

/// Up to 0.35, what an object of `decorator` inherits gets that object as its `^`.
#[inline]
pub fn is_rebound(code: &Code, decorator: FormationId) -> bool {
    code[decorator].release.rebinds_parent()
}

/// Whether the `^` of `formation` may be another object than the one that it stands in.
pub fn may_change_parent(code: &Code, formation: FormationId) -> bool {
    is_adoptable(code, formation)
        || is_rebound(code, formation)
        || code[formation].extends.is_some()
}
