//! What a verdict needs to know about inheritance, which is a later stage.

use rustc_hash::FxHashSet;

use super::{Callee, Calls};
use crate::eo::name::Name;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};

/// The object that a loop's methods get as `self`.
pub trait Receiver {
    fn program(&self) -> &Program<'_>;

    fn calls(&self) -> &Calls;

    /// The attribute `name` that it has or inherits, if that is certain.
    fn attribute(&self, name: Name) -> Option<AttributeId>;

    /// What the application that made it, or one of its decoratees, gives to `void`.
    fn argument(&self, void: AttributeId) -> Option<NodeId>;

    /// The method that a call lands in.
    fn target(&self, callee: Callee) -> Option<ObjectId>;

    /// Whether `object` is the receiver or one of its decoratees.
    fn includes(&self, object: ObjectId) -> bool;

    /// The names that its heirs define. `None` if finding them takes more than `budget` steps.
    fn names_in_heirs(&self, budget: usize) -> Option<FxHashSet<Name>>;
}
