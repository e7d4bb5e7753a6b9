//! Names that lead from one file to another, and the groups of files that they tie together.

pub mod core;
mod globals;
mod group;
mod image;
mod imports;
mod index;
pub mod native;
mod release;
pub mod runtimes;
mod shortcut;
mod world;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

pub use group::{Group, GroupFile, LinkedFile};
pub use image::{BuiltIn, Globals, Image};
pub use imports::imports;
pub use index::Index;
pub use shortcut::Shortcuts;
pub use world::World;

use super::lower::Unit;
use super::name::Names;
use crate::source::FileId;
use globals::Linker;

/// Resolves the free names of each unit. The members of each [`Group`] stand together.
pub fn link<'u, 's>(
    units: &'u [Unit<'s>],
    ids: &[FileId],
    runtimes: &[runtimes::RuntimeFiles],
    index: &Index<'s>,
    names: &Names<'s>,
) -> Vec<LinkedFile<'u, 's>> {
    let link = |linker: &mut Linker<'_, 's>, index: usize| {
        let (id, unit, links) = (ids[index], &units[index], linker.link(index));
        LinkedFile { index, id, group: index, is_in_runtime: false, unit, links }
    };
    let linker = || Linker::new(units, index, names);
    let mut files: Vec<_> = (0..units.len()).into_par_iter().map_init(linker, link).collect();
    let mut tied = UnionFind::new(files.len());
    for file in &files {
        file.links.files().for_each(|other| _ = tied.union(file.index, other));
    }
    // A literal is an object of the runtime, although it names none.
    for runtime in runtimes {
        for &file in runtime {
            tied.union(runtime[0], file);
            files[file].is_in_runtime = true;
        }
    }
    let mut first_members = vec![None; files.len()];
    for file in &mut files {
        file.group = *first_members[tied.find_mut(file.index)].get_or_insert(file.index);
    }
    files.sort_unstable_by_key(|file| (file.group, file.index));
    files
}
