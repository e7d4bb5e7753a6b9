//! What a verdict needs to know about the object that a loop runs in.

use rustc_hash::FxHashSet;

use super::{Callee, Calls};
use crate::eo::calls::Program;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

/// The object that a loop's methods get as `self`.
pub trait Receiver {
    fn program(&self) -> &Program<'_>;

    fn calls(&self) -> &Calls;

    /// The attribute `name` that it has or inherits, if that is certain.
    fn attribute(&self, name: Name) -> Option<AttributeId>;

    /// What the application that made it, or one of its decoratees, gives to `void`.
    fn argument(&self, void: AttributeId) -> Option<NodeId>;

    /// The method that a call lands in.
    fn target(&self, callee: Callee) -> Option<FormationId>;

    /// Whether `object` is the receiver or one of its decoratees.
    fn includes(&self, object: FormationId) -> bool;

    /// The names that its heirs define. `None` if finding them takes more than `budget` steps.
    fn names_in_heirs(&self, budget: usize) -> Option<FxHashSet<Name>>;
}
