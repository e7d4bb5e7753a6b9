//! What taking an attribute, applying an argument and `^` do. No other code decides that.
//!
//! The rules are stated on formations, and hold whatever a value is. The machine follows them one
//! step at a time on objects, and `calls` follows them to a fixed point on sets of objects. They
//! are those of `PhDefault` and `AtWithRho` in eo-runtime.

mod application;
mod lookup;
mod parent;
#[cfg(test)]
mod tests;

pub use application::{Misfit, Signature, bind, bindings};
pub use lookup::{Lookup, Selection, Selector, find, own, select};
pub use parent::{finds_names_through_its_parent, is_adoptable, is_rebound, may_change_parent};
