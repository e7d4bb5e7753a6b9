//! The count of files and findings.

use std::fmt;

use serde::Serialize;

use super::Report;
use crate::diagnostic::Severity;
use crate::source::Role;

#[derive(Serialize)]
pub struct Summary {
    files: usize,
    errors: usize,
    warnings: usize,
    notes: usize,
    baselined: usize,
}

impl Summary {
    pub fn of(report: Report) -> Self {
        let findings = || report.analysis.findings.iter();
        let count = |severity| findings().filter(|finding| finding.severity == severity).count();
        Self {
            files: report.sources.iter().filter(|file| file.role != Role::Library).count(),
            errors: count(Severity::Error),
            warnings: count(Severity::Warning),
            notes: count(Severity::Note),
            baselined: report.baselined,
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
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
