//! Inheritance by decoration: which method each call lands in, and the loops that this closes.

mod between;
mod borrowed;
mod calls;
mod closing;
mod decorations;
mod frames;
mod hierarchy;
mod known;
mod lineage;
mod parent_calls;
mod receiver;
mod routes;
mod search;
mod selection;
mod suspects;
mod table;
mod traversal;
mod verdict;

pub use calls::{Call, CallId, Callee, Calls, passed_as_self};
pub use closing::MethodLoop;
pub use hierarchy::Hierarchy;
pub use lineage::{Lineage, lineages};
pub use routes::Router;
pub use search::{SearchOptions, search};
pub use table::Table;
pub use verdict::Verdict;

use receiver::Receiver;
use verdict::Component;
