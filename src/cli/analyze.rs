//! `odin analyze`: report findings.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::analysis_args::{self, AnalysisArgs};
use super::output::{self, Destination};
use super::{Error, Status, baseline, terminal, watch};
use crate::diagnostic::Rule;
use crate::export::{self, Drawing};
use crate::report::{self, Report, Summary};
use crate::source::{self, RelativePaths};
use crate::workspace::{FailOn, Outcome, Settings, Workspace, working_folder};

const EXAMPLES: &str = "\
Examples:
  odin analyze                               Check the working folder
  odin analyze src --library vendor          Check src, with names from vendor
  odin analyze --watch                       Check again after each change
  odin analyze --format sarif -o odin.sarif  Write a report for code scanning
  odin analyze --write-baseline known.json   Accept today's findings
  odin analyze --baseline known.json         Fail on new findings only

Exit status:
  0  Nothing at or above --fail-on
  1  Findings
  2  A usage error, a failed write, or a file that cannot be read or parsed";

#[derive(clap::Args, Default)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The report's format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Write the report to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write the graph of the findings to this file, as DOT
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
    /// The lowest severity that gives status 1 [default: warning]
    #[arg(long, value_enum, value_name = "SEVERITY")]
    fail_on: Option<FailOn>,
    /// Report again whenever a file, a folder or the settings change
    #[arg(long, conflicts_with = "write_baseline")]
    watch: bool,
    #[command(flatten)]
    analysis: AnalysisArgs,
    #[command(flatten)]
    baseline: baseline::Args,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Plain,
    Json,
    Sarif,
    Github,
    Gitlab,
    Dot,
    #[value(alias = "htm")]
    Html,
}

impl Args {
    /// What `odin -r FILE` stands for.
    pub fn recursion(file: PathBuf) -> Self {
        let select = Some(vec![&[Rule::Recursion][..]]);
        let analysis = AnalysisArgs { paths: vec![file], select, ..AnalysisArgs::default() };
        Self { format: Format::Plain, analysis, ..Self::default() }
    }

    /// The extension of `--output` chooses no format, so one that names another is pointed out.
    fn hint_at_format(&self) -> Option<String> {
        let path = self.output.as_deref()?;
        let named = output::format_of(path)?;
        let is_json = matches!(self.format, Format::Sarif | Format::Gitlab);
        output::hint_at_format(path, self.format, named)
            .filter(|_| named != Format::Json || !is_json)
    }

    /// The files that the reports go to.
    fn reports(&self) -> Vec<&Path> {
        [&self.output, &self.dot].into_iter().filter_map(Option::as_deref).collect()
    }
}

pub fn run(args: Args) -> Result<Status, Error> {
    if args.watch {
        return watch::run(&args);
    }
    let settings = Settings::find(Path::new("."))?;
    let workspace = workspace(&args, &settings)?;
    let outcome = analysis_args::run_once(&workspace)?;
    report(&args, &settings, &outcome)
}

pub fn workspace(args: &Args, settings: &Settings) -> Result<Workspace, Error> {
    // Only a new baseline may replace an old one.
    output::refuse_clashes(&args.reports(), args.baseline.named(settings))?;
    let mut workspace = args.analysis.workspace(settings)?;
    workspace.baseline = args.baseline.mode(settings);
    workspace.options.with_structure =
        matches!(args.format, Format::Dot | Format::Html) || args.dot.is_some();
    workspace.options.with_walk = args.format == Format::Plain;
    Ok(workspace)
}

pub fn report(args: &Args, settings: &Settings, outcome: &Outcome) -> Result<Status, Error> {
    let mut outputs = args.reports();
    outputs.extend(args.baseline.write_baseline.as_deref());
    output::refuse_clashes(&outputs, analysis_args::inputs(outcome, settings))?;

    args.baseline.write(outcome)?;
    let report = outcome.report();
    write_report(report, args.format, Destination::new(args.output.as_deref()))?;
    args.hint_at_format().into_iter().for_each(output::say);
    if args.dot.is_some() {
        Destination::new(args.dot.as_deref()).write(|out| write_loops(report, out))?;
    }
    Ok(Status::of(
        &outcome.analysis.findings,
        args.fail_on.or(settings.fail_on).unwrap_or_default(),
    ))
}

fn write_report(report: Report, format: Format, destination: Destination) -> Result<(), Error> {
    let paths = || io::Result::Ok(RelativePaths::past_links(report.sources, &repository_root()?));
    destination.write(|out| match format {
        Format::Text => report::text::write(report, terminal::style(destination), out),
        Format::Plain => report::plain::write(report, out),
        Format::Json => report::json::write(report, out),
        Format::Sarif => report::sarif::write(report, &paths()?, out),
        Format::Github => report::github::write(report, &paths()?, out),
        Format::Gitlab => report::gitlab::write(report, &paths()?, out),
        Format::Dot => write_loops(report, out),
        Format::Html => {
            export::html::write(report, &Drawing::for_page(report.sources, report.analysis), out)
        }
    })?;
    // Standard error gets what the format has no place for, and what a job's log would lack.
    match format {
        Format::Plain | Format::Gitlab => report.notices().for_each(output::say),
        Format::Dot => report.bad_input().for_each(output::say),
        _ => {}
    }
    if format == Format::Github || matches!(destination, Destination::File(_)) {
        Summary::of(report).to_string().lines().for_each(output::say);
    }
    Ok(())
}

fn write_loops(report: Report, out: &mut dyn Write) -> io::Result<()> {
    let mut drawing = Drawing::new(report.sources, report.analysis);
    drawing.keep_loops();
    out.write_all(&export::dot::render(&drawing))
}

/// Where code-review services take paths to start. A job's checkout may have no `.git`.
fn repository_root() -> io::Result<PathBuf> {
    let working = working_folder().map_err(io::Error::other)?;
    let checkout = || {
        let named = ["GITHUB_WORKSPACE", "CI_PROJECT_DIR"].into_iter().filter_map(env::var_os);
        named.flat_map(|it| Path::new(&it).canonicalize()).find(|root| working.starts_with(root))
    };
    Ok(source::repository_of(&working).or_else(checkout).unwrap_or(working))
}
