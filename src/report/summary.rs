//! The count of files and findings.

use std::fmt;

use serde::Serialize;

use super::Report;
use crate::diagnostic::{Severity, Verdict};
use crate::source::Role;

#[derive(Serialize)]
pub struct Summary {
    files: usize,
    errors: usize,
    warnings: usize,
    notes: usize,
    baselined: usize,
    recursions: Recursions,
}

/// How many EO recursions have each verdict.
#[derive(Serialize)]
struct Recursions {
    hangs: usize,
    ends: usize,
    unknown: usize,
    /// Whether a finding gives the reason for one that is unknown.
    #[serde(skip)]
    is_explained: bool,
}

impl Summary {
    pub fn of(report: Report) -> Self {
        let findings = || report.analysis.findings.iter();
        let count = |severity| findings().filter(|finding| finding.severity == severity).count();
        let recursions = || report.analysis.recursions.iter();
        let with = |verdict| recursions().filter(|it| it.judgement.verdict == verdict).count();
        Self {
            recursions: Recursions {
                hangs: with(Verdict::Hangs),
                ends: with(Verdict::Ends),
                unknown: with(Verdict::Unknown),
                is_explained: findings().any(|it| it.judgement.is_some()),
            },
            files: report.sources.iter().filter(|file| file.role != Role::Library).count(),
            errors: count(Severity::Error),
            warnings: count(Severity::Warning),
            notes: count(Severity::Note),
            baselined: report.baselined,
        }
    }
}

/// One line, or nothing if there is no recursion.
impl fmt::Display for Recursions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kinds = [
            (self.hangs, "hangs", "hang"),
            (self.ends, "ends", "end"),
            (self.unknown, "is unknown", "are unknown"),
        ];
        let spelled =
            |(count, one, many)| format!("{count} {}", if count == 1 { one } else { many });
        let kinds: Vec<_> = kinds.into_iter().filter(|it| it.0 > 0).map(spelled).collect();
        if kinds.is_empty() {
            return Ok(());
        }
        write!(
            f,
            "{}: {}.",
            counted(self.hangs + self.ends + self.unknown, "recursion"),
            kinds.join(", ")
        )?;
        if self.unknown > 0 && !self.is_explained {
            write!(f, " `--extend-select unproven-recursion` says why.")?;
        }
        writeln!(f)
    }
}

impl Summary {
    /// For a page, which shows each verdict itself and takes no flags.
    pub fn without_hint(mut self) -> Self {
        self.recursions.is_explained = true;
        self
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.recursions)?;
        let kinds = [(self.errors, "error"), (self.warnings, "warning"), (self.notes, "note")];
        let found: Vec<_> = kinds
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| counted(count, noun))
            .collect();
        let found = if found.is_empty() { "no findings".to_owned() } else { found.join(", ") };
        write!(f, "Checked {}: {found}.", counted(self.files, "file"))?;
        if self.baselined > 0 {
            write!(f, " The baseline hides {}.", counted(self.baselined, "known finding"))?;
        }
        Ok(())
    }
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
