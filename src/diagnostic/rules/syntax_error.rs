//! `syntax-error`: the text does not parse, or nests past the limit.

use crate::diagnostic::{Finding, Rule};
use crate::source::{FileId, Location, SyntaxError};

pub fn finding(file: FileId, error: SyntaxError) -> Finding {
    Finding::new(Rule::SyntaxError, Location { file, span: error.span }, error.message)
}
