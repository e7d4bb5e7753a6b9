//! Names that lead from one file to another, and the groups of files that they tie together.

mod globals;
mod group;
mod imports;
mod index;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

pub use group::{Group, GroupFile, LinkedFile};
pub use imports::imports;
pub use index::Index;

use super::name::Names;
use super::partial::PartialFile;
use crate::source::FileId;
use globals::Linker;

/// Resolves every free name, and sorts the files into the members of each [`Group`].
pub fn link<'s>(
    files: Vec<PartialFile<'s>>,
    ids: &[FileId],
    index: &Index<'s>,
    names: &Names<'s>,
) -> Vec<Vec<LinkedFile<'s>>> {
    let links: Vec<_> = files
        .par_iter()
        .enumerate()
        .map_init(
            || Linker::new(&files, index, names),
            |linker, (index, file)| linker.link(index, file),
        )
        .collect();
    let mut tied = UnionFind::new(files.len());
    for (file, links) in links.iter().enumerate() {
        for other in links.files() {
            tied.union(file, other);
        }
    }
    let mut group_of = vec![None; files.len()];
    let mut groups: Vec<Vec<_>> = Vec::new();
    for (index, (partial, links)) in files.into_iter().zip(links).enumerate() {
        let group = *group_of[tied.find_mut(index)].get_or_insert_with(|| {
            groups.push(Vec::with_capacity(1));
            groups.len() - 1
        });
        groups[group].push(LinkedFile { index, id: ids[index], partial, links });
    }
    groups
}
