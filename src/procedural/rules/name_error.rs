//! `name-error`: a name is undefined or repeated.

use crate::diagnostic::{Finding, Rule};
use crate::source::Location;

pub fn undefined(name: Location, message: impl Into<String>) -> Finding {
    Finding::new(Rule::NameError, name, message).with_label(name, "not found")
}

pub fn repeated(name: Location, first: Location, message: impl Into<String>) -> Finding {
    Finding::new(Rule::NameError, name, message)
        .with_label(first, "first defined here")
        .with_label(name, "defined again here")
        .with_help("Rename or remove one of the two. Until then the first one holds.")
}
