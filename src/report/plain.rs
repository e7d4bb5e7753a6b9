//! `--format plain`: what the original tools print.

use std::io::{self, Write};

use super::{Place, Report, walk};
use crate::base::printable::printable;
use crate::diagnostic::{Finding, LoopKind, Step};
use crate::source::Sources;

pub fn write(report: Report, out: &mut dyn Write) -> io::Result<()> {
    for finding in &report.analysis.findings {
        match (finding.loop_kind, &finding.object) {
            (LoopKind::ObjectCalls, Some(object)) => write_chain(object, &finding.chain, out)?,
            // The walk below prints these.
            (LoopKind::FunctionCalls, _) => {}
            _ => writeln!(out, "{}", line(finding, report.sources))?,
        }
    }
    walk::write(report, out)
}

/// The loop as `object` sees it, with the first step again at the end.
fn write_chain(object: &str, chain: &[Step], out: &mut dyn Write) -> io::Result<()> {
    let shown = printable(object);
    writeln!(out, "{shown}:")?;
    for (index, step) in chain.iter().chain(chain.first()).enumerate() {
        write!(out, "  {shown}.{}", printable(&step.name))?;
        if let Some(holder) = step.defined_in.as_deref().filter(|&holder| holder != object) {
            write!(out, " (was last redefined in \"{}\")", printable(holder))?;
        }
        writeln!(out, "{}", if index < chain.len() { " ->" } else { "" })?;
    }
    Ok(())
}

pub(super) fn line(finding: &Finding, sources: &Sources) -> String {
    let place = Place::of(finding.location, sources);
    let (severity, rule) = (finding.severity.name(), finding.rule.name());
    format!("{place}: {severity}: {} [{rule}]", printable(&finding.message))
}
