//! The result of running the rules.

use std::path::PathBuf;

use super::structure::Structure;
use super::{Finding, Missing, Notice, Recursion, WalkFilter};

#[derive(Debug, Default)]
pub struct Analysis {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    /// Each recursion of the EO files, with its verdict.
    pub recursions: Vec<Recursion>,
    /// The objects at which the judgement of a recursion stopped. They end up in one notice.
    pub missing: Vec<Missing>,
    /// The folders of the standard libraries that were used.
    pub libraries: Vec<PathBuf>,
    /// Empty unless [`Options::with_structure`](super::Options) is set.
    pub structure: Structure,
    /// Empty unless [`Options::with_walk`](super::Options) is set.
    pub walk: WalkFilter,
}

impl Analysis {
    pub fn append(&mut self, mut other: Self) {
        self.findings.append(&mut other.findings);
        self.notices.append(&mut other.notices);
        self.recursions.append(&mut other.recursions);
        self.missing.append(&mut other.missing);
        self.libraries.append(&mut other.libraries);
        self.structure.append(other.structure);
        self.walk.functions.append(&mut other.walk.functions);
    }
}
