//! Call graphs and their loops. Nothing here knows a language.

mod loops;
mod structure;
mod walk;

pub use loops::{CallEnds, CallGraph, Loop, LoopSearch, components, start_at_least};
pub use structure::{Call, Decoration, Function, Object, Structure};
pub use walk::{Recursive, WalkScope};
