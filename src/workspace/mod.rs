//! Runs a whole analysis: reads the files, runs the rules, and filters the findings.
//!
//! It prints nothing, writes no file and keeps nothing between runs.

mod error;
mod evaluate;
mod front_ends;
mod outcome;
mod replay;
mod settings;
#[cfg(test)]
mod tests;
mod watcher;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub use crate::eo::{Ending, Evaluation, Stage};
pub use error::Error;
pub use evaluate::Evaluated;
pub use front_ends::{analyze, complete, imports, lower, navigation, outline, syntax_tree};
pub use outcome::Outcome;
pub use replay::{Invocation, fill_in as fill_in_replays};
pub use settings::{FailOn, Settings, working_folder};
pub use watcher::{SETTLING_TIME, Watcher};

pub use crate::eo::{Completion, Lowered, Navigation, Symbol, SymbolId, SymbolKind};

use crate::base::workers;
use crate::diagnostic::Options;
use crate::eo;
use crate::filter::{cap, severity};
use crate::source::{
    self, Edition, Exclude, FileId, Language, PomDoubt, Poms, Request, Role, SourceFile, Sources,
    Taken, Unsaved,
};

/// What to analyze, and how. Change its fields and [`run`](Self::run) it as often as needed.
pub struct Workspace {
    /// Files, folders, and `-` for standard input.
    pub paths: Vec<PathBuf>,
    /// Files and folders that only define names.
    pub libraries: Vec<PathBuf>,
    /// Whether to look for one that a build or `odin pull` left.
    pub finds_standard_library: bool,
    /// The flags that chose the files, for the command that replays a finding.
    pub flags: Vec<String>,
    /// `None` lets each file's extension decide, and makes a folder give its EO files.
    pub language: Option<Language>,
    pub exclude: Option<Exclude>,
    /// An editor's text, read in place of the file at that path. The file need not exist.
    pub unsaved: BTreeMap<PathBuf, String>,
    pub options: Options,
    pub baseline: Option<BaselineMode>,
}

pub enum BaselineMode {
    /// Hide the findings that this file records.
    Read(PathBuf),
    /// Hide today's findings, and give them back as a baseline for this file.
    Record(PathBuf),
}

/// What a run reads from disk. An editor keeps it between edits.
#[derive(Default)]
pub struct Input {
    pub sources: Sources,
    pub pom_doubts: Vec<PomDoubt>,
    pub consulted: Consulted,
}

/// What a run rests on besides its sources. Not all of it need exist.
#[derive(Default)]
pub struct Consulted {
    pub poms: Vec<PathBuf>,
    /// Where a build or a pull would leave another standard library.
    pub library_places: Vec<PathBuf>,
}

/// How far a run has come. Another thread may read it.
#[derive(Default)]
pub struct Progress {
    pub files_read: AtomicUsize,
    pub is_analyzing: AtomicBool,
}

impl Workspace {
    pub fn new(paths: Vec<PathBuf>, settings: &Settings) -> Self {
        Self {
            paths,
            libraries: settings.library.clone(),
            finds_standard_library: settings.standard_library.unwrap_or(true),
            flags: Vec::new(),
            language: None,
            exclude: settings.exclude.clone(),
            unsaved: BTreeMap::new(),
            options: settings.options(),
            baseline: settings.baseline.clone().map(BaselineMode::Read),
        }
    }

    /// Analyzes the files as they are now.
    pub fn run(&self, progress: &Progress) -> Result<Outcome, Error> {
        let input = self.load(progress)?;
        progress.is_analyzing.store(true, Ordering::Relaxed);
        self.check(input, None, None)
    }

    /// The second half of [`run`](Self::run). Of all files it reads only the baseline. With a `focus`
    /// it is quick, and lacks what only other files show.
    pub fn check(
        &self,
        input: Input,
        saved: Option<&Lowered>,
        focus: Option<FileId>,
    ) -> Result<Outcome, Error> {
        let Input { mut sources, pom_doubts, consulted } = input;
        let options = Options { focus, ..self.options.clone() };
        let mut analysis = analyze(eo::Files { sources: &sources, saved }, &options);
        let invocation = Invocation { paths: &self.paths, flags: &self.flags };
        replay::fill_in(&mut analysis.findings, &sources, &invocation);
        if self.options.with_structure {
            front_ends::draw_libraries(&mut sources, &mut analysis);
        }
        let mut outcome = Outcome { sources, consulted, analysis, baselined: 0, recorded: None };
        outcome.note_a_newer_release();
        pom_doubts.into_iter().for_each(|doubt| outcome.add_notice(doubt));
        if let Some(mode) = &self.baseline {
            outcome.apply_baseline(mode)?;
        }
        cap::apply(&mut outcome.analysis, self.options.max_chains);
        severity::apply(&mut outcome.analysis, &self.options);
        Ok(outcome)
    }

    /// Tells ahead of a run whether the baseline can be read.
    pub fn check_baseline(&self) -> Result<(), Error> {
        match &self.baseline {
            Some(BaselineMode::Read(path)) => outcome::read_baseline(path, |_| 0).map(drop),
            _ => Ok(()),
        }
    }

    fn read(&self, progress: &Progress) -> Sources {
        let request = Request {
            paths: self.paths.clone(),
            libraries: self.libraries.clone(),
            language: self.language,
            exclude: self.exclude.clone(),
            unsaved: Unsaved::new(&self.unsaved),
            progress: Some(&progress.files_read),
        };
        source::load(&request, imports)
    }

    /// The first half of [`run`](Self::run).
    pub fn load(&self, progress: &Progress) -> Result<Input, Error> {
        let sources = self.read(progress);
        if sources.iter().any(|file| file.role == Role::Checked) {
            return Ok(self.in_their_projects(sources));
        }
        let paths: Vec<_> = self.paths.iter().map(|it| format!("\"{}\"", it.display())).collect();
        let extension = self.language.unwrap_or(Language::Eo).extension();
        Err(Error::NoSources { extension, paths: paths.join(", ") })
    }

    /// The standard libraries that the files ask for. A folder without any asks for that of its pom.
    pub fn editions(&self) -> Result<BTreeSet<Edition>, Error> {
        if let Some(path) = self.paths.iter().find(|path| !path.exists()) {
            return Err(Error::NoProject(path.clone()));
        }
        let mut sources = self.read(&Progress::default());
        if !sources.iter().any(|it| it.role == Role::Checked && it.language == Language::Eo) {
            let empty = |path: &PathBuf| {
                SourceFile::new(path.join("new.eo"), Ok(String::new()), Language::Eo, Role::Checked)
            };
            sources = self.paths.iter().map(empty).collect();
        }
        let Input { sources, pom_doubts, .. } = self.in_their_projects(sources);
        match pom_doubts.into_iter().find(|doubt| doubt.taken == Taken::Nothing) {
            Some(PomDoubt { path, cause, .. }) => Err(Error::Pom { path, cause }),
            None => Ok(workers::run(|| eo::editions(&sources))),
        }
    }

    /// Gives each file its release and its library. With `eo-version`, no pom is read.
    fn in_their_projects(&self, mut sources: Sources) -> Input {
        let (mut poms, mut library_places) = (Poms::default(), Vec::new());
        match self.options.eo_version {
            None => poms = source::declare_releases(&mut sources),
            release => sources.iter_mut().for_each(|file| file.release = release),
        }
        if self.finds_standard_library {
            library_places = source::locate_libraries(&mut sources);
        }
        Input {
            sources,
            pom_doubts: poms.doubts,
            consulted: Consulted { poms: poms.paths, library_places },
        }
    }
}
