//! Which file each `import` names, and the order in which a program's modules load.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::path::{self, Path, PathBuf};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use petgraph::{Graph, Incoming};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{grammar, lost_operators};
use crate::diagnostic::rules::syntax_error;
use crate::diagnostic::{Finding, Notice};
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
    /// Each comes after those that it imports.
    components: Vec<Component>,
}

struct Module<'s> {
    file: FileId,
    tree: Parse<Tree<'s>>,
    /// The path of each `import`, and the module that it names.
    imports: Vec<(Span, Option<ModuleId>)>,
    component: usize,
    is_imported: bool,
}

/// Modules that all import each other, directly or not, or one that is on no cycle of imports.
struct Component {
    size: usize,
    /// The first of them that is checked.
    entry: Option<ModuleId>,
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
            component: 0,
            is_imported: false,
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
        for Module { file, tree, imports, .. } in &mut modules {
            let Ok(tree) = tree else { continue };
            let named = |path| candidates(&sources[*file], tree.text(path)).find_map(find).copied();
            imports.extend(import_paths(tree).map(|path| (path, named(path))));
        }
        let components = link(&mut modules, sources);
        Self { sources, modules, components }
    }

    pub fn len(&self) -> usize {
        self.modules.len()
    }

    pub fn syntax_errors(&self) -> impl Iterator<Item = Finding> {
        let error =
            |it: &Module| Some(syntax_error::finding(it.file, it.tree.as_ref().err()?.clone()));
        self.modules.iter().filter_map(error)
    }

    pub fn notices(&self) -> Vec<Notice> {
        let parsed = self.modules.iter().filter_map(|it| Some((it.file, it.tree.as_ref().ok()?)));
        parsed.flat_map(|(file, tree)| lost_operators::notices(file, tree)).collect()
    }

    /// The checked files. Those that import each other are one program, so the first stands for all.
    /// Those that nothing imports come first, so that their load order places the shared loops.
    pub fn entries(&self) -> Vec<ModuleId> {
        let mut entries: Vec<_> = (0..self.modules.len()).filter(|&id| self.is_entry(id)).collect();
        entries.sort_by_key(|&id| self.is_imported(id));
        entries
    }

    /// Whether it is one of the [`entries`](Self::entries).
    pub fn is_entry(&self, id: ModuleId) -> bool {
        self.components[self.modules[id].component].entry == Some(id)
    }

    pub fn is_imported(&self, id: ModuleId) -> bool {
        self.modules[id].is_imported
    }

    /// Whether names may be defined in what could not be read: the module, or one that it imports.
    pub fn is_incomplete(&self, id: ModuleId) -> bool {
        let module = &self.modules[id];
        module.tree.is_err()
            || self.sources[module.file].unreadable.is_some()
            || module.imports.iter().any(|import| import.1.is_none())
    }

    pub fn file(&self, id: ModuleId) -> FileId {
        self.modules[id].file
    }

    pub fn importers_first(&self, ids: &[ModuleId]) -> Vec<ModuleId> {
        let mut ids = ids.to_vec();
        ids.sort_by_key(|&id| Reverse(self.modules[id].component));
        ids
    }

    /// An import whose own load order is the start of this module's: the first import, or a later
    /// one that begins by importing those before it.
    pub fn base(&self, id: ModuleId) -> Option<ModuleId> {
        let importer = &self.modules[id];
        let leads_away = |&import: &ModuleId| self.modules[import].component != importer.component;
        let imports: Vec<_> = importer.imported().take_while(leads_away).collect();
        let starts_alike = |&position: &usize| {
            let (module, before) = (&self.modules[imports[position]], &imports[..position]);
            before.is_empty()
                || self.components[module.component].size == 1
                    && module.imported().take(position).eq(before.iter().copied())
        };
        (0..imports.len()).rfind(starts_alike).map(|position| imports[position])
    }

    /// The modules of the program that starts at `entry`, in load order, as far as they parse.
    pub fn program(&self, entry: ModuleId) -> Vec<Unit<'_>> {
        let loaded = self.load_order(entry);
        let lacks_modules = loaded.iter().any(|&id| self.is_incomplete(id));
        let mut units: Vec<_> = loaded.iter().filter_map(|&id| self.modules[id].unit()).collect();
        for unit in &mut units {
            unit.lacks_modules = lacks_modules;
            unit.is_library = self.sources[unit.file].role == Role::Library;
        }
        units
    }

    /// Each module after those that it imports.
    pub fn load_order(&self, entry: ModuleId) -> Vec<ModuleId> {
        let start = |id: ModuleId| (id, self.modules[id].imported());
        let (mut loading, mut loaded) = (vec![start(entry)], Vec::new());
        let mut seen = FxHashSet::from_iter([entry]);
        while let Some((id, imports)) = loading.last_mut() {
            if let Some(next) = imports.find(|&import| seen.insert(import)) {
                loading.push(start(next));
            } else {
                loaded.push(*id);
                loading.pop();
            }
        }
        loaded
    }
}

/// Notes in each module its component, and whether it is imported.
fn link(modules: &mut [Module], sources: &Sources) -> Vec<Component> {
    let mut graph = Graph::<(), ()>::new();
    modules.iter().for_each(|_| _ = graph.add_node(()));
    for (importer, module) in modules.iter().enumerate() {
        for imported in module.imported() {
            graph.add_edge(NodeIndex::new(importer), NodeIndex::new(imported), ());
        }
    }
    let mut components = Vec::new();
    for members in kosaraju_scc(&graph) {
        for &member in &members {
            let module = &mut modules[member.index()];
            module.component = components.len();
            module.is_imported = graph.neighbors_directed(member, Incoming).next().is_some();
        }
        let is_checked = |&id: &ModuleId| sources[modules[id].file].role == Role::Checked;
        let entry = members.iter().map(|member| member.index()).filter(is_checked).min();
        components.push(Component { size: members.len(), entry });
    }
    components
}

impl Module<'_> {
    fn imported(&self) -> impl Iterator<Item = ModuleId> {
        self.imports.iter().filter_map(|import| import.1)
    }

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
            path::Component::CurDir => {}
            path::Component::ParentDir if tidied.file_name().is_some() => _ = tidied.pop(),
            _ => tidied.push(component),
        }
    }
    tidied
}
