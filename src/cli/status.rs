//! Exit statuses.

use std::process::ExitCode;

use crate::diagnostic::Finding;
use crate::workspace::FailOn;

/// How a command ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// The program has defects.
    Findings = 1,
    /// Odin could not do all that it was asked to.
    Failure = 2,
}

impl Status {
    pub fn of(findings: &[Finding], fail_on: FailOn) -> Self {
        let fails = |finding: &Finding| fail_on.severity().is_some_and(|it| finding.severity >= it);
        if findings.iter().any(|finding| finding.rule.means_bad_input()) {
            Self::Failure
        } else if findings.iter().any(fails) {
            Self::Findings
        } else {
            Self::Success
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
