//! What evaluating a program runs: its calls, their conditions, and what each attribute needs.

mod calls;
mod conditions;
mod functions;
mod needs;
mod reach;

pub use calls::{Call, CallId, Callee, Calls, is_method};
pub use conditions::{Cells, Knot, Verdict};
pub use functions::{FunctionGraph, function_calls};
pub use needs::{Ring, endless_rings};
pub use reach::Reach;
