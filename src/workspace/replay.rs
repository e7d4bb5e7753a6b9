//! The arguments with which `odin` evaluates a finding's witness.

use std::path::{Path, PathBuf};

use crate::diagnostic::Finding;
use crate::source::Sources;

/// How a run was started, as far as `odin eval` must repeat it to read the same program.
#[derive(Default)]
pub struct Invocation<'a> {
    pub paths: &'a [PathBuf],
    pub flags: &'a [String],
}

/// Call it before the baseline or a filter has hidden any finding.
pub fn fill_in(findings: &mut [Finding], sources: &Sources, invocation: &Invocation<'_>) {
    let bad_input = findings.iter().filter(|finding| finding.rule.means_bad_input());
    let bad_files: Vec<_> = bad_input.map(|finding| finding.location.file).collect();
    for witness in findings.iter_mut().filter_map(|finding| finding.witness.as_mut()) {
        let home = &sources[witness.home];
        let others = if witness.needs_other_files { invocation.paths } else { &[] };
        let others = others.iter().filter(|&path| *path != home.path);
        let has_bad_input =
            bad_files.iter().any(|&it| it == witness.home || witness.needs_other_files);
        witness.replay = vec!["eval".to_owned(), witness.expression.clone()];
        witness.replay.extend([&home.path].into_iter().chain(others).map(|path| argument(path)));
        witness.replay.extend_from_slice(invocation.flags);
        witness.replay.extend(has_bad_input.then(|| "--ignore-bad-input".to_owned()));
    }
}

/// A path that starts with a hyphen would be taken for a flag.
fn argument(path: &Path) -> String {
    match path.to_string_lossy() {
        text if text.len() > 1 && text.starts_with('-') => format!("./{text}"),
        text => text.into_owned(),
    }
}
