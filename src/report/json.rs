//! `--format json`: Odin's own format for scripts.

use std::io::{self, Write};

use rayon::prelude::*;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::{Place, Report, Summary};
use crate::finding::Finding;
use crate::source::{Location, Sources};
use crate::workers;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    /// Each an [`Entry`] on one line, so that they can be rendered in parallel.
    findings: Vec<Box<RawValue>>,
    notices: Vec<Remark<'a>>,
    summary: Summary,
}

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

pub fn write(report: Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { sources, analysis, .. } = report;
    let notices = analysis
        .notices
        .iter()
        .map(|notice| Remark::new(&notice.message, notice.location, sources));
    let line = |finding| to_raw_value(&Entry::new(finding, sources));
    let document = Document {
        version: 1,
        findings: workers::run(|| {
            analysis.findings.par_iter().map(line).collect::<Result<_, _>>()
        })?,
        notices: notices.collect(),
        summary: Summary::of(report),
    };
    crate::json::write(&document, out)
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
        }
    }
}

impl<'a> Remark<'a> {
    pub fn new(message: &'a str, location: Location, sources: &'a Sources) -> Self {
        Self { message, place: Place::of(location, sources) }
    }
}
