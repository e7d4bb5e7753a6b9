//! `unreachable-code`: statements stand after a `return`.

use crate::diagnostic::{Finding, Rule};
use crate::source::Location;

/// `dropped` is a run of statements, and `cause` the statement before it.
pub fn new(dropped: Location, cause: Location) -> Finding {
    Finding::new(Rule::UnreachableCode, dropped, "This code never runs: what precedes it returns")
        .with_label(cause, "this always returns")
        .with_label(dropped, "so this is dropped")
        .with_help("Remove it, or move it before the `return`.")
}
