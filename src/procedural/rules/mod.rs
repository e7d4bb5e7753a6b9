//! The rules of the procedural languages. The checkers find the errors, and these build the findings.

pub mod missing_return;
pub mod name_error;
pub mod recursion;
pub mod type_error;
pub mod unreachable_code;
