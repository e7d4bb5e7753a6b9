//! The EO front end.
//!
//! Files are parsed and linked in parallel. Those that name each other's objects form a group,
//! and the groups are refined and checked in parallel.

mod eval;
mod expression;
mod flow;
mod fragile;
mod inherit;
mod link;
mod name;
mod navigation;
mod outline;
mod partial;
mod refine;
mod rules;
mod runtime;
mod structure;
mod syntax;

use rayon::prelude::*;

pub use expression::Evaluation;
pub use link::imports;
pub use navigation::{Navigation, Symbol, SymbolId, SymbolKind};
pub use outline::outline;

use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::rules::syntax_error;
use crate::diagnostic::{Analysis, Finding, Options};
use crate::source::{FileId, Language, Role, SourceFile, Sources, SyntaxError};
use link::{Group, Index, LinkedFile, World};
use name::Interner;
use partial::{PartialFile, Reader};
use refine::Program;

pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let check_into =
        |all: &mut Analysis, program: &Program<'_>| all.append(rules::check(program, options));
    let (syntax_errors, parts) = fold_programs(sources, RuntimeLibrary::Ignored, check_into);
    let mut analysis = Analysis { findings: syntax_errors, ..Analysis::default() };
    parts.into_iter().for_each(|part| analysis.append(part));
    analysis
}

pub fn navigation(sources: Sources) -> Navigation {
    let (_, parts) = fold_programs(&sources, RuntimeLibrary::Read, navigation::add_files);
    Navigation::new(sources, parts.into_iter().flatten())
}

/// Refines each group of the EO files and adds it to one of several `T`s, in parallel. Returns the
/// syntax errors too.
fn fold_programs<T: Default + Send>(
    sources: &Sources,
    runtime_library: RuntimeLibrary,
    add: impl Fn(&mut T, &Program<'_>) + Sync,
) -> (Vec<Finding>, Vec<T>) {
    with_linked(sources, runtime_library, |linked, world| {
        let add_group = |mut all: T, members: &mut [_]| {
            stop_if_cancelled();
            let program = Program::new(Group::join(members), world);
            stop_if_cancelled();
            add(&mut all, &program);
            all
        };
        linked.par_chunk_by_mut(|a, b| a.group == b.group).fold(T::default, add_group).collect()
    })
}

/// Dataizes the expression in `file` among all the other files. Also gives their syntax errors.
pub fn evaluate(sources: &Sources, file: FileId, max_steps: u64) -> (Vec<Finding>, Evaluation) {
    with_linked(sources, RuntimeLibrary::Read, |linked, world| {
        linked.sort_unstable_by_key(|file| file.index);
        expression::evaluate(&Program::new(Group::join(linked), world), file, max_steps)
    })
}

/// What becomes of the runtime's sources if none of them is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RuntimeLibrary {
    Read,
    /// So that no finding depends on whether they are there.
    Ignored,
}

/// Parses and links the EO files, and hands them to `job`. Also gives their syntax errors.
fn with_linked<T>(
    sources: &Sources,
    runtime_library: RuntimeLibrary,
    job: impl FnOnce(&mut [LinkedFile<'_, '_>], &World<'_>) -> T,
) -> (Vec<Finding>, T) {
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
    let mut runtimes = link::runtimes::find(&files, &paths, &names);
    let is_ignored = |runtime: &mut Vec<usize>| {
        runtime_library == RuntimeLibrary::Ignored
            && runtime.iter().all(|&file| sources[ids[file]].role == Role::Library)
    };
    for file in runtimes.extract_if(.., is_ignored).flatten() {
        files[file] = Reader::new(&Interner::new()).read("");
    }
    let index = Index::new(&files, paths, &names);
    let mut linked = link::link(&mut files, &ids, &runtimes, &index, &names);
    (errors, job(&mut linked, &World::new(sources, names, index)))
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
