//! The result of running the rules.

use super::structure::Structure;
use super::{Finding, Notice, WalkFilter};

#[derive(Debug, Default)]
pub struct Analysis {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    /// Empty unless [`Options::with_structure`](super::Options) is set.
    pub structure: Structure,
    /// Empty unless [`Options::with_walk`](super::Options) is set.
    pub walk: WalkFilter,
}

impl Analysis {
    pub fn append(&mut self, mut other: Self) {
        self.findings.append(&mut other.findings);
        self.notices.append(&mut other.notices);
        self.structure.append(other.structure);
        self.walk.functions.append(&mut other.walk.functions);
    }
}
