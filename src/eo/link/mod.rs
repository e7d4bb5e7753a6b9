//! Names that lead from one file to another, and the groups of files that they tie together.

pub mod atoms;
pub mod core;
mod globals;
mod group;
mod image;
mod imports;
mod index;
mod library;
pub mod native;
mod release;
pub mod runtimes;
mod shortcut;
mod world;

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

pub use group::{Expression, Group, GroupFile, LinkedFile};
pub use image::{BuiltIn, Globals, Image};
pub use imports::imports;
pub use index::Index;
pub use library::Library;
pub use shortcut::Shortcuts;
pub use world::World;

use super::lower::Unit;
use super::name::Names;
use crate::source::{FileId, SourceFile};
use globals::Linker;
use runtimes::Runtime;

/// Resolves the free names of each unit. The members of each [`Group`] stand together.
pub fn link<'w>(
    world: &World<'w>,
    units: Vec<Arc<Unit<'w>>>,
    runtimes: &[Runtime],
    expression: Option<Expression>,
) -> Vec<LinkedFile<'w>> {
    let (World { ids, index, names, .. }, sources) = (world, world.sources);
    let link = |linker: &mut Linker<'_, 'w>, at: usize| {
        let home = expression.filter(|it| it.file == ids[at]).and_then(|it| it.home);
        let links = linker.link(at, home.and_then(|home| ids.binary_search(&home).ok()));
        LinkedFile::new(at, (ids[at], &sources[ids[at]]), Arc::clone(&units[at]), links)
    };
    let linker = || Linker::new(&units, index, names);
    let mut files: Vec<_> = (0..units.len()).into_par_iter().map_init(linker, link).collect();
    let mut tied = UnionFind::new(files.len());
    for file in &files {
        file.links.files().for_each(|other| _ = tied.union(file.index, other));
    }
    for runtime in runtimes {
        for &file in &runtime.files {
            tied.union(runtime.files[0], file);
            files[file].is_in_runtime = true;
        }
    }
    // A literal is an object of the runtime, although it names none.
    for file in files.iter().filter(|file| !file.is_in_runtime) {
        let nearest = runtimes::nearest(runtimes, file.source);
        nearest.into_iter().for_each(|runtime| _ = tied.union(runtime.files[0], file.index));
    }
    let mut first_members = vec![None; files.len()];
    for file in &mut files {
        file.group = *first_members[tied.find_mut(file.index)].get_or_insert(file.index);
    }
    files.sort_unstable_by_key(|file| (file.group, file.index));
    files
}

/// The same with no groups, for the few files of a library.
fn link_each<'s>(
    units: &[Arc<Unit<'s>>],
    index: &Index<'s>,
    names: &Names<'s>,
    file: impl Fn(usize) -> (FileId, &'s SourceFile),
) -> Vec<LinkedFile<'s>> {
    let mut linker = Linker::new(units, index, names);
    (0..units.len())
        .map(|at| LinkedFile::new(at, file(at), Arc::clone(&units[at]), linker.link(at, None)))
        .collect()
}
