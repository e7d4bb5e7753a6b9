//! `--baseline` and `--write-baseline`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::Error;
use super::analysis_args::Run;
use super::config::Config;
use super::output::{self, Destination};
use crate::diagnostic::{Finding, Rule};
use crate::filter::baseline::Baseline;
use crate::report::counted;
use crate::source::{self, RelativePaths};

#[derive(clap::Args, Default)]
#[group(id = "known")]
#[command(next_help_heading = "Baseline")]
pub struct Args {
    /// Hide the findings that this file records, wherever their lines move
    #[arg(long, value_name = "FILE", value_parser = file())]
    baseline: Option<PathBuf>,
    /// Record today's findings in this file
    #[arg(long, value_name = "FILE", value_parser = file())]
    pub write_baseline: Option<PathBuf>,
}

impl Args {
    /// The baselines that the flag and the settings name, whether or not this run reads them.
    pub fn named<'a>(&'a self, config: &'a Config) -> impl Iterator<Item = &'a Path> + Clone {
        [&self.baseline, &config.baseline].into_iter().filter_map(Option::as_deref)
    }

    /// The baseline to read. A run that writes one reads none.
    fn input<'a>(&'a self, config: &'a Config) -> Option<&'a Path> {
        self.named(config).next().filter(|_| self.write_baseline.is_none())
    }

    /// Records the findings if asked to, then hides the known ones and counts them.
    pub fn apply(&self, config: &Config, run: &mut Run) -> Result<usize, Error> {
        let Some(path) = self.write_baseline.as_deref().or(self.input(config)) else {
            return Ok(0);
        };
        let Run { sources, analysis } = run;
        let paths = RelativePaths::new(sources, path.parent().unwrap_or(path));
        let baseline = if self.write_baseline.is_some() {
            let today = Baseline::of(&analysis.findings, sources, &paths);
            Destination::File(path).write(|out| today.write(out))?;
            today
        } else {
            read(path)?
        };
        let hidden = baseline.hide(&mut analysis.findings, sources, &paths);
        if self.write_baseline.is_some() {
            let count = counted(hidden.len(), "finding");
            output::say(format_args!("Recorded {count} in \"{}\".", path.display()));
        }
        let functions = |it: &Finding| it.chain.iter().map(|step| step.definition).collect();
        analysis.walk.baselined =
            hidden.iter().filter(|it| it.rule == Rule::Recursion).map(functions).collect();
        Ok(hidden.len())
    }
}

fn file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.to_str() {
        Some("-") => Err("a baseline must be a file, because its paths start at its folder"),
        _ => Ok(path),
    })
}

fn read(path: &Path) -> Result<Baseline, Error> {
    let fault = |cause| Error::Baseline { path: path.to_owned(), cause };
    let text = fs::read_to_string(path).map_err(|error| fault(source::cause(&error)))?;
    Baseline::parse(&text).map_err(|invalid| fault(invalid.to_string()))
}
