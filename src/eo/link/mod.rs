//! Names that lead from one file to another, and the groups of files that they tie together.

mod globals;
mod group;
mod imports;
mod index;
pub mod runtimes;
mod world;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

pub use globals::{Links, Target};
pub use group::{Group, GroupFile, LinkedFile};
pub use imports::imports;
pub use index::Index;
pub use world::World;

use super::name::Names;
use super::partial::PartialFile;
use crate::source::FileId;
use globals::Linker;

/// Resolves the free names of each file.
pub fn link<'s>(files: &[PartialFile<'s>], index: &Index<'s>, names: &Names<'s>) -> Vec<Links<'s>> {
    let linker = || Linker::new(files, index, names);
    (0..files.len()).into_par_iter().map_init(linker, Linker::link).collect()
}

/// The files that have their tree, with the members of each [`Group`] standing together.
pub fn group<'f, 's>(
    files: &'f mut [PartialFile<'s>],
    links: Vec<Links<'s>>,
    ids: &[FileId],
    runtimes: &[runtimes::RuntimeFiles],
) -> Vec<LinkedFile<'f, 's>> {
    let mut tied = UnionFind::new(files.len());
    for (file, links) in links.iter().enumerate().filter(|it| files[it.0].summary().is_none()) {
        for other in links.files() {
            tied.union(file, other);
        }
    }
    // A literal is an object of the runtime, although it names none.
    let mut is_in_runtime = vec![false; files.len()];
    for runtime in runtimes {
        for &file in runtime {
            tied.union(runtime[0], file);
            is_in_runtime[file] = true;
        }
    }
    let mut first_members = vec![None; files.len()];
    let member = |(index, (partial, links))| {
        let group = *first_members[tied.find_mut(index)].get_or_insert(index);
        LinkedFile {
            index,
            id: ids[index],
            group,
            is_in_runtime: is_in_runtime[index],
            partial,
            links,
        }
    };
    let all = files.iter_mut().zip(links).enumerate();
    let mut linked: Vec<_> =
        all.filter(|(_, (file, _))| file.summary().is_none()).map(member).collect();
    linked.sort_unstable_by_key(|file| (file.group, file.index));
    linked
}
