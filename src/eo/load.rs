//! From the text of the EO files to their linked units.

use rayon::prelude::*;

use super::calls::Program;
use super::link::runtimes::Runtime;
use super::link::{self, Expression, Group, Library, LinkedFile, World};
use super::lower::{Lowerer, Unit};
use super::name::Interner;
use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::Finding;
use crate::diagnostic::rules::syntax_error;
use crate::source::{FileId, Language, Role, SourceFile, Sources};

/// What becomes of a runtime whose sources are read but not checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Runtimes {
    /// It is a [`Library`].
    Apart,
    /// Its files are linked like any others, so that a view can lead into them.
    Joined,
}

/// Lowers and links the EO files, and hands them to `job`. Also gives their syntax errors.
pub fn with_linked<T>(
    sources: &Sources,
    treatment: Runtimes,
    expression: Option<Expression>,
    job: impl FnOnce(Vec<LinkedFile<'_, '_>>, &World<'_>) -> T,
) -> (Vec<Finding>, T) {
    let all_ids = (0..sources.len()).map(FileId::new);
    let ids: Vec<_> = all_ids.filter(|&id| sources[id].language == Language::Eo).collect();
    let interner = link::core::interner();
    let mut units: Vec<_> = ids
        .par_iter()
        .map_init(|| Lowerer::new(&interner), |lowerer, &id| lower(lowerer, &sources[id]))
        .collect();
    let mut errors = Vec::new();
    for (unit, &id) in units.iter().zip(&ids) {
        errors.extend(unit.errors.iter().map(|error| syntax_error::finding(id, error.clone())));
    }
    let names = interner.finish();
    let files: Vec<_> = ids.iter().map(|&id| &sources[id]).collect();
    let mut runtimes = link::runtimes::find(&units, &files, &names);
    let is_library = |runtime: &mut Runtime| {
        treatment == Runtimes::Apart
            && runtime.files.iter().all(|&it| files[it].role == Role::Library)
    };
    let library = |runtime: Runtime| {
        let empty = || Lowerer::new(&Interner::new()).lower("");
        let taken =
            runtime.files.iter().map(|&it| (files[it], std::mem::replace(&mut units[it], empty())));
        Library::new(runtime.folder.clone(), taken.collect(), &names, names.count())
    };
    let given = runtimes.extract_if(.., is_library).map(library).collect();
    let mut world = World::new(sources, ids, &units, names, given);
    world.checked_runtimes.extend(runtimes.iter().map(|runtime| runtime.folder.clone()));
    (errors, job(link::link(&world, &runtimes, expression), &world))
}

/// Hands `job` the files that `expression` is linked with, or without one all files, as one program.
pub fn as_one_program<T>(
    sources: &Sources,
    expression: Option<Expression>,
    job: impl FnOnce(&Program<'_>) -> T,
) -> (Vec<Finding>, T) {
    with_linked(sources, Runtimes::Apart, expression, |mut linked, world| {
        let expression = expression.map(|it| it.file);
        let group = linked.iter().find(|it| Some(it.id) == expression).map(|it| it.group);
        linked.retain(|file| group.is_none_or(|group| file.group == group));
        linked.sort_unstable_by_key(|file| file.index);
        job(&Program::new(&Group::join(&linked, &world.names, &world.index, expression), world))
    })
}

fn lower<'s>(lowerer: &mut Lowerer<'_, 's>, file: &'s SourceFile) -> Unit<'s> {
    stop_if_cancelled();
    let mut unit = lowerer.lower(&file.text);
    // An unreadable file probably defines the object that it is named after.
    if file.unreadable.is_some() {
        unit.doubtful.extend(file.path.file_stem().and_then(|stem| stem.to_str()));
    }
    unit
}
