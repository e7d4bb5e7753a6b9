//! The `[severity]` table. It comes last, so a baseline holds what the rules themselves said and
//! stays true when the table changes.

use crate::diagnostic::{Analysis, Options};

pub fn apply(analysis: &mut Analysis, options: &Options) {
    for finding in &mut analysis.findings {
        if let Some(&severity) = options.severity.get(&finding.rule) {
            finding.severity = severity;
        }
    }
}
