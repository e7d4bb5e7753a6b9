//! `--format gitlab`: a Code Quality report.

use std::io::{self, Write};

use serde_json::json;

use super::{Place, Report};
use crate::base::printable::shortened;
use crate::diagnostic::Severity;
use crate::diagnostic::fingerprint::fingerprints;
use crate::source::RelativePaths;

const LONGEST_DESCRIPTION: usize = 1000;

/// `paths` start at the repository's root.
pub fn write(report: Report, paths: &RelativePaths, out: &mut dyn Write) -> io::Result<()> {
    let (sources, findings) = (report.sources, &report.analysis.findings);
    let issues = findings.iter().zip(fingerprints(findings, sources, paths)).map(
        |(finding, fingerprint)| {
            let severity = match finding.severity {
                Severity::Note => "info",
                Severity::Warning => "minor",
                Severity::Error => "major",
            };
            json!({
                "check_name": finding.rule.name(),
                "description": shortened(&finding.message, LONGEST_DESCRIPTION),
                "fingerprint": fingerprint,
                "severity": severity,
                "location": {
                    "path": paths.of(finding.location.file),
                    "lines": { "begin": Place::of(finding.location, sources).line },
                },
            })
        },
    );
    crate::base::json::write(&issues.collect::<Vec<_>>(), out)
}
