//! What an analysis looks for.

use std::collections::BTreeMap;

use crate::diagnostic::{Rule, Severity};
use crate::source::{FileId, Language, Release};

/// What an analysis looks for.
///
/// ```
/// use odin::{Options, Rule, Source};
///
/// let mut options = Options::default();
/// options.ignore.push(Rule::UndefinedDecoratee);
/// let report = odin::analyze([Source::new("a.eo", "[] > a\n  nobody > @\n")], &options);
/// assert!(report.findings().is_empty());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Run only these rules. `None` runs the default ones.
    pub select: Option<Vec<Rule>>,
    /// Run these rules too.
    pub extend_select: Vec<Rule>,
    /// Leave these rules out.
    pub ignore: Vec<Rule>,
    /// Give every finding of a rule this severity.
    pub severity: BTreeMap<Rule, Severity>,
    /// The release that the EO files are written for. `None` lets each file tell.
    pub eo_version: Option<Release>,
    /// Count every call in a method's text, whether or not it can run.
    pub include_unreachable: bool,
    /// The most loops reported for one object.
    pub max_chains: usize,
    /// Also describe the program's objects and calls, for a graph.
    pub(crate) with_structure: bool,
    /// Also describe a procedural program's calls, for `--format plain` to walk.
    pub(crate) with_walk: bool,
    /// For a first look at a file that is being edited: check only its group, and run only its entries.
    pub(crate) focus: Option<FileId>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            select: None,
            extend_select: Vec::new(),
            ignore: Vec::new(),
            severity: BTreeMap::new(),
            eo_version: None,
            include_unreachable: false,
            max_chains: 20,
            with_structure: false,
            with_walk: false,
            focus: None,
        }
    }
}

impl Options {
    pub(crate) fn runs(&self, rule: Rule, language: Language) -> bool {
        let selected = match &self.select {
            Some(rules) => rules.contains(&rule),
            None => rule.is_on_by_default(language),
        };
        let selected = selected || self.extend_select.contains(&rule);
        rule.is_always_on() || selected && !self.ignore.contains(&rule)
    }
}
