//! Findings as people and tools read them, one file per format.

pub mod json;
pub mod plain;
mod summary;

use std::borrow::Cow;

use serde::Serialize;

use crate::analysis::Analysis;
use crate::source::{Location, Position, Sources};
pub use summary::Summary;

/// What every format renders.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub sources: &'a Sources,
    pub analysis: &'a Analysis,
    /// How many more findings a baseline hid.
    pub baselined: usize,
}

/// Where a location starts, as users name it.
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
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", crate::printable::printable(&self.file), self.line, self.column)
    }
}
