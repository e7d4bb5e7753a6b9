//! Names that lead from one file to another, and the groups of files that they tie together.

mod globals;
mod group;
mod imports;
mod index;
pub mod runtimes;
mod world;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

pub use group::{Group, GroupFile, LinkedFile};
pub use imports::imports;
pub use index::Index;
pub use world::World;

use super::name::Names;
use super::partial::PartialFile;
use crate::source::FileId;
use globals::Linker;

/// Resolves every free name. The members of each [`Group`] then stand together.
pub fn link<'f, 's>(
    files: &'f mut [PartialFile<'s>],
    ids: &[FileId],
    runtimes: &[runtimes::RuntimeFiles],
    index: &Index<'s>,
    names: &Names<'s>,
) -> Vec<LinkedFile<'f, 's>> {
    let linker = || Linker::new(files, index, names);
    let links: Vec<_> = (0..files.len()).into_par_iter().map_init(linker, Linker::link).collect();
    let mut tied = UnionFind::new(files.len());
    for (file, links) in links.iter().enumerate() {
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
    let mut linked: Vec<_> = files.iter_mut().zip(links).enumerate().map(member).collect();
    linked.sort_unstable_by_key(|file| (file.group, file.index));
    linked
}
