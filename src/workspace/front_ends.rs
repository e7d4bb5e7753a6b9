//! From source files to findings: the one place that knows every front end.

use std::path::PathBuf;

use crate::base::workers;
use crate::diagnostic::rules::unreadable_input;
use crate::diagnostic::{Analysis, Missing, Options, Outline};
use crate::filter::silence;
use crate::source::{Language, Role, SourceFile, Sources, SyntaxError};
use crate::{eo, procedural};

/// Runs the rules on `sources`. The findings come in the order of their places, and are not yet
/// [capped](crate::filter::cap).
pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    workers::run(|| {
        let mut analysis = eo::analyze(sources, options);
        analysis.append(procedural::analyze(sources, options));
        analysis.findings.retain(|finding| sources[finding.location.file].role != Role::Library);
        analysis.notices.retain(|notice| sources[notice.location.file].role != Role::Library);
        analysis.findings.extend(unreadable_input::check(sources));
        analysis.findings.sort_by_cached_key(|finding| (finding.location, finding.rule));
        silence::apply(sources, &mut analysis, outline);
        analysis.notices.extend(Missing::notice(std::mem::take(&mut analysis.missing)));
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

/// What each name in the EO files means.
pub fn navigation(sources: Sources) -> eo::Navigation {
    workers::run(|| eo::navigation(sources))
}

/// The file's comments and definitions.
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
