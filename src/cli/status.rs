//! Exit statuses.

use std::process::ExitCode;

use clap::ValueEnum;

use crate::diagnostic::{Finding, Severity};

/// How a command ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// The program has defects.
    Findings = 1,
    /// Odin could not do all that it was asked to.
    Failure = 2,
}

/// The lowest severity that gives [`Status::Findings`].
#[derive(Clone, Copy, Default, ValueEnum)]
pub enum FailOn {
    Error,
    #[default]
    Warning,
    Note,
    Never,
}

impl FailOn {
    pub fn status(self, findings: &[Finding]) -> Status {
        let lowest = match self {
            Self::Error => Some(Severity::Error),
            Self::Warning => Some(Severity::Warning),
            Self::Note => Some(Severity::Note),
            Self::Never => None,
        };
        if findings.iter().any(|finding| finding.rule.means_bad_input()) {
            Status::Failure
        } else if lowest.is_some_and(|lowest| findings.iter().any(|it| it.severity >= lowest)) {
            Status::Findings
        } else {
            Status::Success
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
