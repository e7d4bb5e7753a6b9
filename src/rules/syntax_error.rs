//! `syntax-error`: the text does not parse, or nests past the limit.

use super::Rule;
use crate::finding::Finding;
use crate::source::{FileId, Location, Span};

/// What any of the parsers could not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    /// What was expected, and what stands there instead.
    pub message: String,
}

impl SyntaxError {
    pub fn finding(self, file: FileId) -> Finding {
        Finding::new(Rule::SyntaxError, Location { file, span: self.span }, self.message)
    }
}
