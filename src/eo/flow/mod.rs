//! What evaluating a program runs: its calls, their conditions, and what each attribute needs.

mod calls;
mod conditions;
mod functions;
mod needs;
mod parent_calls;
mod reach;
mod rings;
mod taken;

pub use calls::{Call, CallId, Callee, Calls, is_method, passed_as_self};
pub use conditions::{Cells, Component, Receiver, Verdict};
pub use functions::{FunctionGraph, function_calls};
pub use reach::{Follow, Reach};
pub use rings::endless_loops;
