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
mod load;
mod name;
mod navigation;
mod outline;
mod partial;
mod refine;
mod rules;
mod runtime;
mod screen;
mod structure;
mod syntax;

use rayon::prelude::*;

pub use expression::Evaluation;
pub use link::imports;
pub use navigation::{Navigation, Symbol, SymbolId, SymbolKind};
pub use outline::outline;

use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::{Analysis, Finding, Options};
use crate::source::{FileId, Sources, SyntaxError};
use link::Group;
use load::{Wanted, with_linked};
use name::Interner;
use refine::Program;

pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let check_into =
        |all: &mut Analysis, program: &Program<'_>| all.append(rules::check(program, options));
    let wanted = screen::Clearance::of(options).map_or(Wanted::OwnFiles, Wanted::Suspects);
    let (syntax_errors, parts) = fold_programs(sources, wanted, check_into);
    let mut analysis = Analysis { findings: syntax_errors, ..Analysis::default() };
    parts.into_iter().for_each(|part| analysis.append(part));
    analysis
}

pub fn navigation(sources: Sources) -> Navigation {
    let (_, parts) = fold_programs(&sources, Wanted::Everything, navigation::add_files);
    Navigation::new(sources, parts.into_iter().flatten())
}

/// Refines each group of the EO files and adds it to one of several `T`s, in parallel. Returns the
/// syntax errors too.
fn fold_programs<T: Default + Send>(
    sources: &Sources,
    wanted: Wanted,
    add: impl Fn(&mut T, &Program<'_>) + Sync,
) -> (Vec<Finding>, Vec<T>) {
    with_linked(sources, wanted, |linked, world| {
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
    with_linked(sources, Wanted::Everything, |linked, world| {
        linked.sort_unstable_by_key(|file| file.index);
        expression::evaluate(&Program::new(Group::join(linked), world), file, max_steps)
    })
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
