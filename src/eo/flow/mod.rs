//! What evaluating a program runs: its calls, their conditions, and what each attribute needs.

mod calls;
mod functions;
mod need_loops;
mod needs;
mod parent_calls;
mod reach;
mod receiver;
mod routes;
mod taken;
mod termination;
mod verdict;

pub use calls::{Call, CallId, Callee, Calls, is_method, passed_as_self};
pub use functions::{FunctionGraph, function_calls};
pub use need_loops::endless_loops;
pub use reach::Reach;
pub use receiver::Receiver;
pub use routes::Router;
pub use verdict::{Component, Verdict};
