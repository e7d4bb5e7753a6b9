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

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

pub use debug::{Stage, print_stage};
pub use eval::Ending;
pub use expression::Evaluation;
pub use link::{Expression, imports};
pub use load::{Files, Lowered};
pub use navigation::{Completion, Navigation, Symbol, SymbolId, SymbolKind};
pub use outline::outline;

use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::{Analysis, Finding, Options};
use crate::source::{Edition, FileId, SourceFile, Sources, Span, SyntaxError};
use calls::Program;
use link::Group;
use load::{Runtimes, with_linked};
use name::Interner;
use navigation::Draft;
use structure::StructureBuilder;

pub fn analyze(files: Files<'_>, options: &Options) -> Analysis {
    if let Some(file) = options.focus {
        let check = |program: &Program<'_>| rules::check(program, options);
        let (mut findings, mut analysis) = load::with_group_of(files, Runtimes::Apart, file, check);
        analysis.findings.append(&mut findings);
        return analysis;
    }
    let check_into =
        |all: &mut Analysis, program: &Program<'_>| all.append(rules::check(program, options));
    let (mut analysis, parts) = fold_programs(files, Runtimes::Apart, check_into);
    parts.into_iter().for_each(|part| analysis.append(part));
    analysis
}

/// The libraries that the checked files ask for.
pub fn editions(sources: &Sources) -> BTreeSet<Edition> {
    let add = |all: &mut Vec<_>, program: &Program<'_>| {
        let is_checked = program.roots().any(|root| program.is_checked(program.code[root].node));
        all.extend(is_checked.then(|| program.edition()));
    };
    fold_programs(sources.into(), Runtimes::Apart, add).1.into_iter().flatten().collect()
}

/// The files of the standard libraries that a build or a pull has left for `sources`. A view needs them
/// among its files, to lead into them.
pub fn library_files(sources: &Sources) -> Sources {
    if !sources.iter().any(SourceFile::may_have_a_library) {
        return Vec::new();
    }
    let add = |all: &mut Vec<_>, program: &Program<'_>| all.extend(program.lead_to_library());
    let (_, leads) = fold_programs(sources.into(), Runtimes::Apart, add);
    let mut folders = BTreeMap::new();
    for (lead, release) in leads.into_iter().flatten().collect::<BTreeSet<_>>() {
        if let Some(folder) = sources[lead].library(release) {
            folders.entry(&folder.path).or_insert((folder, sources[lead].release));
        }
    }
    folders.into_values().flat_map(|(folder, release)| folder.sources(release)).collect()
}

/// The calls and the decoration that [`analyze`] leaves out of the structure where there is a library.
pub fn structure_with_libraries(sources: &Sources) -> Analysis {
    let add = |all: &mut Analysis, program: &Program<'_>| {
        let mut builder = StructureBuilder::new(program);
        builder.add_uses();
        all.append(builder.finish());
    };
    let mut analysis = Analysis::default();
    fold_programs(sources.into(), Runtimes::Joined, add)
        .1
        .into_iter()
        .for_each(|part| analysis.append(part));
    analysis
}

pub fn navigation(sources: Sources, saved: Option<&Lowered>) -> Navigation {
    let (_, parts) =
        fold_programs(Files { sources: &sources, saved }, Runtimes::Joined, navigation::add_files);
    Navigation::new(sources, parts.into_iter().flatten())
}

/// The names that may stand at `cursor`, and the part of one that has been typed there.
pub fn complete(
    mut sources: Sources,
    saved: Option<&Lowered>,
    file: FileId,
    cursor: u32,
) -> Option<(Span, Vec<Completion>)> {
    let text = sources[file].text.clone();
    let draft = Draft::at(&text, cursor)?;
    let names = draft.repairs().into_iter().find_map(|repaired| {
        sources[file] = sources[file].with_text(&repaired);
        let files = Files { sources: &sources, saved };
        load::with_group_of(files, Runtimes::Joined, file, |program| {
            navigation::complete(program, file)
        })
        .1
    });
    Some((draft.typed, names?))
}

/// Resolves each group of the EO files and adds it to one of several `T`s, in parallel. Returns the
/// syntax errors and the libraries too.
fn fold_programs<T: Default + Send>(
    files: Files<'_>,
    runtimes: Runtimes,
    add: impl Fn(&mut T, &Program<'_>) + Sync,
) -> (Analysis, Vec<T>) {
    let (findings, (parts, libraries)) = with_linked(files, runtimes, None, |linked, world| {
        let add_group = |mut all: T, members| {
            stop_if_cancelled();
            let group = Group::join(members, &world.names, &world.index, None);
            let program = Program::new(&group, world);
            stop_if_cancelled();
            add(&mut all, &program);
            all
        };
        let sizes: Vec<_> = linked.chunk_by(|a, b| a.group == b.group).map(<[_]>::len).collect();
        let mut files = linked.into_iter();
        let groups: Vec<Vec<_>> =
            sizes.into_iter().map(|it| files.by_ref().take(it).collect()).collect();
        (groups.into_par_iter().fold(T::default, add_group).collect(), world.library_folders())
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
