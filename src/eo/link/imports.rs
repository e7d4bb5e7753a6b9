//! Where the folder layout that a file's `+package` implies puts the objects that it names.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::eo::lower::{Lowerer, NodeId, Op, Unit};
use crate::eo::name::{Interner, Name, Names};
use crate::source::{Language, SourceFile};

/// No package nests this deep, so a longer `Q.` path has gone on into attributes.
const LONGEST_PATH: usize = 24;

/// The files that `file` may take objects from. Not all exist.
pub fn imports(file: &SourceFile) -> Vec<PathBuf> {
    let interner = Interner::new();
    let unit = Lowerer::new(&interner).lower(&file.text);
    let names = interner.finish();
    let folder = file.path.parent().unwrap_or(Path::new(""));
    let root = package_root(folder, unit.package);
    let mut imports = BTreeSet::new();
    let mut paths = Vec::new();
    paths.extend(unit.aliases.iter().map(|alias| alias.target.to_owned()));
    for (node, path) in free_paths(&unit, &names) {
        if matches!(unit.code[node].op, Op::Name(name) if unit.alias(name).is_none()) {
            imports.extend(file_of(folder, &path));
        }
        paths.push(path);
    }
    if unit
        .exports
        .iter()
        .any(|export| file.path.file_stem() == Some(names.text(export.0).as_ref()))
    {
        imports.extend(package_files(&file.path.with_extension("")));
    }
    // The object that the file's package extends.
    paths.push(unit.package.to_owned());
    if let Some(root) = root {
        imports.extend(paths.iter().filter_map(|path| file_of(&root, path)));
    }
    imports.into_iter().collect()
}

/// The files of the package `x` are attributes of the object in `x.eo`.
fn package_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| Language::Eo.may_be_in(path) && path.is_file())
}

/// The folder that holds the outermost package, if the file lies where its package says.
fn package_root(folder: &Path, package: &str) -> Option<PathBuf> {
    let absolute = std::path::absolute(folder.join(".")).ok()?;
    let parts: Vec<_> = package.split('.').filter(|part| !part.is_empty()).collect();
    if !absolute.ends_with(parts.iter().collect::<PathBuf>()) {
        return None;
    }
    let mut root = folder.to_owned();
    for _ in parts {
        if root.file_name().is_some() {
            root.pop();
        } else {
            root.push("..");
        }
    }
    Some(root)
}

/// Each free name and each dotted path on one, with aliases spelled out. A receiver comes first.
pub fn free_paths(unit: &Unit<'_>, names: &Names<'_>) -> Vec<(NodeId, String)> {
    let mut paths = FxHashMap::<_, Vec<&str>>::default();
    let (code, mut found) = (&unit.code, Vec::new());
    for node in code.node_ids() {
        let path = match code[node].op {
            Op::Name(Name::ROOT) => Vec::new(),
            Op::Name(name) => {
                vec![unit.alias(name).map_or(names.text(name), |at| unit.aliases[at].target)]
            }
            Op::Dispatch { receiver, name, .. } => match paths.get(&receiver) {
                Some(outer) if outer.len() < LONGEST_PATH => {
                    [outer, &[names.text(name)][..]].concat()
                }
                _ => continue,
            },
            _ => continue,
        };
        found.push((node, path.join(".")));
        paths.insert(node, path);
    }
    found
}

fn file_of(root: &Path, path: &str) -> Option<PathBuf> {
    let is_plain = |part: &str| !part.is_empty() && !part.contains(['/', '\\']);
    path.split('.').all(is_plain).then(|| root.join(format!("{}.eo", path.replace('.', "/"))))
}
