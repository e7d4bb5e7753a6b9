//! From the text of the EO files to their linked units.

use rayon::prelude::*;

use super::calls::Program;
use super::link::runtimes::RuntimeFiles;
use super::link::{self, Group, Index, LinkedFile, World};
use super::lower::{Lowerer, Unit};
use super::name::Interner;
use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::Finding;
use crate::diagnostic::rules::syntax_error;
use crate::source::{FileId, Language, Role, SourceFile, Sources};

/// Which files a job needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Everything,
    /// Not the runtime's sources if they are a library, so that no finding depends on those.
    OwnFiles,
}

/// Lowers and links the EO files, and hands them to `job`. Also gives their syntax errors.
pub fn with_linked<T>(
    sources: &Sources,
    wanted: Wanted,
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
    let paths: Vec<_> = ids.iter().map(|&id| sources[id].path.as_path()).collect();
    let mut runtimes = link::runtimes::find(&units, &paths, &names);
    let is_ignored = |runtime: &mut RuntimeFiles| {
        wanted == Wanted::OwnFiles
            && runtime.iter().all(|&file| sources[ids[file]].role == Role::Library)
    };
    for file in runtimes.extract_if(.., is_ignored).flatten() {
        units[file] = Lowerer::new(&Interner::new()).lower("");
    }
    let index = Index::new(&units, paths, &names);
    let linked = link::link(&units, &ids, &runtimes, &index, &names);
    (errors, job(linked, &World::new(sources, ids, names, index)))
}

/// Hands all the EO files to `job` as one program. `expression` is the file that `odin eval` made.
pub fn as_one_program<T>(
    sources: &Sources,
    expression: Option<FileId>,
    job: impl FnOnce(&Program<'_>) -> T,
) -> (Vec<Finding>, T) {
    with_linked(sources, Wanted::Everything, |mut linked, world| {
        linked.sort_unstable_by_key(|file| file.index);
        job(&Program::new(&Group::join(&linked, world, expression), world))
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
