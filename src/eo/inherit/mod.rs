//! Inheritance by decoration: which method each call lands in, and the loops that this closes.

mod borrowed;
mod closing;
mod hierarchy;
mod search;
mod selection;
mod table;
mod traversal;

pub use closing::MethodLoop;
pub use hierarchy::Hierarchy;
pub use search::{SearchOptions, search};
pub use table::Table;
