//! A place where a file does not parse.

use super::Span;

/// What any of the parsers could not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    /// What was expected, and what stands there instead.
    pub message: String,
}
