//! What the rules build and the reports render.

use crate::diagnostic::{Family, Judgement, Rule};
use crate::source::{FileId, Location, Span};

/// How much a finding matters, from least to most.
///
/// ```
/// use odin::Severity;
///
/// assert!(Severity::Warning < Severity::Error);
/// assert_eq!(Severity::Warning.name(), "warning");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth knowing, and no defect.
    Note,
    /// A defect under some condition.
    Warning,
    /// A defect.
    Error,
}

impl Severity {
    pub(crate) const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Note];

    /// The severity as reports spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    pub severity: Severity,
    /// One sentence. It holds no line number, so it stays the same when lines move.
    pub message: String,
    pub location: Location,
    /// The path, inside its file, of the object that the finding is about.
    pub object: Option<String>,
    /// The objects that have this loop only because they decorate `object`.
    pub inherited_by: Vec<String>,
    /// Each step of a loop once. The last leads back to the first.
    pub chain: Vec<Step>,
    pub loop_kind: LoopKind,
    /// The loops that it counts with under `--max-chains`.
    pub family: Option<Family>,
    /// Remarks on `location` and on other places, besides the calls of `chain`.
    pub labels: Vec<Label>,
    /// The misspelt name in the finding's file, and what was probably meant.
    pub suggestion: Option<(Span, String)>,
    /// Why it happens, and how to fix it.
    pub help: Option<String>,
    pub witness: Option<Witness>,
    /// The verdict, if it lists an EO recursion.
    pub judgement: Option<Judgement>,
    /// The place and the object that baselines and silencing comments also know it by, if those are
    /// not the ones to blame.
    pub anchor: Option<(Location, Option<String>)>,
}

/// An EO expression that shows a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub expression: String,
    /// The file whose names it means.
    pub home: FileId,
    pub needs_other_files: bool,
    /// The arguments with which `odin` evaluates it.
    pub replay: Vec<String>,
}

impl Finding {
    pub fn new(rule: Rule, location: Location, message: impl Into<String>) -> Self {
        Self {
            rule,
            severity: rule.severity(),
            message: message.into(),
            location,
            object: None,
            inherited_by: Vec::new(),
            chain: Vec::new(),
            loop_kind: LoopKind::Calls,
            family: None,
            labels: Vec::new(),
            suggestion: None,
            help: None,
            witness: None,
            judgement: None,
            anchor: None,
        }
    }

    pub fn with_label(mut self, location: Location, text: impl Into<String>) -> Self {
        self.labels.push(Label { location, text: text.into() });
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Makes "did you mean" its help.
    pub fn with_suggestion(self, misspelt: Span, meant: &str) -> Self {
        let suggestion = Some((misspelt, meant.to_owned()));
        Self { suggestion, ..self.with_help(format!("Did you mean `{meant}`?")) }
    }
}

/// How each step of a chain leads to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    /// By a call, where no kind below fits.
    Calls,
    /// By a call among the attributes that one EO object has or inherits.
    ObjectCalls,
    /// By a call among the [`RecursiveFunction`](super::RecursiveFunction)s of a procedural
    /// program, on a loop that may end.
    FunctionCalls,
    /// Its value needs that of the next.
    Needs,
    /// It is the only step, and leads into a `while` or into a library's loop.
    Enters,
    /// It decorates the next.
    Decorates,
}

/// `a -> b -> a`, without the end of a long loop.
pub fn spell_loop(mut names: impl ExactSizeIterator<Item = String>) -> String {
    const NAMED_STEPS: usize = 6;
    let mut parts: Vec<_> = names.by_ref().take(NAMED_STEPS).collect();
    if names.len() > 0 {
        parts.push(format!("({} more)", names.len()));
    }
    parts.extend(parts.first().cloned());
    parts.join(" -> ")
}

/// A method, function, attribute or object on a loop.
#[derive(Clone, Debug)]
pub struct Step {
    pub name: String,
    /// The path of the object that holds it.
    pub defined_in: Option<String>,
    /// Its definition, which also identifies it in the [`structure`](super::structure).
    pub definition: Location,
    /// The call, use or `@` that leads to the next step.
    pub call: Location,
}

impl Step {
    /// The name with the object that holds it: `shape.area`.
    pub fn path(&self) -> String {
        match &self.defined_in {
            Some(object) => format!("{object}.{}", self.name),
            None => self.name.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Label {
    pub location: Location,
    pub text: String,
}

/// What a report says besides its findings: that a limit cut the search, or that a silencing
/// comment has no effect.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Notice {
    pub location: Location,
    pub message: String,
}
