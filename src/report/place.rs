//! A location as users name it.

use std::borrow::Cow;
use std::fmt;

use serde::Serialize;

use crate::base::printable::printable;
use crate::source::{Location, Position, Sources};

/// Where a location starts. It prints as `FILE:LINE:COLUMN`.
#[derive(Serialize)]
pub struct Place<'a> {
    pub file: Cow<'a, str>,
    pub line: u32,
    pub column: u32,
}

impl<'a> Place<'a> {
    pub fn of(location: Location, sources: &'a Sources) -> Self {
        let file = &sources[location.file];
        let Position { line, column } = file.position(location.span.start);
        Self { file: file.name(), line, column }
    }

    /// The column after the last character that the location has on its first line.
    pub fn end_column(location: Location, sources: &Sources) -> u32 {
        let file = &sources[location.file];
        file.position(file.first_line_of(location.span).end).column
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", printable(&self.file), self.line, self.column)
    }
}
