//! `--format github`: workflow commands, which GitHub Actions shows beside the code.

use std::io::{self, Write};

use super::{Place, Report, chain};
use crate::base::printable::{printable, shortened};
use crate::diagnostic::{Finding, Severity};
use crate::source::{Location, RelativePaths, Sources};

const MOST_STEPS: usize = 10;
const LONGEST_LINE: usize = 600;

struct Annotation<'a> {
    severity: Severity,
    title: String,
    location: Location,
    message: &'a str,
    details: Vec<String>,
}

/// `paths` start at the repository's root.
pub fn write(report: Report, paths: &RelativePaths, out: &mut dyn Write) -> io::Result<()> {
    let Report { sources, analysis, .. } = report;
    let findings = analysis.findings.iter().map(|finding| Annotation {
        severity: finding.severity,
        title: format!("odin ({})", finding.rule.name()),
        location: finding.location,
        message: &finding.message,
        details: details(finding, sources, paths),
    });
    let notices = analysis.notices.iter().map(|notice| Annotation {
        severity: Severity::Note,
        title: "odin".to_owned(),
        location: notice.location,
        message: &notice.message,
        details: Vec::new(),
    });
    findings.chain(notices).try_for_each(|annotation| annotation.write(sources, paths, out))
}

fn details(finding: &Finding, sources: &Sources, paths: &RelativePaths) -> Vec<String> {
    let narration = chain::narrate(finding, MOST_STEPS);
    let steps = narration.steps.into_iter().map(|(call, text)| {
        format!("{text} ({}:{})", paths.of(call.file), Place::of(call, sources).line)
    });
    let help = finding.help.iter().flat_map(|help| help.lines()).map(str::to_owned);
    let remarks = help.chain(chain::witness(finding)).chain(chain::heirs(finding));
    steps.chain(narration.omission).chain(remarks).collect()
}

impl Annotation<'_> {
    fn write(
        self,
        sources: &Sources,
        paths: &RelativePaths,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let command = match self.severity {
            Severity::Note => "notice",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        let path = paths.of(self.location.file);
        let Place { line, column, .. } = Place::of(self.location, sources);
        let end = Place::end_column(self.location, sources);
        write!(out, "::{command} title={},file={}", self.title, property(path))?;
        write!(out, ",line={line},endLine={line},col={column},endColumn={end}::")?;
        // The job's log shows only the message, so that names the place too.
        write!(out, "{}:{line}:{column}: {}", data(path), data(self.message))?;
        self.details.iter().try_for_each(|detail| write!(out, "%0A{}", data(detail)))?;
        writeln!(out)
    }
}

fn data(text: &str) -> String {
    printable(&shortened(text, LONGEST_LINE)).replace('%', "%25")
}

fn property(text: &str) -> String {
    let escapes = [("%", "%25"), ("\r", "%0D"), ("\n", "%0A"), (":", "%3A"), (",", "%2C")];
    let escaped = escapes.iter().fold(text.to_owned(), |text, (raw, code)| text.replace(raw, code));
    printable(&escaped).into_owned()
}
