//! The top-level objects of all files, by name and package.

use std::hash::BuildHasher;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::eo::lower::AttributeId;
use crate::eo::lower::Unit;
use crate::eo::name::{Name, Names, split_path};
use crate::eo::runtime;

/// A top-level attribute. `file` counts the EO files only.
#[derive(Clone, Copy)]
pub struct Definition<'s> {
    pub name: Name,
    pub package: &'s str,
    /// Compared first, so that the package's text is rarely read.
    package_hash: u64,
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
    /// By name.
    entries: Vec<Entry>,
    packages: Packages<'s>,
    /// The packages that a name alone stands for, such as `io`.
    top_packages: FxHashMap<Name, &'s str>,
    /// The files that write to each name in [`Unit::written`].
    writers: FxHashMap<Name, Vec<usize>>,
    paths: Vec<&'s Path>,
    /// The package of each file.
    file_packages: Vec<&'s str>,
    /// The names in each package, in the order of their files. Built on first use.
    by_package: OnceLock<FxHashMap<String, Vec<Name>>>,
}

#[derive(Clone, Default)]
struct Entry {
    definitions: Range<u32>,
    is_runtime: bool,
    is_doubtful: bool,
}

impl<'s> Index<'s> {
    pub fn new(files: &[Arc<Unit<'s>>], paths: Vec<&'s Path>, names: &Names<'s>) -> Self {
        let (definitions, packages) = rayon::join(|| definitions(files), || packages(files));
        let mut entries = vec![Entry::default(); names.count()];
        let mut start = 0;
        for run in definitions.chunk_by(|a, b| a.name == b.name) {
            entries[run[0].name.index()].definitions = start..start + run.len() as u32;
            start += run.len() as u32;
        }
        for name in runtime::GLOBALS.iter().filter_map(|name| names.get(name)) {
            entries[name.index()].is_runtime = true;
        }
        for name in files.iter().flat_map(|file| &file.doubtful).filter_map(|word| names.get(word))
        {
            entries[name.index()].is_doubtful = true;
        }
        let mut writers = FxHashMap::<_, Vec<_>>::default();
        for (index, file) in files.iter().enumerate() {
            file.written.iter().for_each(|&name| writers.entry(name).or_default().push(index));
        }
        Self {
            definitions,
            entries,
            top_packages: top_packages(&packages, names),
            packages,
            writers,
            paths,
            file_packages: files.iter().map(|file| file.package).collect(),
            by_package: OnceLock::new(),
        }
    }

    pub fn writers(&self, name: Name) -> &[usize] {
        self.writers.get(&name).map_or(&[], Vec::as_slice)
    }

    pub fn named(&self, name: Name) -> Candidates {
        let Range { start, end } = self.entries[name.index()].definitions;
        start as usize..end as usize
    }

    pub fn in_package(&self, candidates: Candidates, package: &str) -> Candidates {
        let run = &self.definitions[candidates.clone()];
        let wanted = (FxBuildHasher.hash_one(package), package);
        let before = run.partition_point(|it| (it.package_hash, it.package) < wanted);
        let through = run.partition_point(|it| (it.package_hash, it.package) <= wanted);
        candidates.start + before..candidates.start + through
    }

    pub fn in_file(&self, candidates: Candidates, file: usize) -> Option<Definition<'s>> {
        self.definitions[candidates].iter().find(|it| it.file == file).copied()
    }

    /// The package called `name` inside `outer`.
    pub fn package(&self, outer: &'s str, name: &'s str) -> Option<&'s str> {
        self.packages.get(&(outer, name)).copied()
    }

    pub fn package_of(&self, file: usize) -> &'s str {
        self.file_packages[file]
    }

    /// The names that the files of `package` define.
    pub fn names_in(&self, package: &str) -> &[Name] {
        let by_package = self.by_package.get_or_init(|| {
            let runs = self.definitions.chunk_by(|a, b| (a.name, a.package) == (b.name, b.package));
            let mut firsts: Vec<_> = runs.map(|run| &run[0]).collect();
            firsts.sort_unstable_by_key(|definition| (definition.file, definition.attribute));
            let mut by_package = FxHashMap::<_, Vec<_>>::default();
            firsts
                .iter()
                .for_each(|it| by_package.entry(it.package.to_owned()).or_default().push(it.name));
            by_package
        });
        by_package.get(package).map_or(&[], Vec::as_slice)
    }

    pub fn top_package(&self, name: Name) -> Option<&'s str> {
        self.top_packages.get(&name).copied()
    }

    pub fn is_runtime(&self, name: Name) -> bool {
        self.entries[name.index()].is_runtime
    }

    /// Whether text that did not parse may define `name`.
    pub fn is_doubtful(&self, name: Name) -> bool {
        self.entries[name.index()].is_doubtful
    }

    /// The folder of a file, and the folders around that.
    fn folders(&self, file: usize) -> impl Iterator<Item = &'s Path> + use<'s> {
        self.paths[file].ancestors().skip(1)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.definitions.chunk_by(|a, b| a.name == b.name).map(|run| run[0].name)
    }
}

fn definitions<'s>(files: &[Arc<Unit<'s>>]) -> Vec<Definition<'s>> {
    let mut all = Vec::with_capacity(files.iter().map(|file| file.exports.len()).sum());
    for (file, Unit { exports, package, .. }) in files.iter().map(Arc::as_ref).enumerate() {
        let package_hash = FxBuildHasher.hash_one(package);
        all.extend(exports.iter().map(|&(name, attribute)| Definition {
            name,
            package,
            package_hash,
            file,
            attribute,
        }));
    }
    all.par_sort_by_key(|definition| {
        (definition.name, definition.package_hash, definition.package)
    });
    all.dedup_by_key(|definition| (definition.name, definition.file));
    all
}

fn packages<'s>(files: &[Arc<Unit<'s>>]) -> Packages<'s> {
    let mut packages = Packages::with_capacity_and_hasher(files.len(), FxBuildHasher);
    let of_runtime = runtime::PACKAGES.into_iter().chain(runtime::ELSEWHERE.map(|it| it.0));
    for mut path in files.iter().map(|file| file.package).chain(of_runtime) {
        while !path.is_empty() && packages.insert(split_path(path), path).is_none() {
            path = split_path(path).0;
        }
    }
    packages
}

fn top_packages<'s>(packages: &Packages<'s>, names: &Names<'s>) -> FxHashMap<Name, &'s str> {
    // Backwards, so that the first home wins.
    let named = runtime::PACKAGES.iter().rev().flat_map(|&home| {
        let inside = packages.iter().filter(move |((outer, _), _)| *outer == home);
        inside.filter_map(|(&(_, name), &path)| Some((names.get(name)?, path)))
    });
    named.chain([(Name::ROOT, "")]).collect()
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
                for (steps, folder) in index.folders(index.definitions[candidate].file).enumerate()
                {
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
        let closest = index.folders(file).enumerate().filter_map(by_way_of).reduce(Closest::or)?;
        Some(index.definitions[closest.definition?])
    }
}
