//! From source files to findings: the one place that knows every front end.

use std::path::PathBuf;

use crate::finding::{Finding, Notice};
use crate::graph::{Structure, WalkScope};
use crate::language::Language;
use crate::options::Options;
use crate::outline::Outline;
use crate::rules::syntax_error::SyntaxError;
use crate::rules::unreadable_input;
use crate::source::{Role, SourceFile, Sources};
use crate::{eo, procedural, silence, workers};

#[derive(Debug, Default)]
pub struct Analysis {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    /// Empty unless [`Options::with_structure`] is set.
    pub structure: Structure,
    /// Empty unless [`Options::with_structure`] is set.
    pub walk: WalkScope,
}

impl Analysis {
    pub fn append(&mut self, mut other: Self) {
        self.findings.append(&mut other.findings);
        self.notices.append(&mut other.notices);
        self.structure.append(other.structure);
        self.walk.functions.append(&mut other.walk.functions);
    }
}

/// Runs the rules on `sources`. The findings come in the order of their places, and are not yet
/// [capped](crate::cap).
pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    workers::run(|| {
        let mut analysis = eo::analyze(sources, options);
        analysis.append(procedural::analyze(sources, options));
        analysis.findings.retain(|finding| sources[finding.location.file].role != Role::Library);
        analysis.notices.retain(|notice| sources[notice.location.file].role != Role::Library);
        analysis.findings.extend(unreadable_input::check(sources));
        analysis.findings.sort_by_cached_key(|finding| (finding.location, finding.rule));
        silence::apply(sources, &mut analysis);
        analysis
    })
}

/// The files that `file` may import, and the role that they get. Not all need exist.
pub fn imports(file: &SourceFile) -> (Vec<PathBuf>, Role) {
    workers::run(|| match file.language {
        Language::Eo => (eo::imports(file), Role::Library),
        Language::Kirpitch => (procedural::kirpitch::imports(file), Role::Imported),
        _ => (Vec::new(), Role::Imported),
    })
}

pub fn outline(file: &SourceFile) -> Outline {
    workers::run(|| match file.language {
        Language::Eo => eo::outline(&file.text),
        _ => procedural::outline(file),
    })
}

/// The file's syntax tree, as `odin ast` prints it.
pub fn syntax_tree(file: &SourceFile) -> Result<String, Vec<SyntaxError>> {
    workers::run(|| match file.language {
        Language::Eo => eo::syntax_tree(&file.text),
        _ => procedural::syntax_tree(file),
    })
}
