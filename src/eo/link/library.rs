//! The standard library, linked apart from the program that uses it.
//!
//! Only the machine runs it. To every other stage its objects stay outside the files, so a library
//! takes no finding away, and ties no groups together.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Index, Shortcuts, core};
use crate::eo::data::Class;
use crate::eo::lower::{AttributeId, Code, Lowerer, NodeId, Op, Unit};
use crate::eo::name::{Interner, Name, NameCache, Names, split_path};
use crate::eo::runtime;
use crate::source::{FileId, LibraryFolder, Release, SourceFile};

pub struct Library {
    pub folder: PathBuf,
    pub code: Code,
    /// The global objects.
    pub globals: Vec<AttributeId>,
    /// The shortcuts that agree with its definitions. Each group that runs it would find the same.
    pub trusted: OnceLock<Shortcuts>,
    /// The top-level objects by their dotted paths.
    objects: FxHashMap<String, AttributeId>,
    /// The top-level objects by name. `None` if several packages have the name.
    by_name: FxHashMap<Name, Option<AttributeId>>,
    /// The names of all its attributes.
    defined: FxHashSet<Name>,
    /// The text of the names that the program lacks, from the number of the first.
    more_names: (usize, Vec<Box<str>>),
    /// The package and the name of each file, read or not.
    listing: Vec<(String, String)>,
}

impl Library {
    /// Reads just the files that `program` may reach: those called like a name in it, or in a file that
    /// is reached.
    pub fn reached_in<'s>(
        folder: &'s LibraryFolder,
        program: &[Arc<Unit<'s>>],
        names: &Names<'s>,
    ) -> Self {
        let interner = Interner::from(names.clone());
        let mut cache = interner.cache();
        let mut unread: Vec<_> =
            folder.files().iter().map(|it| (cache.intern(it.object()), it)).collect();
        let mut named: FxHashSet<_> = core::taken_names().iter().copied().collect();
        named.extend(core::needed_globals());
        named.extend(Class::GLOBALS.map(|(_, class)| cache.intern(class)));
        named.extend([Name::TRUE, Name::FALSE, Name::TUPLE_CLASS, Name::CHUNK]);
        for unit in program {
            named.extend(names_in(unit, unit.code.node_ids(), &mut cache));
        }
        let mut reached = Vec::new();
        loop {
            let wave: Vec<_> = unread.extract_if(.., |(name, _)| named.contains(name)).collect();
            if wave.is_empty() {
                break;
            }
            let lower = |lowerer: &mut Lowerer<'_, 's>, source: &'s SourceFile| {
                (source, Arc::new(lowerer.lower(&source.text)))
            };
            let sources = wave.into_par_iter().map(|it| it.1.source());
            for (source, unit) in
                sources.map_init(|| Lowerer::new(&interner), lower).collect::<Vec<_>>()
            {
                // Tests make up most of the library, and name nearly all of it.
                named.extend(names_in(&unit, unit.code.outside_tests(|_| true), &mut cache));
                reached.push((source, unit));
            }
        }
        reached.sort_by_key(|(source, _)| &source.path);
        drop(cache);

        let mut library =
            Self::new(folder.path.clone(), reached, &interner.finish(), names.count());
        let package =
            |path: &std::path::Path| Some(path.parent()?.file_name()?.to_str()?.to_owned());
        let unread =
            unread.iter().filter_map(|(_, it)| Some((package(&it.path)?, it.object().into())));
        library.listing.extend(unread);
        library
    }

    /// The program has the first `shared` of `names`.
    pub fn new<'s>(
        folder: PathBuf,
        files: Vec<(&'s SourceFile, Arc<Unit<'s>>)>,
        names: &Names<'s>,
        shared: usize,
    ) -> Self {
        let (sources, units): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        let index = Index::new(&units, sources.iter().map(|it| it.path.as_path()).collect(), names);
        let release = units.iter().find_map(|it| release_of(it));
        let mut linked =
            super::link_each(&units, &index, names, |at| (FileId::new(at), sources[at]));
        for file in &mut linked {
            (file.is_in_runtime, file.release) = (true, file.release.or(release));
        }
        let group = Group::join(linked, names, &index, None);
        let (mut objects, mut by_name, mut listing) =
            <(FxHashMap<_, _>, FxHashMap<_, _>, Vec<_>)>::default();
        for (unit, file) in units.iter().zip(&group.files) {
            for &(name, attribute) in &unit.exports {
                let (text, attribute) = (names.text(name), file.offsets.attribute(attribute));
                let path = [unit.package, text].join(".").trim_start_matches('.').to_owned();
                objects.entry(path).or_insert(attribute);
                by_name.entry(name).and_modify(|it| *it = None).or_insert(Some(attribute));
                listing.push((split_path(unit.package).1.to_owned(), text.to_owned()));
            }
        }
        let more = (shared..names.count()).map(|it| names.text(Name::new(it)).into());
        Self {
            folder,
            globals: group.runtime_globals(&index).collect(),
            trusted: OnceLock::new(),
            objects,
            by_name,
            defined: group
                .code
                .attributes
                .iter()
                .filter(|it| !it.is_private())
                .map(|it| it.name)
                .collect(),
            more_names: (shared, more.collect()),
            listing,
            code: group.code,
        }
    }

    /// The top-level object at a dotted path. Old releases take `org.eolang` as understood.
    pub fn object(&self, path: &str) -> Option<AttributeId> {
        let in_home = || self.objects.get(&format!("{}.{path}", runtime::PACKAGES[0]));
        self.objects.get(path).or_else(in_home).copied()
    }

    /// The one top-level object of this name, in whatever package.
    pub fn object_named(&self, name: Name) -> Option<AttributeId> {
        *self.by_name.get(&name)?
    }

    pub fn defines(&self, name: Name) -> bool {
        self.defined.contains(&name)
    }

    /// The text of a name that only the library has.
    pub fn text(&self, name: Name) -> Option<&str> {
        let (first, texts) = &self.more_names;
        texts.get(name.index().checked_sub(*first)?).map(AsRef::as_ref)
    }

    /// The objects in the package that is called `package`, whether or not they were read.
    pub fn members_of<'l>(&'l self, package: &'l str) -> impl Iterator<Item = &'l str> {
        self.listing.iter().filter(move |it| it.0 == package).map(|it| it.1.as_str())
    }
}

fn release_of(unit: &Unit<'_>) -> Option<Release> {
    unit.metas.iter().find_map(|meta| super::release::of_runtime(meta.name, meta.value))
}

/// The names in `nodes` that may lead to another file, and those in the unit's metas.
fn names_in<'s>(
    unit: &Unit<'s>,
    nodes: impl Iterator<Item = NodeId>,
    cache: &mut NameCache<'_, 's>,
) -> impl Iterator<Item = Name> {
    let in_code = nodes.filter_map(|node| match unit.code[node].op {
        Op::Name(name) | Op::Dispatch { name, .. } => Some(name),
        _ => None,
    });
    let paths = unit.aliases.iter().map(|alias| alias.target).chain([unit.package]);
    in_code.chain(paths.flat_map(|path| path.split('.')).map(|part| cache.intern(part)))
}
