//! `odin analyze`: report findings.

use std::path::PathBuf;

use clap::ValueEnum;

use super::scope::Scope;
use super::{Error, Status, output};
use crate::analysis;
use crate::finding::{Finding, Severity};
use crate::report::{self, Report};
use crate::rules::Rule;

#[derive(clap::Args, Default)]
pub struct Args {
    /// The report's format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    scope: Scope,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// What the original tools print
    #[default]
    Plain,
    /// For scripts
    Json,
}

impl Args {
    /// What `odin -r FILE` stands for.
    pub fn recursion(file: PathBuf) -> Self {
        let select = Some(vec![Rule::Recursion]);
        let scope = Scope { paths: vec![file], select, ..Scope::default() };
        Self { format: Format::Plain, scope }
    }
}

pub fn run(args: Args) -> Result<Status, Error> {
    let mut options = args.scope.options();
    options.with_structure = args.format == Format::Plain;
    let sources = args.scope.load()?;
    let analysis = analysis::analyze(&sources, &options);
    let report = Report { sources: &sources, analysis: &analysis, baselined: 0 };
    output::print(|out| match args.format {
        Format::Plain => report::plain::write(report, out),
        Format::Json => report::json::write(report, out),
    })?;
    let status = analysis.findings.iter().map(status).max().unwrap_or(Status::Success);
    // The process is about to end, which frees them faster.
    std::mem::forget((sources, analysis));
    Ok(status)
}

fn status(finding: &Finding) -> Status {
    if finding.rule.means_bad_input() {
        Status::Failure
    } else if finding.severity >= Severity::Warning {
        Status::Findings
    } else {
        Status::Success
    }
}
