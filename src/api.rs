//! The library's public face. Every release must keep it working, so it mirrors no inner type.

use std::fmt;
use std::path::PathBuf;

use crate::diagnostic::{self, Analysis, Options, Rule, Severity};
use crate::filter::{cap, severity};
use crate::report::text::Style;
use crate::source::{self, Language, Location, Role, SourceFile, Sources};
use crate::workspace::Invocation;
use crate::{report, workspace};

/// One file to analyze.
///
/// ```
/// use odin::{Options, Source};
///
/// let app = Source::new("app.eo", "[] > app\n  kit > @\n");
/// let kit = Source::new("kit.eo", "[] > kit\n  nobody > @\n").into_library();
/// assert!(odin::analyze([app, kit], &Options::default()).findings().is_empty());
/// ```
#[derive(Debug)]
pub struct Source(SourceFile);

impl Source {
    /// The extension of `path` picks the language. `content` may be in any encoding that the
    /// command reads.
    pub fn new(path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        let path = path.into();
        let language = Language::of(&path);
        Self(SourceFile::new(
            path,
            source::text_from(content.into(), language),
            language,
            Role::Checked,
        ))
    }

    /// Makes it a file that defines names for the others, and gets no findings.
    #[must_use]
    pub fn into_library(mut self) -> Self {
        self.0.role = Role::Library;
        self
    }
}

/// Runs the rules on `sources`. Bad input is a finding too, so it cannot fail.
///
/// ```
/// use odin::{Options, Rule, Source};
///
/// let report = odin::analyze([Source::new("a.eo", "[x > a\n")], &Options::default());
/// assert_eq!(report.findings()[0].rule, Rule::SyntaxError);
/// ```
pub fn analyze(sources: impl IntoIterator<Item = Source>, options: &Options) -> Report {
    let mut sources: Sources = sources.into_iter().map(|source| source.0).collect();
    sources.iter_mut().for_each(|file| file.release = options.eo_version);
    let mut analysis = workspace::analyze(&sources, options);
    let paths: Vec<_> = sources.iter().map(|file| file.path.clone()).collect();
    let invocation = Invocation { paths: &paths, ..Invocation::default() };
    workspace::fill_in_replays(&mut analysis.findings, &sources, &invocation);
    cap::apply(&mut analysis, options.max_chains);
    severity::apply(&mut analysis, options);
    let findings =
        analysis.findings.iter().map(|finding| Finding::new(finding, &sources)).collect();
    Report { findings, sources, analysis }
}

/// The outcome of [`analyze`]. It displays as the command's text report.
///
/// ```
/// use odin::{Options, Source};
///
/// let report = odin::analyze([Source::new("a.eo", "[] > a\n  a > @\n")], &Options::default());
/// assert!(report.is_complete());
/// assert!(report.to_string().contains("decoration-cycle"));
/// ```
#[derive(Debug)]
pub struct Report {
    findings: Vec<Finding>,
    sources: Sources,
    analysis: Analysis,
}

impl Report {
    /// The findings, by file and then by place.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether there is no notice, such as that [`Options::max_chains`] cut the search short.
    pub fn is_complete(&self) -> bool {
        self.analysis.notices.is_empty()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report =
            report::Report { sources: &self.sources, analysis: &self.analysis, baselined: 0 };
        let mut text = Vec::new();
        report::text::write(report, Style::PLAIN, &mut text).map_err(|_| fmt::Error)?;
        formatter.write_str(&String::from_utf8_lossy(&text))
    }
}

/// One thing that a rule found. The [crate's example](crate) shows one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that found it.
    pub rule: Rule,
    /// How much it matters.
    pub severity: Severity,
    /// One sentence for people. Its wording may change.
    pub message: String,
    /// Where it stands.
    pub place: Place,
    /// The path, inside its file, of the object that it is about.
    pub object: Option<String>,
    /// The objects that have this loop only because they decorate `object`.
    pub inherited_by: Vec<String>,
    /// Each step of a loop once. The last leads back to the first.
    pub chain: Vec<Step>,
    /// An EO expression that shows it, which `odin eval` replays.
    pub witness: Option<String>,
}

/// A method, function, attribute or object on a loop. The [crate's example](crate) shows one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Its own name.
    pub name: String,
    /// The path of the object that holds it.
    pub defined_in: Option<String>,
    /// The call that leads to the next step.
    pub call: Place,
}

/// A place in a source. The [crate's example](crate) shows one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The path that the [`Source`] was given.
    pub file: PathBuf,
    /// Counts from 1.
    pub line: u32,
    /// Counts characters, from 1.
    pub column: u32,
}

impl Finding {
    fn new(finding: &diagnostic::Finding, sources: &Sources) -> Self {
        let step = |step: &diagnostic::Step| Step {
            name: step.name.clone(),
            defined_in: step.defined_in.clone(),
            call: Place::new(step.call, sources),
        };
        Self {
            rule: finding.rule,
            severity: finding.severity,
            message: finding.message.clone(),
            place: Place::new(finding.location, sources),
            object: finding.object.clone(),
            inherited_by: finding.inherited_by.clone(),
            chain: finding.chain.iter().map(step).collect(),
            witness: finding.witness.as_ref().map(|witness| witness.expression.clone()),
        }
    }
}

impl Place {
    fn new(location: Location, sources: &Sources) -> Self {
        let file = &sources[location.file];
        let position = file.position(location.span.start);
        Self { file: file.path.clone(), line: position.line, column: position.column }
    }
}
