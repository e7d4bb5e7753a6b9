//! The top-level objects of all files, by name and package.

use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::eo::name::{Name, Names};
use crate::eo::partial::PartialFile;
use crate::eo::runtime;
use crate::eo::syntax::AttributeId;

/// A top-level attribute. `file` counts the EO files only.
#[derive(Clone, Copy)]
pub struct Definition<'s> {
    name: Name,
    package: &'s str,
    pub file: usize,
    pub attribute: AttributeId,
}

/// A run of [`Index::definitions`] that share a name.
pub type Candidates = Range<usize>;

/// The full path of each package, by the package around it and its own name.
type Packages<'s> = FxHashMap<(&'s str, &'s str), &'s str>;

pub struct Index<'s> {
    /// Sorted by name, then package, then file.
    definitions: Vec<Definition<'s>>,
    packages: Packages<'s>,
    folders: Vec<&'s Path>,
    runtime_names: FxHashSet<Name>,
    doubtful_names: FxHashSet<Name>,
}

impl<'s> Index<'s> {
    pub fn new(files: &[PartialFile<'s>], paths: &[&'s Path], names: &Names<'s>) -> Self {
        let (definitions, (packages, folders)) = rayon::join(
            || definitions(files),
            || (packages(files), paths.iter().map(|path| path.parent().unwrap_or(path)).collect()),
        );
        let doubtful = files.iter().flat_map(|file| &file.doubtful);
        Self {
            definitions,
            packages,
            folders,
            runtime_names: runtime::GLOBALS.iter().filter_map(|name| names.get(name)).collect(),
            doubtful_names: doubtful.filter_map(|word| names.get(word)).collect(),
        }
    }

    pub fn named(&self, name: Name) -> Candidates {
        let start = self.definitions.partition_point(|definition| definition.name < name);
        let rest = &self.definitions[start..];
        match rest.first() {
            Some(first) if first.name == name => {
                start..start + rest.partition_point(|definition| definition.name == name)
            }
            _ => start..start,
        }
    }

    pub fn in_package(&self, candidates: Candidates, package: &str) -> Candidates {
        let run = &self.definitions[candidates.clone()];
        let before = run.partition_point(|definition| definition.package < package);
        let through = run.partition_point(|definition| definition.package <= package);
        candidates.start + before..candidates.start + through
    }

    /// The package called `name` inside `outer`.
    pub fn package(&self, outer: &'s str, name: &'s str) -> Option<&'s str> {
        self.packages.get(&(outer, name)).copied()
    }

    pub fn is_runtime(&self, name: Name) -> bool {
        self.runtime_names.contains(&name)
    }

    /// Whether text that did not parse may define `name`.
    pub fn is_doubtful(&self, name: Name) -> bool {
        self.doubtful_names.contains(&name)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.definitions.chunk_by(|a, b| a.name == b.name).map(|run| run[0].name)
    }
}

fn definitions<'s>(files: &[PartialFile<'s>]) -> Vec<Definition<'s>> {
    let of_file = |(file, partial): (usize, &PartialFile<'s>)| {
        let (tree, package) = (&partial.tree, partial.package);
        let visible = |&id: &AttributeId| tree[id].is_nameable() && !tree[id].is_local();
        let define = |attribute: AttributeId| Definition {
            name: tree[attribute].name,
            package,
            file,
            attribute,
        };
        tree[tree.root()].attributes().filter(visible).map(define).collect::<Vec<_>>()
    };
    let mut all: Vec<_> = files.par_iter().enumerate().flat_map_iter(of_file).collect();
    all.par_sort_by_key(|definition| (definition.name, definition.package));
    all.dedup_by_key(|definition| (definition.name, definition.file));
    all
}

fn packages<'s>(files: &[PartialFile<'s>]) -> Packages<'s> {
    let mut packages = Packages::with_capacity_and_hasher(files.len(), Default::default());
    for mut path in files.iter().map(|file| file.package).chain(runtime::PACKAGES) {
        while !path.is_empty() && packages.insert(split_path(path), path).is_none() {
            path = split_path(path).0;
        }
    }
    packages
}

/// The package of a dotted path, and its last name.
pub fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('.').unwrap_or(("", path))
}

/// Picks, among files that define one name, the one in the nearest folder.
#[derive(Default)]
pub struct Nearest<'s> {
    /// For each folder, the closest candidate in or below it.
    below: FxHashMap<Candidates, FxHashMap<&'s Path, Closest>>,
}

#[derive(Clone, Copy)]
struct Closest {
    steps: usize,
    /// `None` for a tie.
    definition: Option<usize>,
}

impl Closest {
    fn or(self, other: Self) -> Self {
        match self.steps.cmp(&other.steps) {
            std::cmp::Ordering::Less => self,
            std::cmp::Ordering::Equal => Self { definition: None, ..self },
            std::cmp::Ordering::Greater => other,
        }
    }
}

impl<'s> Nearest<'s> {
    /// The candidate fewest folder steps from `file`, or `None` for a tie.
    pub fn pick(
        &mut self,
        index: &Index<'s>,
        candidates: Candidates,
        file: usize,
    ) -> Option<Definition<'s>> {
        if candidates.len() == 1 {
            return Some(index.definitions[candidates.start]);
        }
        let below = self.below.entry(candidates.clone()).or_insert_with(|| {
            let mut below = FxHashMap::<_, Closest>::default();
            for candidate in candidates {
                let home = index.folders[index.definitions[candidate].file];
                for (steps, folder) in home.ancestors().enumerate() {
                    let closest = Closest { steps, definition: Some(candidate) };
                    below
                        .entry(folder)
                        .and_modify(|best| *best = best.or(closest))
                        .or_insert(closest);
                }
            }
            below
        });
        let by_way_of = |(up, folder)| {
            below.get(folder).map(|down| Closest { steps: up + down.steps, ..*down })
        };
        let closest = index.folders[file]
            .ancestors()
            .enumerate()
            .filter_map(by_way_of)
            .reduce(Closest::or)?;
        Some(index.definitions[closest.definition?])
    }
}
