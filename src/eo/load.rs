//! From the text of the EO files to their linked units.

use std::sync::Arc;

use rayon::prelude::*;
use self_cell::self_cell;

use super::calls::Program;
use super::link::runtimes::Runtime;
use super::link::{self, Expression, Group, Library, LinkedFile, World};
use super::lower::{Lowerer, Unit};
use super::name::{Interner, Names};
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

/// The files of a run.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub sources: &'a Sources,
    /// An earlier state of the same files. Those that have not changed are not lowered again.
    pub saved: Option<&'a Lowered>,
}

impl<'a> From<&'a Sources> for Files<'a> {
    fn from(sources: &'a Sources) -> Self {
        Self { sources, saved: None }
    }
}

self_cell! {
    /// Files with their units, which an editor keeps between edits.
    pub struct Lowered {
        owner: Sources,
        #[covariant]
        dependent: Units,
    }
}

struct Units<'s> {
    names: Names<'s>,
    /// Parallel to the sources. `None` for a file that was not lowered.
    units: Vec<Option<Arc<Unit<'s>>>>,
}

impl Lowered {
    pub fn of(sources: Sources) -> Self {
        Self::new(sources, |sources| Units::new(sources.into()))
    }

    pub fn sources(&self) -> &Sources {
        self.borrow_owner()
    }

    /// That of `id`, if it still fits `file`.
    fn unit(&self, id: FileId, file: &SourceFile) -> Option<&Arc<Unit<'_>>> {
        let saved = self.sources().get(id.index())?;
        let is_same = (&saved.text, &saved.unreadable) == (&file.text, &file.unreadable);
        self.borrow_dependent().units[id.index()].as_ref().filter(|_| is_same)
    }
}

impl<'s> Units<'s> {
    /// Lowers the EO files that have no saved unit.
    fn new(Files { sources, saved }: Files<'s>) -> Self {
        let names = saved.map(|saved| saved.borrow_dependent().names.clone());
        let interner = names.map_or_else(link::core::interner, Interner::from);
        let unit = |lowerer: &mut Lowerer<'_, 's>, (at, file): (usize, &'s SourceFile)| {
            let is_saved = saved.is_some_and(|saved| saved.unit(FileId::new(at), file).is_some());
            (file.language == Language::Eo && !is_saved).then(|| Arc::new(lower(lowerer, file)))
        };
        let units =
            sources.par_iter().enumerate().map_init(|| Lowerer::new(&interner), unit).collect();
        Self { units, names: interner.finish() }
    }
}

/// Lowers and links the EO files, and hands them to `job`. Also gives their syntax errors.
pub fn with_linked<T>(
    files: Files<'_>,
    treatment: Runtimes,
    expression: Option<Expression>,
    job: impl FnOnce(Vec<LinkedFile<'_>>, &World<'_>) -> T,
) -> (Vec<Finding>, T) {
    let (sources, Units { names, units: changed }) = (files.sources, Units::new(files));
    let unit = |(id, changed): (FileId, Option<_>)| {
        Some((id, changed.or_else(|| files.saved?.unit(id, &sources[id]).cloned())?))
    };
    let (ids, mut units): (Vec<_>, Vec<_>) =
        (0..sources.len()).map(FileId::new).zip(changed).filter_map(unit).unzip();
    let mut errors = Vec::new();
    for (unit, &id) in units.iter().zip(&ids) {
        errors.extend(unit.errors.iter().map(|error| syntax_error::finding(id, error.clone())));
    }
    let files: Vec<_> = ids.iter().map(|&id| &sources[id]).collect();
    let mut runtimes = link::runtimes::find(&units, &files, &names);
    let is_library = |runtime: &mut Runtime| {
        treatment == Runtimes::Apart
            && runtime.files.iter().all(|&it| files[it].role == Role::Library)
    };
    let empty = Arc::new(Lowerer::new(&Interner::new()).lower(""));
    let library = |runtime: Runtime| {
        let taken = runtime
            .files
            .iter()
            .map(|&it| (files[it], std::mem::replace(&mut units[it], Arc::clone(&empty))));
        Library::new(runtime.folder.clone(), taken.collect(), &names, names.count())
    };
    let given = runtimes.extract_if(.., is_library).map(library).collect();
    let mut world = World::new(sources, ids, &units, names, given);
    world.checked_runtimes.extend(runtimes.iter().map(|runtime| runtime.folder.clone()));
    if treatment == Runtimes::Joined
        || world.has_given_library()
        || files.iter().any(|it| it.may_have_a_library())
    {
        world.units.clone_from(&units);
    }
    (errors, job(link::link(&world, units, &runtimes, expression), &world))
}

/// Hands `job` the files that `expression` is linked with, or without one all files, as one program.
pub fn as_one_program<T>(
    sources: &Sources,
    expression: Option<Expression>,
    job: impl FnOnce(&Program<'_>) -> T,
) -> (Vec<Finding>, T) {
    with_linked(sources.into(), Runtimes::Apart, expression, |linked, world| {
        let file = expression.map(|it| it.file);
        job(&Program::new(
            &Group::join(linked_with(linked, file), &world.names, &world.index, file),
            world,
        ))
    })
}

/// Hands `job` the files that `file` is linked with. Also gives the syntax errors of all.
pub fn with_group_of<T>(
    files: Files<'_>,
    runtimes: Runtimes,
    file: FileId,
    job: impl FnOnce(&Program<'_>) -> T,
) -> (Vec<Finding>, T) {
    with_linked(files, runtimes, None, |linked, world| {
        let group = Group::join(linked_with(linked, Some(file)), &world.names, &world.index, None);
        job(&Program::new(&group, world))
    })
}

/// The group of `file`, or without one all files.
fn linked_with<'s>(mut linked: Vec<LinkedFile<'s>>, file: Option<FileId>) -> Vec<LinkedFile<'s>> {
    let group = linked.iter().find(|it| Some(it.id) == file).map(|it| it.group);
    linked.retain(|file| group.is_none_or(|group| file.group == group));
    linked.sort_unstable_by_key(|file| file.index);
    linked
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

#[cfg(test)]
mod tests {
    use super::{Files, Lowered, Units};
    use crate::eo::tests::sources;

    #[test]
    fn an_edit_lowers_only_the_file_that_changed() {
        let saved = Lowered::of(sources(&["1 > a\n", "2 > b\n", "3 > c\n"]));
        let edited = sources(&["1 > a\n", "4 > d\n", "3 > c\n"]);
        let Units { units, .. } = Units::new(Files { sources: &edited, saved: Some(&saved) });
        assert_eq!(Vec::from_iter(units.iter().map(Option::is_some)), [false, true, false]);
    }
}
