//! The sources of the EO runtime, where they are among the files.

use std::path::{Path, PathBuf};

use crate::eo::lower::Unit;
use crate::eo::lower::{AttributeId, Body};
use crate::eo::name::Names;
use crate::eo::runtime;

/// The files of one copy of the runtime, by their place among the EO files.
pub type RuntimeFiles = Vec<usize>;

/// A runtime is known by its `bytes`, which has atoms. The rest of it lies beside and below that.
pub fn find(files: &[Unit<'_>], paths: &[&Path], names: &Names<'_>) -> Vec<RuntimeFiles> {
    let Some(bytes) = names.get("bytes") else { return Vec::new() };
    let defines_bytes = |file: &Unit<'_>| {
        file.exports.iter().any(|&(name, attribute)| name == bytes && has_atoms(file, attribute))
            && runtime::PACKAGES.contains(&file.package)
    };
    let roots = files.iter().zip(paths).filter(|(file, _)| defines_bytes(file));
    let members = |(root, path): (&Unit<'_>, &&Path)| {
        let folder = path.parent().unwrap_or(path);
        let belongs = |&at: &usize| is_below(&files[at], paths[at], (root.package, folder), names);
        (0..files.len()).filter(belongs).collect()
    };
    roots.map(members).collect()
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
