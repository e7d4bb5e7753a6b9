//! One file under check, and what its checker finds out.

use std::cell::OnceCell;
use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{NodeId, Tree};
use crate::base::spelling;
use crate::diagnostic::{Finding, Rule};
use crate::procedural::rules::{name_error, type_error};
use crate::source::{FileId, Location, Span};

/// How many names "did you mean" compares in one file. Else many errors would take quadratic time.
const SPELLING_BUDGET: usize = 200_000;

pub struct Unit<'t> {
    pub file: FileId,
    pub tree: &'t Tree<'t>,
    /// Whether a module of its program could not be read, and so any name may be defined there.
    pub lacks_modules: bool,
    /// Whether nothing in it is reported.
    pub is_library: bool,
    /// For each call, the name in the definition of its function.
    pub callees: FxHashMap<NodeId, Location>,
    /// The files that define the globals that it uses.
    pub globals_from: FxHashSet<FileId>,
    /// Whether `lacks_modules` kept an undefined name from being reported.
    pub has_excused_names: bool,
    findings: Vec<Finding>,
    /// The first definition of each name, in any scope. Only errors need it.
    definitions: OnceCell<FxHashMap<&'t str, Span>>,
    spelling_budget: usize,
}

impl<'t> Unit<'t> {
    pub fn new(file: FileId, tree: &'t Tree<'t>) -> Self {
        Self {
            file,
            tree,
            lacks_modules: false,
            is_library: false,
            callees: FxHashMap::default(),
            globals_from: FxHashSet::default(),
            has_excused_names: false,
            findings: Vec::new(),
            definitions: OnceCell::new(),
            spelling_budget: SPELLING_BUDGET,
        }
    }

    pub fn at(&self, span: Span) -> Location {
        Location { file: self.file, span }
    }

    pub fn at_node(&self, id: NodeId) -> Location {
        self.at(self.tree.span(id))
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Reports `finding`, and returns `None`: the type of a faulty expression, which causes no
    /// further errors.
    pub fn fault<T>(&mut self, finding: Finding) -> Option<T> {
        self.report(finding);
        None
    }

    /// A type error at the expression `value`, whose type is `found`.
    pub fn wrong_type(
        &self,
        value: NodeId,
        found: impl Display,
        message: impl Into<String>,
    ) -> Finding {
        type_error::of_value(self.at_node(value), found, message)
    }

    /// A type error at `place`, between values that have these types.
    pub fn mismatched_types<T: Display>(
        &self,
        place: Span,
        values: impl IntoIterator<Item = (NodeId, T)>,
        message: impl Into<String>,
    ) -> Finding {
        values.into_iter().fold(type_error::new(self.at(place), message), |error, (value, ty)| {
            error.with_label(self.at_node(value), type_error::has_type(ty))
        })
    }

    /// Reports that `name` is not among the `visible` ones, with what was probably meant.
    pub fn undefined<'n, T>(
        &mut self,
        name: Span,
        message: String,
        visible: impl Iterator<Item = &'n str>,
    ) -> Option<T> {
        if self.lacks_modules {
            self.has_excused_names = true;
            return None;
        }
        let finding = name_error::undefined(self.at(name), message);
        let text = self.tree.text(name);
        let finding = if let Some(&elsewhere) = self.definitions().get(text) {
            let label = format!("this `{text}` cannot be used there");
            finding.with_label(self.at(elsewhere), label)
        } else {
            finding
        };
        let finding = self.with_suggestion(finding, text, visible);
        self.fault(finding)
    }

    /// Adds "did you mean" if `name` is close to one of `candidates`.
    pub fn with_suggestion<'n>(
        &mut self,
        finding: Finding,
        name: &str,
        candidates: impl Iterator<Item = &'n str>,
    ) -> Finding {
        let affordable =
            candidates.take(self.spelling_budget).inspect(|_| self.spelling_budget -= 1);
        let misspelt = finding.location.span;
        match spelling::closest(name, affordable) {
            Some(meant) => finding.with_suggestion(misspelt, meant),
            None => finding,
        }
    }

    pub fn repeated(&mut self, name: Span, first: Location, message: String) {
        self.report(name_error::repeated(self.at(name), first, message));
    }

    /// Whether its errors make its calls unreliable.
    pub fn is_faulty(&self) -> bool {
        self.findings.iter().any(|it| matches!(it.rule, Rule::NameError | Rule::TypeError))
    }

    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }

    fn definitions(&self) -> &FxHashMap<&'t str, Span> {
        self.definitions.get_or_init(|| {
            let mut first = FxHashMap::default();
            for name in self.tree.ids().filter_map(|id| self.tree.defined_name(id)) {
                first.entry(self.tree.text(name)).or_insert(name);
            }
            first
        })
    }
}
