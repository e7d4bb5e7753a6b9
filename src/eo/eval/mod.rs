//! The evaluator: what happens when an EO expression is dataized.
//!
//! [`code`] lowers a program for the [`machine`], which runs on data or on [`symbolic`] values.
//! [`proof`] shows that a run never returns, and [`search`] looks for inputs on which one does not.
//! [`trial`] looks for arguments on which a method fails.
//! [`trace`] runs one method on every path, with the world around it left open.

mod code;
mod data;
mod expression;
mod functions;
mod holders;
mod loops;
mod machine;
mod native;
mod proof;
mod search;
mod shortcuts;
pub mod symbolic;
pub mod trace;
pub mod trial;

pub use expression::{Ending, dataize};
pub use holders::Holders;
pub use loops::{AttributeLoop, EndlessLoop, Trigger};
pub use search::{Found, SearchOptions, search};
