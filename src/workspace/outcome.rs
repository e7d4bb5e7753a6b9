//! The result of one run.

use std::fs;
use std::path::Path;

use super::{BaselineMode, Error};
use crate::diagnostic::{Analysis, Finding, LoopKind, Notice};
use crate::filter::baseline::Baseline;
use crate::report::Report;
use crate::source::{self, FileId, Location, PomFault, RelativePaths, SourceFile, Sources};

/// The files that were read, and what was found in them.
pub struct Outcome {
    pub sources: Sources,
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

    pub(super) fn add_notice(&mut self, PomFault { path, text, span, cause }: PomFault) {
        let message = format!(
            "Cannot tell the EO release from this pom, because {cause}. Each file's own text \
             decides, unless `--eo-version` or `eo-version` in odin.toml names the release."
        );
        let location = Location { file: FileId::new(self.sources.len()), span };
        self.sources.push(SourceFile::quoted(path, text.to_string()));
        self.analysis.notices.push(Notice { location, message });
    }

    pub(super) fn apply_baseline(&mut self, mode: &BaselineMode) -> Result<(), Error> {
        let (BaselineMode::Read(path) | BaselineMode::Record(path)) = mode;
        let Self { sources, analysis, .. } = self;
        let paths = RelativePaths::new(sources, path.parent().unwrap_or(path));
        let baseline = match mode {
            BaselineMode::Read(_) => read_baseline(path)?,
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

fn read_baseline(path: &Path) -> Result<Baseline, Error> {
    let error = |cause| Error::Baseline { path: path.to_owned(), cause };
    let bytes = fs::read(path).map_err(|it| error(source::cause(&it)))?;
    let text = source::to_unicode(bytes).ok_or_else(|| error("it is binary, not text".into()))?;
    // As it stands first, because a no-break space may be part of a file's name.
    let baseline = Baseline::parse(&text).or_else(|_| Baseline::parse(&source::normalize(text)));
    baseline.map_err(|invalid| error(invalid.to_string()))
}
