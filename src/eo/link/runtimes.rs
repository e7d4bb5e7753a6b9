//! The sources of the EO runtime, where they are among the files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::eo::lower::Unit;
use crate::eo::lower::{AttributeId, Body};
use crate::eo::name::Names;
use crate::eo::runtime;
use crate::source::{Release, SourceFile};

/// One copy of the runtime.
pub struct Runtime {
    /// The folder of its root package.
    pub folder: PathBuf,
    /// The release that a pom declares for it.
    pub release: Option<Release>,
    /// By their place among the EO files.
    pub files: Vec<usize>,
}

/// Of the `runtimes` that no pom gives another release than `file`, the one in the nearest folder.
pub fn nearest<'r>(runtimes: &'r [Runtime], file: &SourceFile) -> Option<&'r Runtime> {
    let fits = |runtime: &&Runtime| runtime.release.zip(file.release).is_none_or(|(a, b)| a == b);
    runtimes.iter().filter(fits).min_by_key(|runtime| steps_up(&file.path, &runtime.folder))
}

/// How many folders up from `file` the first one is that holds `folder`.
pub fn steps_up(file: &Path, folder: &Path) -> usize {
    file.ancestors().position(|outer| folder.starts_with(outer)).unwrap_or(usize::MAX)
}

/// A runtime is known by its `bytes`, which has atoms. The rest of it lies beside and below that.
pub fn find(files: &[Arc<Unit<'_>>], sources: &[&SourceFile], names: &Names<'_>) -> Vec<Runtime> {
    let Some(bytes) = names.get("bytes") else { return Vec::new() };
    let defines_bytes = |file: &Unit<'_>| {
        file.exports.iter().any(|&(name, attribute)| name == bytes && has_atoms(file, attribute))
            && runtime::PACKAGES.contains(&file.package)
    };
    let roots = files.iter().zip(sources).filter(|(file, _)| defines_bytes(file));
    let runtime = |(root, source): (&Arc<Unit<'_>>, &&SourceFile)| {
        let folder = source.path.parent().unwrap_or(&source.path);
        let belongs =
            |&at: &usize| is_below(&files[at], &sources[at].path, (root.package, folder), names);
        let top = folder.ancestors().nth(root.package.split_terminator('.').count());
        Runtime {
            folder: top.unwrap_or(folder).to_owned(),
            release: source.release,
            files: (0..files.len()).filter(belongs).collect(),
        }
    };
    roots.map(runtime).collect()
}

fn has_atoms(file: &Unit<'_>, attribute: AttributeId) -> bool {
    let code = &file.code;
    let formation = |attribute| code.formation(attribute).map(|object| &code[object]);
    let mut inner =
        formation(attribute).into_iter().flat_map(|it| it.attributes()).filter_map(formation);
    inner.any(|object| object.body == Body::Atom)
}

/// Whether `file` holds a global of the runtime or lies in one's package, where its package says.
fn is_below(
    file: &Unit<'_>,
    path: &Path,
    (package, folder): (&str, &Path),
    names: &Names<'_>,
) -> bool {
    let Some(inner) = file.package.strip_prefix(package) else { return false };
    let mut inner = inner.split('.').filter(|part| !part.is_empty()).peekable();
    let global = inner.peek().copied().or_else(|| Some(names.text(file.exports.first()?.0)));
    global.is_some_and(|global| runtime::GLOBALS.contains(&global))
        && path.parent() == Some(&folder.join(inner.collect::<PathBuf>()))
}
