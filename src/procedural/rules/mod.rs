//! The rules of the procedural languages. The checkers call them to build findings.

pub mod missing_return;
pub mod name_error;
pub mod recursion;
pub mod type_error;
pub mod unreachable_code;
