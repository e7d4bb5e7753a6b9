//! The findings that a repository has accepted for now, so that only new ones fail its build.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::diagnostic::fingerprint::Key;
use crate::diagnostic::{Finding, Severity};
use crate::source::{RelativePaths, Sources};

/// Every later release must read the files of this version.
const VERSION: u32 = 1;

/// How many times each finding was recorded.
#[derive(Clone, Default)]
pub struct Baseline(BTreeMap<(Key, Severity), usize>);

#[derive(Debug, thiserror::Error)]
pub enum Invalid {
    #[error("it is damaged, or no baseline ({0})")]
    Damaged(#[from] serde_json::Error),
    #[error("it has version {0}, and this release of Odin reads version {VERSION}")]
    Version(u32),
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Document {
    version: u32,
    findings: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    key: Key,
    #[serde(with = "SeverityName")]
    severity: Severity,
    count: usize,
}

/// Keeps serde out of the library's public types.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Severity", rename_all = "lowercase")]
enum SeverityName {
    Note,
    Warning,
    Error,
}

impl Baseline {
    /// Bad input is never recorded: it would hide whatever else the file holds.
    pub fn of(findings: &[Finding], sources: &Sources, paths: &RelativePaths) -> Self {
        let mut baseline = Self::default();
        for finding in findings.iter().filter(|finding| !finding.rule.means_bad_input()) {
            baseline.add(Key::of(finding, sources, paths), finding.severity, 1);
        }
        baseline
    }

    pub fn parse(text: &str) -> Result<Self, Invalid> {
        let text = text.trim_start_matches('\u{feff}');
        let Header { version } = serde_json::from_str(text)?;
        if version != VERSION {
            return Err(Invalid::Version(version));
        }
        let mut baseline = Self::default();
        for entry in serde_json::from_str::<Document>(text)?.findings {
            baseline.add(entry.key, entry.severity, entry.count);
        }
        Ok(baseline)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let entries = self.0.iter().map(|((key, severity), &count)| Entry {
            key: key.clone(),
            severity: *severity,
            count,
        });
        crate::base::json::write(&Document { version: VERSION, findings: entries.collect() }, out)
    }

    /// How many of `findings` it records, at any severity.
    pub fn count_known(
        &self,
        findings: &[Finding],
        sources: &Sources,
        paths: &RelativePaths,
    ) -> usize {
        let is_known = |key: &Key| {
            let mut entries = self.0.range((key.clone(), Severity::Note)..);
            entries.next().is_some_and(|((known, _), _)| known == key)
        };
        findings.iter().map(|finding| Key::of(finding, sources, paths)).filter(is_known).count()
    }

    /// Takes out the known findings. One that has become more severe is new.
    pub fn hide(
        mut self,
        findings: &mut Vec<Finding>,
        sources: &Sources,
        paths: &RelativePaths,
    ) -> Vec<Finding> {
        let is_known = |finding: &mut Finding| {
            !finding.rule.means_bad_input()
                && self.take(Key::of(finding, sources, paths), finding.severity)
        };
        findings.extract_if(.., is_known).collect()
    }

    fn add(&mut self, key: Key, severity: Severity, count: usize) {
        let known = self.0.entry((key, severity)).or_default();
        *known = known.saturating_add(count);
    }

    fn take(&mut self, key: Key, severity: Severity) -> bool {
        let as_severe = self.0.range_mut((key.clone(), severity)..=(key, Severity::Error));
        let left = as_severe.map(|(_, count)| count).find(|count| **count > 0);
        left.map(|count| *count -= 1).is_some()
    }
}
