//! The EO front end.
//!
//! Files are lowered and linked in parallel. Those that name each other's objects form a group,
//! and the groups are checked in parallel.

mod budget;
mod calls;
mod data;
mod debug;
mod eval;
mod expression;
mod fragile;
mod inherit;
mod link;
mod load;
mod lower;
mod name;
mod navigation;
mod outline;
mod rules;
mod runtime;
mod semantics;
mod structure;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use rayon::prelude::*;

pub use debug::{Stage, print_stage};
pub use eval::Ending;
pub use expression::Evaluation;
pub use link::{Expression, imports};
pub use navigation::{Navigation, Symbol, SymbolId, SymbolKind};
pub use outline::outline;

use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::{Analysis, Finding, Options};
use crate::source::{Edition, Sources, SyntaxError};
use calls::Program;
use link::Group;
use load::{Runtimes, with_linked};
use name::Interner;

pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let check_into =
        |all: &mut Analysis, program: &Program<'_>| all.append(rules::check(program, options));
    let (mut analysis, parts) = fold_programs(sources, Runtimes::Apart, check_into);
    parts.into_iter().for_each(|part| analysis.append(part));
    analysis
}

/// The libraries that the checked files ask for.
pub fn editions(sources: &Sources) -> BTreeSet<Edition> {
    let add = |all: &mut Vec<_>, program: &Program<'_>| {
        let is_checked = program.roots().any(|root| program.is_checked(program.code[root].node));
        all.extend(is_checked.then(|| program.edition()));
    };
    fold_programs(sources, Runtimes::Apart, add).1.into_iter().flatten().collect()
}

pub fn navigation(sources: Sources) -> Navigation {
    let (_, parts) = fold_programs(&sources, Runtimes::Joined, navigation::add_files);
    Navigation::new(sources, parts.into_iter().flatten())
}

/// Resolves each group of the EO files and adds it to one of several `T`s, in parallel. Returns the
/// syntax errors and the libraries too.
fn fold_programs<T: Default + Send>(
    sources: &Sources,
    runtimes: Runtimes,
    add: impl Fn(&mut T, &Program<'_>) + Sync,
) -> (Analysis, Vec<T>) {
    let (findings, (parts, libraries)) = with_linked(sources, runtimes, None, |linked, world| {
        let add_group = |mut all: T, members: &[_]| {
            stop_if_cancelled();
            let group = Group::join(members, &world.names, &world.index, None);
            let program = Program::new(&group, world);
            stop_if_cancelled();
            add(&mut all, &program);
            all
        };
        let groups = linked.par_chunk_by(|a, b| a.group == b.group);
        (groups.fold(T::default, add_group).collect(), world.library_folders())
    });
    (Analysis { findings, libraries, ..Analysis::default() }, parts)
}

/// Dataizes the expression among all the other files. Also gives their syntax errors.
pub fn evaluate(
    sources: &Sources,
    expression: Expression,
    max_steps: u64,
) -> (Vec<Finding>, Evaluation) {
    load::as_one_program(sources, Some(expression), |program| {
        expression::evaluate(program, expression.file, max_steps)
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
