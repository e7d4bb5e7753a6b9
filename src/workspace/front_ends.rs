//! From source files to findings: the one place that knows every front end.

use std::path::PathBuf;

use crate::base::workers;
use crate::diagnostic::rules::unreadable_input;
use crate::diagnostic::{Analysis, Missing, Options, Outline};
use crate::filter::silence;
use crate::source::{FileId, Language, Role, SourceFile, Sources, Span, SyntaxError};
use crate::{eo, procedural};

/// Runs the rules on `sources`. The findings come in the order of their places, and are not yet
/// [capped](crate::filter::cap).
pub fn analyze<'a>(files: impl Into<eo::Files<'a>>, options: &Options) -> Analysis {
    let files @ eo::Files { sources, .. } = files.into();
    workers::run(|| {
        let mut analysis = eo::analyze(files, options);
        analysis.append(procedural::analyze(sources, options));
        analysis.findings.retain(|finding| sources[finding.location.file].role != Role::Library);
        analysis.notices.retain(|notice| sources[notice.location.file].role != Role::Library);
        analysis.recursions.retain(|it| sources[it.location.file].role != Role::Library);
        analysis.recursions.sort_by_key(|it| it.location);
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

/// Adds the standard library to `sources`, and the calls into it to the structure.
pub fn draw_libraries(sources: &mut Sources, analysis: &mut Analysis) {
    workers::run(|| {
        sources.append(&mut eo::library_files(sources));
        if sources.iter().any(|file| file.role == Role::Library) {
            let mut drawn = eo::structure_with_libraries(sources);
            drawn.notices.retain(|notice| !analysis.notices.contains(notice));
            analysis.append(drawn);
        }
    });
}

/// `sources` and then their standard library, ready for the edits of an editor.
pub fn lower(mut sources: Sources) -> eo::Lowered {
    workers::run(|| {
        sources.append(&mut eo::library_files(&sources));
        eo::Lowered::of(sources)
    })
}

/// What each name in the EO files means.
pub fn navigation(sources: Sources, saved: Option<&eo::Lowered>) -> eo::Navigation {
    workers::run(|| eo::navigation(sources, saved))
}

/// The names that may stand at `cursor`, and the part of one that has been typed there.
pub fn complete(
    sources: Sources,
    saved: &eo::Lowered,
    file: FileId,
    cursor: u32,
) -> Option<(Span, Vec<eo::Completion>)> {
    let is_eo = sources[file].language == Language::Eo;
    is_eo.then(|| workers::run(|| eo::complete(sources, Some(saved), file, cursor)))?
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
