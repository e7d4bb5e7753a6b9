//! Which file each `import` names, and the order in which a program's modules load.

use std::cell::LazyCell;
use std::path::{Component, Path, PathBuf};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::{Graph, Incoming};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar;
use crate::diagnostic::Finding;
use crate::diagnostic::rules::syntax_error;
use crate::procedural::rules::name_error;
use crate::procedural::syntax::{Node, Parse, Tree};
use crate::procedural::unit::Unit;
use crate::source::{FileId, Identity, Language, Role, SourceFile, Sources, Span};

/// The files that `file` imports, as far as they exist.
pub fn imports(file: &SourceFile) -> Vec<PathBuf> {
    let Ok(tree) = grammar::parse(&file.text) else { return Vec::new() };
    let existing = |path| candidates(file, tree.text(path)).find(|it| Identity::of(it).is_some());
    import_paths(&tree).filter_map(existing).collect()
}

/// All KIRPITCH files of a run, each parsed once.
pub struct Modules<'s> {
    sources: &'s Sources,
    modules: Vec<Module<'s>>,
}

struct Module<'s> {
    file: FileId,
    tree: Parse<Tree<'s>>,
    /// The path of each `import`, and the module that it names.
    imports: Vec<(Span, Option<ModuleId>)>,
}

pub type ModuleId = usize;

impl<'s> Modules<'s> {
    pub fn new(sources: &'s Sources) -> Self {
        let files: Vec<_> = (0..sources.len())
            .map(FileId::new)
            .filter(|&file| sources[file].language == Language::Kirpitch)
            .collect();
        let parse = |&file: &FileId| Module {
            file,
            tree: grammar::parse(&sources[file].text),
            imports: Vec::new(),
        };
        let mut modules: Vec<_> = files.par_iter().map(parse).collect();

        let paths = || files.iter().map(|&file| &sources[file].path).zip(0..);
        let by_path: FxHashMap<_, _> = paths().map(|(path, id)| (tidy(path), id)).collect();
        // A link or an absolute path can name a file that was read under another name.
        let by_identity: LazyCell<FxHashMap<_, _>, _> = LazyCell::new(|| {
            paths().filter_map(|(path, id)| Some((Identity::of(path)?, id))).collect()
        });
        let find = |path: PathBuf| {
            by_path.get(&path).or_else(|| Identity::of(&path).and_then(|it| by_identity.get(&it)))
        };
        for Module { file, tree, imports } in &mut modules {
            let Ok(tree) = tree else { continue };
            let named = |path| candidates(&sources[*file], tree.text(path)).find_map(find).copied();
            imports.extend(import_paths(tree).map(|path| (path, named(path))));
        }
        Self { sources, modules }
    }

    pub fn syntax_errors(&self) -> impl Iterator<Item = Finding> {
        let error =
            |it: &Module| Some(syntax_error::finding(it.file, it.tree.as_ref().err()?.clone()));
        self.modules.iter().filter_map(error)
    }

    /// The checked files. Those that import each other are one program, so the first stands for all.
    /// Those that nothing imports come first, so that their load order places the shared loops.
    pub fn entries(&self) -> Vec<ModuleId> {
        let mut graph = Graph::<(), ()>::new();
        self.modules.iter().for_each(|_| _ = graph.add_node(()));
        for (importer, module) in self.modules.iter().enumerate() {
            for imported in module.imports.iter().filter_map(|import| import.1) {
                graph.add_edge(NodeIndex::new(importer), NodeIndex::new(imported), ());
            }
        }
        let is_checked = |&id: &ModuleId| self.sources[self.modules[id].file].role == Role::Checked;
        let first =
            |cycle: Vec<NodeIndex>| cycle.iter().map(|it| it.index()).filter(is_checked).min();
        let mut entries: Vec<_> = kosaraju_scc(&graph).into_iter().filter_map(first).collect();
        let is_imported =
            |id| graph.neighbors_directed(NodeIndex::new(id), Incoming).next().is_some();
        entries.sort_unstable_by_key(|&id| (is_imported(id), id));
        entries
    }

    /// The modules of the program that starts at `entry`, each after those that it imports.
    pub fn program(&self, entry: ModuleId) -> Vec<Unit<'_>> {
        let loaded = self.load_order(entry);
        let lacks_modules = loaded.iter().any(|module| {
            module.tree.is_err()
                || self.sources[module.file].unreadable.is_some()
                || module.imports.iter().any(|import| import.1.is_none())
        });
        let mut units: Vec<_> = loaded.into_iter().filter_map(Module::unit).collect();
        for unit in &mut units {
            unit.lacks_modules = lacks_modules;
            unit.is_library = self.sources[unit.file].role == Role::Library;
        }
        units
    }

    fn load_order(&self, entry: ModuleId) -> Vec<&Module<'s>> {
        let start = |id: ModuleId| (&self.modules[id], self.modules[id].imports.iter());
        let (mut loading, mut loaded) = (vec![start(entry)], Vec::new());
        let mut seen = FxHashSet::from_iter([entry]);
        while let Some((module, imports)) = loading.last_mut() {
            if let Some(next) = imports.filter_map(|import| import.1).find(|&id| seen.insert(id)) {
                loading.push(start(next));
            } else {
                loaded.push(*module);
                loading.pop();
            }
        }
        loaded
    }
}

impl Module<'_> {
    fn unit(&self) -> Option<Unit<'_>> {
        let mut unit = Unit::new(self.file, self.tree.as_ref().ok()?);
        for &(path, _) in self.imports.iter().filter(|import| import.1.is_none()) {
            let message = format!("The module \"{}\" is not found", unit.tree.text(path));
            let help = "The path is relative to this file's folder, and `.ksc` may be left off.";
            unit.report(name_error::undefined(unit.at(path), message).with_help(help));
        }
        Some(unit)
    }
}

fn import_paths(tree: &Tree) -> impl Iterator<Item = Span> {
    tree.statements(tree.root()).iter().filter_map(|&item| match tree[item] {
        Node::Import { path } => Some(path),
        _ => None,
    })
}

/// Where `import "written"` in `importer` may lead, the likelier place first.
fn candidates(importer: &SourceFile, written: &str) -> impl Iterator<Item = PathBuf> {
    let folder = importer.path.parent().unwrap_or(Path::new(""));
    let completed = (Language::of(Path::new(written)) != Language::Kirpitch)
        .then(|| format!("{written}.{}", Language::Kirpitch.extension()));
    completed.into_iter().chain([written.to_owned()]).map(|path| tidy(&folder.join(path)))
}

/// `a/./b/../c` as `a/c`. Else each `../` of a chain of imports would lengthen the path.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => _ = tidied.pop(),
            _ => tidied.push(component),
        }
    }
    tidied
}
