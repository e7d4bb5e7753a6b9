//! Inheritance by decoration: which method each call lands in, and the loops that this closes.

mod between;
mod borrowed;
mod closing;
mod decorations;
mod frames;
mod hierarchy;
mod known;
mod lineage;
mod search;
mod selection;
mod suspects;
mod table;
mod traversal;

pub use closing::MethodLoop;
pub use hierarchy::Hierarchy;
pub use lineage::{Lineage, lineages};
pub use search::{SearchOptions, search};
pub use table::Table;
