//! The findings as the page's script reads them.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::tables::Tables;
use crate::base::printable::shortened;
use crate::diagnostic::{Finding, LoopKind, Recursion};
use crate::report::{self, Report, Summary, chain};
use crate::source::{Location, Sources};

const MOST_QUOTES: usize = 100;
const LONGEST_SENTENCE: usize = 1000;
const LINES_ABOVE: u32 = 2;
const LINES_BELOW: u32 = 1;

/// By the index of their file.
pub type QuotedLines = FxHashMap<usize, Vec<RangeInclusive<u32>>>;

#[derive(Serialize)]
pub struct Findings<'a> {
    summary: String,
    /// Errors come first, so that notes cannot bury them.
    findings: Vec<Entry<'a>>,
    notices: Vec<String>,
    recursions: Vec<Judged>,
}

#[derive(Serialize)]
struct Judged {
    verdict: &'static str,
    sentence: String,
    nodes: Vec<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    rule: &'static str,
    severity: &'static str,
    message: String,
    object: Option<&'a str>,
    place: Place,
    chain: Vec<Step<'a>>,
    is_decoration: bool,
    quotes: Vec<Quote>,
    help: Vec<String>,
    /// As the command that evaluates it.
    witness: Option<String>,
}

#[derive(Serialize)]
struct Step<'a> {
    name: &'a str,
    holder: Option<&'a str>,
    node: Option<usize>,
}

#[derive(Serialize)]
struct Quote {
    text: String,
    place: Place,
    lines: [u32; 2],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Place {
    file: usize,
    line: u32,
    column: u32,
    end_column: u32,
}

impl<'a> Findings<'a> {
    pub fn new(report: Report<'a>, tables: &Tables) -> Self {
        let mut findings = Vec::from_iter(&report.analysis.findings);
        findings.sort_by_key(|finding| Reverse(finding.severity));
        let mut recursions = Vec::from_iter(&report.analysis.recursions);
        recursions.sort_by_key(|it| Reverse(it.judgement.verdict));
        let judged = |it: &Recursion| Judged {
            verdict: it.judgement.verdict.name(),
            sentence: sentence(&it.judgement.sentence()),
            nodes: it.steps.iter().filter_map(|&step| tables.row_of(step)).collect(),
        };
        Self {
            summary: Summary::of(report).without_hint().to_string(),
            findings: findings
                .into_iter()
                .map(|it| Entry::new(it, report.sources, tables))
                .collect(),
            notices: report.notices().collect(),
            recursions: recursions.into_iter().map(judged).collect(),
        }
    }

    pub fn quoted_lines(&self) -> QuotedLines {
        let mut quoted = QuotedLines::default();
        for quote in self.findings.iter().flat_map(|finding| &finding.quotes) {
            quoted.entry(quote.place.file).or_default().push(quote.lines[0]..=quote.lines[1]);
        }
        quoted
    }
}

impl<'a> Entry<'a> {
    fn new(finding: &'a Finding, sources: &Sources, tables: &Tables) -> Self {
        let narration = chain::narrate(finding, MOST_QUOTES);
        let labels = finding.labels.iter().take(MOST_QUOTES).map(|it| (it.location, &it.text));
        let remarks = narration.steps.iter().map(|(call, text)| (*call, text)).chain(labels);
        let mut quotes: Vec<_> = remarks.map(|(at, text)| Quote::new(at, text, sources)).collect();
        let place = Place::of(finding.location, sources);
        if !quotes.iter().any(|quote| quote.shows(&place)) {
            quotes.push(Quote::new(finding.location, "", sources));
        }
        let steps = finding.chain.iter().map(|step| Step {
            name: &step.name,
            holder: step.defined_in.as_deref(),
            node: tables.row_of(step.definition),
        });
        let help = [finding.help.clone(), chain::heirs(finding), narration.omission];
        Self {
            rule: finding.rule.name(),
            severity: finding.severity.name(),
            message: sentence(&finding.message),
            object: finding.object.as_deref(),
            place,
            chain: steps.collect(),
            is_decoration: finding.loop_kind == LoopKind::Decorates,
            quotes,
            help: help.iter().flatten().flat_map(|text| text.lines()).map(sentence).collect(),
            witness: chain::witness_command(finding),
        }
    }
}

impl Quote {
    fn new(location: Location, text: &str, sources: &Sources) -> Self {
        let place = Place::of(location, sources);
        let lines = [place.line.saturating_sub(LINES_ABOVE).max(1), place.line + LINES_BELOW];
        Self { text: sentence(text), place, lines }
    }

    fn shows(&self, place: &Place) -> bool {
        self.place.file == place.file && (self.lines[0]..=self.lines[1]).contains(&place.line)
    }
}

impl Place {
    fn of(location: Location, sources: &Sources) -> Self {
        let report::Place { line, column, .. } = report::Place::of(location, sources);
        let end_column = report::Place::end_column(location, sources);
        Self { file: location.file.index(), line, column, end_column }
    }
}

fn sentence(text: &str) -> String {
    shortened(text, LONGEST_SENTENCE).into_owned()
}
