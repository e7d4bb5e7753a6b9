//! Findings as people and tools read them, one file per format.

pub mod chain;
pub mod github;
pub mod gitlab;
pub mod json;
mod place;
pub mod plain;
pub mod sarif;
mod summary;
pub mod text;
mod walk;

use crate::diagnostic::Analysis;
use crate::source::Sources;
pub use place::Place;
pub use summary::{Summary, counted};

/// What every format renders.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub sources: &'a Sources,
    pub analysis: &'a Analysis,
    /// How many more findings a baseline hid.
    pub baselined: usize,
}

impl Report<'_> {
    /// The findings about files that could not be read or parsed, as lines to go with a graph.
    pub fn bad_input(self) -> impl Iterator<Item = String> {
        let findings = self.analysis.findings.iter().filter(|it| it.rule.means_bad_input());
        findings.map(move |finding| plain::line(finding, self.sources))
    }

    /// The notices as lines, for the formats that have no better place for them.
    pub fn notices(self) -> impl Iterator<Item = String> {
        self.analysis.notices.iter().map(move |notice| {
            format!("{}: notice: {}", Place::of(notice.location, self.sources), notice.message)
        })
    }
}
