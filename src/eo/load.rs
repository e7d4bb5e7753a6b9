//! From the text of the EO files to their linked trees.

use rayon::prelude::*;

use super::link::runtimes::RuntimeFiles;
use super::link::{self, Index, LinkedFile, Links, World};
use super::name::{Interner, Names};
use super::partial::{PartialFile, Reader};
use super::screen::{Clearance, Screen};
use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::Finding;
use crate::diagnostic::rules::syntax_error;
use crate::source::{FileId, Language, Role, SourceFile, Sources};

/// A longer file keeps its tree, since parsing it again would keep the other cores waiting.
const LONGEST_SUMMARIZED: usize = 64 << 10;

/// Which files a job needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Everything,
    /// Not the runtime's sources if they are a library, so that no finding depends on those.
    OwnFiles,
    /// Of those, the ones that the [`Screen`] does not clear.
    Suspects(Clearance),
}

/// Parses and links the EO files, and hands them to `job`. Also gives their syntax errors.
pub fn with_linked<T>(
    sources: &Sources,
    wanted: Wanted,
    job: impl FnOnce(&mut [LinkedFile<'_, '_>], &World<'_>) -> T,
) -> (Vec<Finding>, T) {
    let all_ids = (0..sources.len()).map(FileId::new);
    let ids: Vec<_> = all_ids.filter(|&id| sources[id].language == Language::Eo).collect();
    let interner = Interner::new();
    let mut files: Vec<_> = ids
        .par_iter()
        .map_init(|| Reader::new(&interner), |reader, &id| read(reader, &sources[id], wanted))
        .collect();
    let mut errors = Vec::new();
    for (file, &id) in files.iter_mut().zip(&ids) {
        errors.extend(file.errors.drain(..).map(|error| syntax_error::finding(id, error)));
    }

    let names = interner.finish();
    let paths: Vec<_> = ids.iter().map(|&id| sources[id].path.as_path()).collect();
    let mut runtimes = link::runtimes::find(&files, &paths, &names);
    let is_ignored = |runtime: &mut RuntimeFiles| {
        wanted != Wanted::Everything
            && runtime.iter().all(|&file| sources[ids[file]].role == Role::Library)
    };
    for file in runtimes.extract_if(.., is_ignored).flatten() {
        files[file] = Reader::new(&Interner::new()).read("");
    }
    let index = Index::new(&files, paths, &names);
    let text = |file: usize| sources[ids[file]].text.as_str();
    let clearance = match wanted {
        Wanted::Suspects(clearance) => clearance,
        Wanted::Everything | Wanted::OwnFiles => Clearance::Default,
    };
    let (links, names) = link_suspects(&mut files, text, &runtimes, &index, names, clearance);
    let mut linked = link::group(&mut files, links, &ids, &runtimes);
    (errors, job(&mut linked, &World::new(sources, names, index)))
}

fn read<'s>(reader: &mut Reader<'_, 's>, file: &'s SourceFile, wanted: Wanted) -> PartialFile<'s> {
    stop_if_cancelled();
    let mut partial = reader.read(&file.text);
    // An unreadable file probably defines the object that it is named after.
    if file.unreadable.is_some() {
        partial.doubtful.extend(file.path.file_stem().and_then(|stem| stem.to_str()));
    }
    if matches!(wanted, Wanted::Suspects(_)) && file.text.len() <= LONGEST_SUMMARIZED {
        partial.summarize();
    }
    partial.pack();
    partial
}

/// Links the files, and parses again each summarized one that must be analyzed.
fn link_suspects<'s>(
    files: &mut [PartialFile<'s>],
    text: impl Fn(usize) -> &'s str + Sync,
    runtimes: &[RuntimeFiles],
    index: &Index<'s>,
    mut names: Names<'s>,
    clearance: Clearance,
) -> (Vec<Links<'s>>, Names<'s>) {
    loop {
        let links = link::link(files, index, &names);
        let needed = Screen { files, links: &links, clearance }.needed(runtimes);
        let interner = Interner::from(names);
        let summarized = files.iter_mut().enumerate().filter(|it| it.1.summary().is_some());
        let restored: Vec<_> = summarized.filter(|it| needed[it.0]).collect();
        restored.into_par_iter().for_each_init(
            || Reader::new(&interner),
            |reader, (at, file)| {
                stop_if_cancelled();
                *file = reader.read(text(at));
                file.pack();
            },
        );
        names = interner.finish();
        // A file that lacked a tree is a suspect, so the next round has all that it lacked.
        if !links.iter().any(|links| links.lacks_a_tree) {
            return (links, names);
        }
    }
}
