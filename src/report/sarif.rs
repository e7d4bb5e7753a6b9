//! `--format sarif`: SARIF 2.1.0, within the limits of GitHub code scanning.

use std::cmp::Reverse;
use std::io::{self, Write};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Place, Report, chain};
use crate::base::printable::shortened;
use crate::diagnostic::fingerprint::fingerprints;
use crate::diagnostic::{Finding, Notice, Rule, Severity};
use crate::source::{Location, RelativePaths, Sources};

/// GitHub rejects a log with more results.
const MOST_RESULTS: usize = 25_000;
/// GitHub keeps no more of one result.
const MOST_STEPS: usize = 1000;
const MOST_RELATED: usize = 100;
const LONGEST_MESSAGE: usize = 2000;

const NOT_IN_A_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `paths` start at the repository's root.
pub fn write(report: Report, paths: &RelativePaths, out: &mut dyn Write) -> io::Result<()> {
    let Report { sources, analysis, .. } = report;
    let log = Log { sources, paths };
    let mut notifications: Vec<_> =
        analysis.notices.iter().map(|notice| log.notification(notice)).collect();
    let prints = fingerprints(&analysis.findings, sources, paths);
    let mut findings: Vec<_> = analysis.findings.iter().zip(prints).collect();
    if findings.len() > MOST_RESULTS {
        let cut = format!(
            "Only the {MOST_RESULTS} most severe of {} findings are listed.",
            findings.len()
        );
        notifications.push(json!({ "message": message(&cut) }));
        findings.sort_by_key(|(finding, _)| Reverse(finding.severity));
        findings.truncate(MOST_RESULTS);
    }
    let results = findings.iter().map(|(finding, print)| log.result(finding, print));
    let invocation = json!({
        "executionSuccessful": true,
        "toolExecutionNotifications": notifications,
    });
    let run = json!({
        "tool": { "driver": {
            "name": "Odin",
            "semanticVersion": env!("CARGO_PKG_VERSION"),
            "rules": Rule::ALL.map(rule),
        } },
        "columnKind": "unicodeCodePoints",
        "invocations": [invocation],
        "results": Value::from_iter(results),
    });
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    crate::base::json::write(&json!({ "$schema": schema, "version": "2.1.0", "runs": [run] }), out)
}

fn rule(rule: Rule) -> Value {
    let severity = match rule.severity() {
        Severity::Note => "recommendation",
        severity => severity.name(),
    };
    json!({
        "id": rule.name(),
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": rule.description() },
        "help": { "text": rule.documentation(), "markdown": rule.documentation() },
        "defaultConfiguration": { "level": rule.severity().name() },
        "properties": { "tags": ["correctness"], "problem.severity": severity },
    })
}

/// In SARIF, braces mark a placeholder and `[text](target)` is a link.
fn message(text: &str) -> Value {
    let mut text = shortened(text, LONGEST_MESSAGE).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}

struct Log<'a> {
    sources: &'a Sources,
    paths: &'a RelativePaths<'a>,
}

impl Log<'_> {
    fn result(&self, finding: &Finding, fingerprint: &str) -> Value {
        let details = [finding.help.clone(), chain::witness(finding), chain::heirs(finding)]
            .into_iter()
            .flatten();
        let text = details.fold(finding.message.clone(), |text, detail| text + "\n" + &detail);
        let mut result = json!({
            "ruleId": finding.rule.name(),
            "level": finding.severity.name(),
            "message": message(&text),
            "locations": [self.place(finding.location)],
            "partialFingerprints": { "odinFinding/v1": fingerprint },
        });
        if !finding.chain.is_empty() {
            result["codeFlows"] = json!([self.code_flow(finding)]);
        }
        if !finding.labels.is_empty() {
            let labels = finding.labels.iter().take(MOST_RELATED).zip(1..).map(|(label, id)| {
                let mut related = self.remark(label.location, &label.text);
                related["id"] = json!(id);
                related
            });
            result["relatedLocations"] = labels.collect();
        }
        result
    }

    fn code_flow(&self, finding: &Finding) -> Value {
        let narration = chain::narrate(finding, MOST_STEPS);
        let steps = narration
            .steps
            .iter()
            .map(|(call, text)| json!({ "location": self.remark(*call, text) }));
        let mut flow = json!({ "threadFlows": [{ "locations": Value::from_iter(steps) }] });
        if let Some(omission) = narration.omission {
            flow["message"] = message(&omission);
        }
        flow
    }

    fn notification(&self, notice: &Notice) -> Value {
        json!({ "message": message(&notice.message), "locations": [self.place(notice.location)] })
    }

    fn remark(&self, location: Location, text: &str) -> Value {
        let mut place = self.place(location);
        place["message"] = message(text);
        place
    }

    fn place(&self, location: Location) -> Value {
        let path = self.paths.of(location.file);
        let scheme = if path.starts_with('/') { "file://" } else { "" };
        let uri = format!("{scheme}{}", utf8_percent_encode(path, NOT_IN_A_URI));
        let Place { line, column, .. } = Place::of(location, self.sources);
        json!({ "physicalLocation": {
            "artifactLocation": { "uri": uri },
            "region": {
                "startLine": line,
                "startColumn": column,
                "endLine": line,
                "endColumn": Place::end_column(location, self.sources),
            },
        } })
    }
}
