//! `--baseline` and `--write-baseline`.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::Error;
use super::output::{self, Destination};
use crate::report::counted;
use crate::workspace::{BaselineMode, Outcome, Settings};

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
    pub fn named<'a>(&'a self, settings: &'a Settings) -> impl Iterator<Item = &'a Path> + Clone {
        [&self.baseline, &settings.baseline].into_iter().filter_map(Option::as_deref)
    }

    /// A run that writes a baseline reads none.
    pub fn mode(&self, settings: &Settings) -> Option<BaselineMode> {
        let read = || self.named(settings).next().map(|path| BaselineMode::Read(path.to_owned()));
        self.write_baseline.clone().map(BaselineMode::Record).or_else(read)
    }

    /// Writes the baseline that the run recorded, if it was asked to.
    pub fn write(&self, outcome: &Outcome) -> Result<(), Error> {
        if let (Some(path), Some(baseline)) = (&self.write_baseline, &outcome.recorded) {
            Destination::File(path).write(|out| baseline.write(out))?;
            let count = counted(outcome.baselined, "finding");
            output::say(format_args!("Recorded {count} in \"{}\".", path.display()));
        }
        Ok(())
    }
}

fn file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.to_str() {
        Some("-") => Err("a baseline must be a file, because its paths start at its folder"),
        _ => Ok(path),
    })
}
