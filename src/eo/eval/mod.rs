//! The evaluator: what happens when an EO expression is dataized.
//!
//! The [`machine`] runs on data or on [`symbolic`] values. [`proof`] shows that a run never returns,
//! and [`search`] looks for inputs on which one does not. [`trial`] looks for arguments on which a
//! method fails, and [`trace`] runs one on every path. Those two have a host of their own.
//! [`termination`] shows from the traces that a recursion ends.

mod expression;
mod format;
mod functions;
mod loops;
mod machine;
mod missing;
mod patterns;
mod proof;
mod search;
mod shortcuts;
pub mod symbolic;
pub mod termination;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod trial;

pub use expression::{Ending, Evaluation, dataize};
pub use loops::{Argument, EndlessLoop, Kind, Trigger};
pub use proof::{Shape, print as print_proof};
pub use search::{Searched, search};
pub use termination::Judgements;
