//! `--format text`: miette reports that quote the source.

mod excerpt;
mod quotation;

use std::fmt::{self, Display};
use std::io::{self, Write};

use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};
use rayon::prelude::*;
use textwrap::{WordSeparator, WordSplitter};

use super::{Report, Summary, chain};
use crate::base::printable::{printable, shortened};
use crate::base::workers;
use crate::diagnostic::{Finding, Notice, Severity};
use crate::source::{Location, Sources};
use quotation::Quotation;

const MOST_STEPS: usize = 12;
const MOST_LABELS: usize = 12;
const LONGEST_SENTENCE: usize = 1000;
/// As wide as miette's `  help: `.
const HELP_MARGIN: &str = "        ";

/// How the report looks.
#[derive(Clone, Copy)]
pub struct Style {
    pub colour: bool,
    /// The column at which sentences wrap.
    pub width: usize,
}

impl Style {
    /// For files and pipes, where the same input must give the same bytes.
    pub const PLAIN: Self = Self { colour: false, width: 100 };
}

/// How many findings are rendered in parallel before any is written.
const BATCH: usize = 512;

pub fn write(report: Report, style: Style, out: &mut dyn Write) -> io::Result<()> {
    write_findings(report, style, out)?;
    writeln!(out, "{}", Summary::of(report))
}

/// The report without its last line.
pub fn write_findings(report: Report, style: Style, out: &mut dyn Write) -> io::Result<()> {
    let Report { sources, analysis, .. } = report;
    let handler = handler(style);
    let render = |entry: Entry| {
        let mut text = String::new();
        handler.render_report(&mut text, &entry).map_err(io::Error::other)?;
        // A command that is wrapped cannot be pasted.
        let command = entry.command.iter().map(|line| format!("{HELP_MARGIN}{}", printable(line)));
        let lines = text.lines().map(|line| line.trim_end().to_owned()).chain(command);
        io::Result::Ok(lines.map(|line| line + "\n").collect::<String>())
    };
    for batch in analysis.findings.chunks(BATCH) {
        let rendered = batch.par_iter().map(|finding| render(Entry::of_finding(finding, sources)));
        for text in workers::run(|| rendered.collect::<Vec<_>>()) {
            writeln!(out, "{}", text?)?;
        }
    }
    analysis
        .notices
        .iter()
        .try_for_each(|notice| writeln!(out, "{}", render(Entry::of_notice(notice, sources))?))
}

fn handler(Style { colour, width }: Style) -> GraphicalReportHandler {
    let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    // Lines break at spaces alone, so that paths and flags stay whole.
    GraphicalReportHandler::new_themed(theme)
        .with_width(width)
        .with_break_words(false)
        .with_word_separator(WordSeparator::AsciiSpace)
        .with_word_splitter(WordSplitter::NoHyphenation)
}

/// A finding or a notice as miette takes it.
#[derive(Debug)]
struct Entry {
    heading: String,
    severity: Severity,
    message: String,
    quotation: Quotation,
    help: Vec<String>,
    /// The line that tells how to replay it.
    command: Option<String>,
}

impl Entry {
    fn of_finding(finding: &Finding, sources: &Sources) -> Self {
        let narration = chain::narrate(finding, MOST_STEPS);
        let labels = finding.labels.iter().take(MOST_LABELS).map(|it| (it.location, &it.text));
        let steps = narration.steps.iter().map(|(call, text)| (*call, text));
        let remarks: Vec<(Location, String)> =
            steps.chain(labels).map(|(location, text)| (location, sentence(text))).collect();
        let help = [finding.help.clone(), chain::heirs(finding), narration.omission];
        Self {
            heading: format!("{}[{}]", finding.severity.name(), finding.rule.name()),
            severity: finding.severity,
            message: sentence(&finding.message),
            quotation: Quotation::new(finding.location, remarks, sources),
            help: help.iter().flatten().flat_map(|text| text.lines()).map(sentence).collect(),
            command: chain::witness(finding),
        }
    }

    fn of_notice(notice: &Notice, sources: &Sources) -> Self {
        Self {
            heading: "notice".to_owned(),
            severity: Severity::Note,
            message: sentence(&notice.message),
            quotation: Quotation::new(notice.location, Vec::new(), sources),
            help: Vec::new(),
            command: None,
        }
    }
}

fn sentence(text: &str) -> String {
    printable(&shortened(text, LONGEST_SENTENCE)).into_owned()
}

impl Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Entry {}

impl Diagnostic for Entry {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(&self.heading))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity {
            Severity::Note => miette::Severity::Advice,
            Severity::Warning => miette::Severity::Warning,
            Severity::Error => miette::Severity::Error,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        (!self.help.is_empty()).then(|| Box::new(self.help.join("\n")) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.quotation)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.quotation.labels()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{Report, Style};
    use crate::diagnostic::{Analysis, Finding, Rule};
    use crate::source::{FileId, Language, Location, Role, SourceFile, Span};

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn each_label_is_shown_once_wherever_it_stands(
            text in "([ab \t\x1bя漢\u{301}\u{202e}]{0,8}\n|[a漢]{200}){0,12}",
            spans in vec((0.0..1.1, 0..40usize), 1..6),
        ) {
            let place = |&(share, length): &(f64, usize)| {
                let start = text.floor_char_boundary((share * text.len() as f64) as usize);
                let span = Span::new(start, text.floor_char_boundary(start + length));
                Location { file: FileId::new(0), span }
            };
            let mut finding = Finding::new(Rule::SyntaxError, place(&spans[0]), "message");
            for (index, span) in spans.iter().enumerate() {
                finding = finding.with_label(place(span), format!("label {index}"));
            }
            let analysis = Analysis { findings: vec![finding], ..Analysis::default() };
            let file = SourceFile::new("a.eo".into(), Ok(text), Language::Eo, Role::Checked);
            let report = Report { sources: &vec![file], analysis: &analysis, baselined: 0 };
            let mut out = Vec::new();
            super::write(report, Style::PLAIN, &mut out)?;
            let out = String::from_utf8(out)?;
            for index in 0..spans.len() {
                prop_assert_eq!(out.matches(&format!("label {index}")).count(), 1, "{}", out);
            }
        }
    }
}
