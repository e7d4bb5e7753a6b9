//! `--format json`: Odin's own format for scripts.

use std::io::{self, Write};
use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;

use super::{Place, Report, Summary};
use crate::base::{json, workers};
use crate::diagnostic::Finding;
use crate::source::{Location, Sources};

/// How many findings are rendered before any is written, and how many by one thread at a time.
const BATCH: usize = 2048;
const SHARE: usize = 16;

#[derive(Serialize)]
struct Entry<'a> {
    rule: &'static str,
    severity: &'static str,
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
    object: Option<&'a str>,
    inherited_by: &'a [String],
    chain: Vec<Link<'a>>,
    labels: Vec<Remark<'a>>,
    help: Option<&'a str>,
    witness: Option<&'a str>,
    replay: Option<&'a [String]>,
    #[serde(flatten)]
    judgement: Option<Judged<'a>>,
}

#[derive(Serialize)]
struct Judged<'a> {
    verdict: &'static str,
    reason: &'a str,
}

#[derive(Serialize)]
struct Link<'a> {
    name: &'a str,
    defined_in: Option<&'a str>,
    #[serde(flatten)]
    call: Place<'a>,
}

/// A sentence about a place.
#[derive(Serialize)]
pub struct Remark<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
}

/// Each finding takes one line, so that they can be rendered in parallel.
pub fn write(report: Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { sources, analysis, .. } = report;
    let render = |findings: &[Finding]| {
        let mut lines = Vec::new();
        for finding in findings {
            lines.extend(b",\n    ");
            json::append(&Entry::new(finding, sources), &mut lines)?;
        }
        io::Result::Ok(lines)
    };
    write!(out, "{{\n  \"version\": 1,\n  \"findings\": [")?;
    let mut leading_comma = 1;
    for batch in analysis.findings.chunks(BATCH) {
        for lines in workers::run(|| batch.par_chunks(SHARE).map(render).collect::<Vec<_>>()) {
            out.write_all(&lines?[std::mem::take(&mut leading_comma)..])?;
        }
    }

    let notices = analysis.notices.iter().map(|it| Remark::new(&it.message, it.location, sources));
    let mut rest = Vec::from(if analysis.findings.is_empty() { "" } else { "\n  " });
    rest.extend(b"],\n  \"notices\": ");
    json::append(&notices.collect::<Vec<_>>(), &mut rest)?;
    let folder =
        |path: &PathBuf| path.to_str().filter(|it| !it.is_empty()).unwrap_or(".").to_owned();
    rest.extend(b",\n  \"libraries\": ");
    json::append(&analysis.libraries.iter().map(folder).collect::<Vec<_>>(), &mut rest)?;
    rest.extend(b",\n  \"summary\": ");
    json::append(&Summary::of(report), &mut rest)?;
    rest.extend(b"\n}\n");
    out.write_all(&rest)
}

impl<'a> Entry<'a> {
    fn new(finding: &'a Finding, sources: &'a Sources) -> Self {
        let chain = finding.chain.iter().map(|step| Link {
            name: &step.name,
            defined_in: step.defined_in.as_deref(),
            call: Place::of(step.call, sources),
        });
        let labels = finding.labels.iter().map(|it| Remark::new(&it.text, it.location, sources));
        Self {
            rule: finding.rule.name(),
            severity: finding.severity.name(),
            message: &finding.message,
            place: Place::of(finding.location, sources),
            object: finding.object.as_deref(),
            inherited_by: &finding.inherited_by,
            chain: chain.collect(),
            labels: labels.collect(),
            help: finding.help.as_deref(),
            witness: finding.witness.as_ref().map(|witness| witness.expression.as_str()),
            replay: finding.witness.as_ref().map(|witness| witness.replay.as_slice()),
            judgement: finding
                .judgement
                .as_ref()
                .map(|it| Judged { verdict: it.verdict.name(), reason: &it.reason }),
        }
    }
}

impl<'a> Remark<'a> {
    pub fn new(message: &'a str, location: Location, sources: &'a Sources) -> Self {
        Self { message, place: Place::of(location, sources) }
    }
}
