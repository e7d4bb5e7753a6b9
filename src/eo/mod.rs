//! The EO front end.
//!
//! Files are parsed and linked in parallel. Those that name each other's objects form a group,
//! and the groups are refined and checked in parallel.

mod flow;
mod inherit;
mod link;
mod name;
mod outline;
mod partial;
mod refine;
mod rules;
mod runtime;
mod structure;
mod syntax;

use rayon::prelude::*;

pub use link::imports;
pub use outline::outline;

use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::rules::syntax_error;
use crate::diagnostic::{Analysis, Finding, Options};
use crate::source::{FileId, Language, SourceFile, Sources, SyntaxError};
use link::{Group, Index, World};
use name::Interner;
use partial::{PartialFile, Reader};
use refine::Program;

pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let check_into =
        |all: &mut Analysis, program: &Program<'_>| all.append(rules::check(program, options));
    let (syntax_errors, parts) = fold_programs(sources, check_into);
    let mut analysis = Analysis { findings: syntax_errors, ..Analysis::default() };
    parts.into_iter().for_each(|part| analysis.append(part));
    analysis
}

/// Refines each group of the EO files and adds it to one of several `T`s, in parallel. Returns the
/// syntax errors too.
fn fold_programs<T: Default + Send>(
    sources: &Sources,
    add: impl Fn(&mut T, &Program<'_>) + Sync,
) -> (Vec<Finding>, Vec<T>) {
    let all_ids = (0..sources.len()).map(FileId::new);
    let ids: Vec<_> = all_ids.filter(|&id| sources[id].language == Language::Eo).collect();
    let interner = Interner::new();
    let mut files: Vec<_> = ids
        .par_iter()
        .map_init(|| Reader::new(&interner), |reader, &id| read(reader, &sources[id]))
        .collect();
    let mut errors = Vec::new();
    for (file, &id) in files.iter_mut().zip(&ids) {
        errors.extend(file.errors.drain(..).map(|error| syntax_error::finding(id, error)));
    }

    let names = interner.finish();
    let paths: Vec<_> = ids.iter().map(|&id| sources[id].path.as_path()).collect();
    let index = Index::new(&files, paths, &names);
    let mut linked = link::link(&mut files, &ids, &index, &names);
    let world = World::new(sources, names, index);
    let groups = linked.par_chunk_by_mut(|a, b| a.group == b.group);
    let add_group = |mut all: T, members: &mut [_]| {
        stop_if_cancelled();
        let program = Program::new(Group::join(members), &world);
        stop_if_cancelled();
        add(&mut all, &program);
        all
    };
    (errors, groups.fold(T::default, add_group).collect())
}

fn read<'s>(reader: &mut Reader<'_, 's>, file: &'s SourceFile) -> PartialFile<'s> {
    stop_if_cancelled();
    let mut partial = reader.read(&file.text);
    // An unreadable file probably defines the object that it is named after.
    if file.unreadable.is_some() {
        partial.doubtful.extend(file.path.file_stem().and_then(|stem| stem.to_str()));
    }
    partial
}

/// The tree as `odin ast` prints it.
pub fn syntax_tree(text: &str) -> Result<String, Vec<SyntaxError>> {
    let interner = Interner::new();
    let (tree, notes) = syntax::parse(text, &mut interner.cache(), &mut syntax::Builder::default());
    if notes.errors.is_empty() {
        Ok(syntax::print(&tree, &notes.metas, &interner.finish(), text))
    } else {
        Err(notes.errors)
    }
}
