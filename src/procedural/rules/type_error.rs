//! `type-error`: a rule of the language's type system is broken.

use std::fmt::Display;

use crate::diagnostic::{Finding, Rule};
use crate::source::Location;

pub fn new(location: Location, message: impl Into<String>) -> Finding {
    Finding::new(Rule::TypeError, location, message)
}

/// The value at `location` is out of place because its type is `found`.
pub fn of_value(location: Location, found: impl Display, message: impl Into<String>) -> Finding {
    new(location, message).with_label(location, has_type(found))
}

/// The label on a value that takes part in the error.
pub fn has_type(ty: impl Display) -> String {
    format!("this has type {ty}")
}
