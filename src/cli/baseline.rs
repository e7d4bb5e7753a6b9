//! `--baseline` and `--write-baseline`.

use std::fs;
use std::path::{Path, PathBuf};

use super::Error;
use super::config::Config;
use super::output::{self, Destination};
use super::scope::Run;
use crate::baseline::Baseline;
use crate::report::counted;
use crate::source::{self, RelativePaths};

#[derive(clap::Args, Default)]
#[group(id = "known")]
#[command(next_help_heading = "Baseline")]
pub struct Args {
    /// Hide the findings that this file records, wherever their lines move
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record today's findings in this file
    #[arg(long, value_name = "FILE")]
    pub write_baseline: Option<PathBuf>,
}

impl Args {
    /// The baseline to read. A run that writes one reads none.
    pub fn input<'a>(&'a self, config: &'a Config) -> Option<&'a Path> {
        let path = self.baseline.as_deref().or(config.baseline.as_deref());
        path.filter(|_| self.write_baseline.is_none())
    }

    /// Records the findings if asked to, then hides the known ones and counts them.
    pub fn apply(&self, config: &Config, run: &mut Run) -> Result<usize, Error> {
        let Some(path) = self.write_baseline.as_deref().or(self.input(config)) else {
            return Ok(0);
        };
        let Run { sources, analysis } = run;
        let paths = RelativePaths::new(sources, path.parent().unwrap_or(path));
        if self.write_baseline.is_none() {
            return Ok(read(path)?.hide(&mut analysis.findings, sources, &paths));
        }
        let baseline = Baseline::of(&analysis.findings, sources, &paths);
        Destination::File(path).write(|out| baseline.write(out))?;
        let count = baseline.hide(&mut analysis.findings, sources, &paths);
        output::say(format_args!(
            "Recorded {} in \"{}\".",
            counted(count, "finding"),
            path.display()
        ));
        Ok(count)
    }
}

fn read(path: &Path) -> Result<Baseline, Error> {
    let fault = |cause| Error::Baseline { path: path.to_owned(), cause };
    let text = fs::read_to_string(path).map_err(|error| fault(source::cause(&error)))?;
    Baseline::parse(&text).map_err(|invalid| fault(invalid.to_string()))
}
