//! The EO front end.

use std::path::PathBuf;

use crate::analysis::Analysis;
use crate::options::Options;
use crate::outline::Outline;
use crate::rules::syntax_error::SyntaxError;
use crate::source::{SourceFile, Sources};

pub fn analyze(_: &Sources, _: &Options) -> Analysis {
    Analysis::default()
}

pub fn imports(_: &SourceFile) -> Vec<PathBuf> {
    Vec::new()
}

pub fn outline(_: &str) -> Outline {
    Outline::default()
}

pub fn syntax_tree(_: &str) -> Result<String, Vec<SyntaxError>> {
    Ok(String::new())
}
