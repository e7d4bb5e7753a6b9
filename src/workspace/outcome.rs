//! The result of one run.

use std::path::Path;
use std::{cmp, fs};

use super::{BaselineMode, Consulted, Error};
use crate::diagnostic::{Analysis, Finding, LoopKind, Notice};
use crate::filter::baseline::Baseline;
use crate::report::Report;
use crate::source::{
    self, FileId, Language, Location, PomDoubt, RelativePaths, Release, Role, SourceFile, Sources,
    Span, Taken,
};

/// The files that were read, and what was found in them.
pub struct Outcome {
    pub sources: Sources,
    pub consulted: Consulted,
    pub analysis: Analysis,
    /// How many findings the baseline hid.
    pub baselined: usize,
    /// The baseline that [`BaselineMode::Record`] asks for. The caller writes it.
    pub recorded: Option<Baseline>,
}

impl Outcome {
    pub fn report(&self) -> Report<'_> {
        Report { sources: &self.sources, analysis: &self.analysis, baselined: self.baselined }
    }

    pub(super) fn add_notice(&mut self, PomDoubt { path, text, span, cause, taken }: PomDoubt) {
        let taken = match taken {
            Taken::Release(release) => format!("Odin takes {release}"),
            Taken::Guess | Taken::Nothing => "Each file's own text decides".to_owned(),
        };
        let message = format!(
            "Cannot tell the EO release from this pom, because {cause}. {taken}, unless \
             `--eo-version` or `eo-version` in odin.toml names the release."
        );
        let location = Location { file: FileId::new(self.sources.len()), span };
        self.sources.push(SourceFile::quoted(path, text.to_string()));
        self.analysis.notices.push(Notice { location, message });
    }

    pub(super) fn note_a_newer_release(&mut self) {
        let newer = |(at, file): (usize, &SourceFile)| {
            let release =
                file.release.filter(|&it| it > Release::NEWEST && file.role == Role::Checked)?;
            let message = format!(
                "This project is for EO {release}, and this Odin knows EO up to {}. Where the two differ, a finding may be wrong or missing.",
                Release::NEWEST
            );
            let location = Location { file: FileId::new(at), span: Span::default() };
            (file.language == Language::Eo).then_some(Notice { location, message })
        };
        self.analysis.notices.extend(self.sources.iter().enumerate().find_map(newer));
    }

    pub(super) fn apply_baseline(&mut self, mode: &BaselineMode) -> Result<(), Error> {
        let (BaselineMode::Read(path) | BaselineMode::Record(path)) = mode;
        let Self { sources, analysis, .. } = self;
        let paths = RelativePaths::new(sources, path.parent().unwrap_or(path));
        let baseline = match mode {
            BaselineMode::Read(_) => {
                let known = |it: &Baseline| it.count_known(&analysis.findings, sources, &paths);
                read_baseline(path, known)?
            }
            BaselineMode::Record(_) => {
                self.recorded.insert(Baseline::of(&analysis.findings, sources, &paths)).clone()
            }
        };
        let hidden = baseline.hide(&mut analysis.findings, sources, &paths);
        let loops = hidden.iter().filter(|it| it.loop_kind == LoopKind::FunctionCalls);
        let functions = |it: &Finding| it.chain.iter().map(|step| step.definition).collect();
        analysis.walk.baselined = loops.map(functions).collect();
        self.baselined = hidden.len();
        Ok(())
    }
}

/// Where the file's encoding is in doubt, the reading that knows the most findings is the right one.
pub(super) fn read_baseline(
    path: &Path,
    known: impl Fn(&Baseline) -> usize,
) -> Result<Baseline, Error> {
    let error = |cause| Error::Baseline { path: path.to_owned(), cause };
    let readings = source::readings(fs::read(path).map_err(|it| error(source::cause(&it)))?);
    let mut cause = "it is binary, not text".to_owned();
    // Backwards, so that the likeliest reading gives the cause and wins a tie.
    let parsed = readings.iter().rev().map(|text| Baseline::parse(text));
    let valid = parsed.filter_map(|it| it.map_err(|invalid| cause = invalid.to_string()).ok());
    let best = valid.reduce(|a, b| cmp::max_by_key(a, b, &known));
    best.ok_or_else(|| error(cause))
}
