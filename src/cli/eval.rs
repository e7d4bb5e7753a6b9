//! `odin eval`: evaluate an EO expression.

use std::io;
use std::path::PathBuf;

use super::output::{self, Destination};
use super::{Error, Status, terminal, values};
use crate::base::printable::shortened;
use crate::diagnostic::{Analysis, Finding};
use crate::report::text::{self, Style};
use crate::report::{Place, Report};
use crate::source::{Location, Release, Sources};
use crate::workspace::{Evaluated, Evaluation, Settings, Workspace};

const LONGEST_QUOTE: usize = 60;
const LONGEST_MESSAGE: usize = 2_000;

const EXAMPLES: &str = "\
Examples:
  odin eval '2.plus 3'                       Needs no files
  odin eval 'factorial -1' src               Replay the witness of a finding
  odin eval '2.sqrt' --library eo-runtime    Use more of the runtime than its core

Exit status:
  0  It returned, and its value is printed
  1  It ended in an EO error, or it provably never returns
  2  Odin cannot tell, or the expression or a file does not parse";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An EO expression, which may name any top-level object or test
    #[arg(allow_hyphen_values = true)]
    expression: String,
    /// Files, folders, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Take objects from these files too
    #[arg(long, value_name = "DIR")]
    library: Vec<PathBuf>,
    /// The EO release, where releases differ in meaning [default: from pom.xml, else by the text]
    #[arg(long, value_name = "X.Y[.Z]")]
    eo_version: Option<Release>,
    /// Give up after so many steps of the evaluator
    #[arg(long, value_name = "N", default_value_t = 100_000_000, value_parser = values::positive)]
    max_steps: usize,
}

/// Standard output gets the value alone, or the report of an endless recursion.
pub fn run(args: Args) -> Result<Status, Error> {
    let settings = Settings::find(".".as_ref())?;
    let paths = if args.paths.is_empty() { vec![".".into()] } else { args.paths };
    let mut workspace = Workspace::new(paths, &settings);
    if !args.library.is_empty() {
        workspace.libraries = args.library;
    }
    workspace.options.eo_version = args.eo_version.or(workspace.options.eo_version);
    let Evaluated { sources, bad_input, evaluation } =
        workspace.evaluate(&args.expression, args.max_steps as u64);
    let least = if bad_input.is_empty() { Status::Success } else { Status::Failure };
    let _ =
        write_findings(bad_input, &sources, Style::PLAIN, &mut io::BufWriter::new(io::stderr()));
    let Some(evaluation) = evaluation else { return Ok(Status::Failure) };
    Ok(tell(evaluation, &sources, args.max_steps)?.max(least))
}

fn tell(evaluation: Evaluation, sources: &Sources, max_steps: usize) -> Result<Status, Error> {
    let (reason, status) = match evaluation {
        Evaluation::Returned(value) => {
            return output::print(|out| writeln!(out, "{value}")).map(|()| Status::Success);
        }
        Evaluation::Endless(finding) => {
            let style = terminal::style(Destination::StandardOutput);
            output::print(|out| write_findings(vec![*finding], sources, style, out))?;
            return Ok(Status::Findings);
        }
        Evaluation::Failed { message, location } => {
            let place =
                location.map(|it| format!("{}: ", Place::of(it, sources))).unwrap_or_default();
            (format!("{place}{}", shortened(&message, LONGEST_MESSAGE)), Status::Findings)
        }
        Evaluation::Unknown(location) => (unknown(location, sources), Status::Failure),
        Evaluation::OutOfSteps => (
            format!("Cannot tell: it has not returned after {max_steps} steps. Raise --max-steps."),
            Status::Failure,
        ),
        Evaluation::OutOfMemory { mebibytes } => (
            format!("Cannot tell: it needs more than the evaluator's {mebibytes} MiB."),
            Status::Failure,
        ),
        Evaluation::Empty => ("The expression is empty.".to_owned(), Status::Failure),
    };
    output::say(format_args!("error: {reason}"));
    Ok(status)
}

fn unknown(location: Option<Location>, sources: &Sources) -> String {
    let cause = "needs the world outside, or more than the files and the built-in core define. \
                 --library adds files.";
    let Some(location) = location else {
        return format!("Cannot tell: it uses an object that {cause}");
    };
    let file = &sources[location.file];
    let quote = shortened(&file.text[file.first_line_of(location.span).range()], LONGEST_QUOTE);
    format!("{}: Cannot tell: `{quote}` {cause}", Place::of(location, sources))
}

fn write_findings(
    findings: Vec<Finding>,
    sources: &Sources,
    style: Style,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let analysis = Analysis { findings, ..Analysis::default() };
    text::write_findings(Report { sources, analysis: &analysis, baselined: 0 }, style, out)
}
