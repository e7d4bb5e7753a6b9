//! `odin eval`: evaluate an EO expression.

use std::io;
use std::path::PathBuf;

use super::output::{self, Destination};
use super::source_args::SourceArgs;
use super::{Error, Status, terminal, values};
use crate::base::printable::shortened;
use crate::diagnostic::{Analysis, Finding};
use crate::report::text::{self, Style};
use crate::report::{Place, Report};
use crate::source::{Location, Sources};
use crate::workspace::{Ending, Evaluated, Evaluation, Settings};

const LONGEST_QUOTE: usize = 60;
const LONGEST_MESSAGE: usize = 2_000;

const EXAMPLES: &str = "\
Examples:
  odin eval '2.plus 3'                       Needs no files
  odin eval 'factorial -1' src               Replay the witness of a finding
  odin eval '2.sqrt'                         Needs the standard library; see `odin pull`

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
    #[command(flatten)]
    sources: SourceArgs,
    /// Say nothing of files that cannot be read or parsed, and keep them out of the exit status
    #[arg(long, help_heading = "Files")]
    ignore_bad_input: bool,
    /// Give up after so many steps of the evaluator
    #[arg(long, value_name = "N", default_value_t = 100_000_000, value_parser = values::positive)]
    max_steps: usize,
}

/// Standard output gets the value alone, or the report of an endless recursion.
pub fn run(args: Args) -> Result<Status, Error> {
    let workspace = args.sources.workspace(&args.paths, &Settings::find(".".as_ref())?)?;
    let Evaluated { sources, mut bad_input, evaluation } =
        workspace.evaluate(&args.expression, args.max_steps as u64);
    if args.ignore_bad_input && evaluation.is_some() {
        bad_input.clear();
    }
    let least = if bad_input.is_empty() { Status::Success } else { Status::Failure };
    let _ =
        write_findings(bad_input, &sources, Style::PLAIN, &mut io::BufWriter::new(io::stderr()));
    let Some(evaluation) = evaluation else { return Ok(Status::Failure) };
    Ok(tell(evaluation, &sources, args.max_steps)?.max(least))
}

fn tell(evaluation: Evaluation, sources: &Sources, max_steps: usize) -> Result<Status, Error> {
    evaluation.printed.lines().for_each(output::say);
    let (reason, status) = match evaluation.ending {
        Ending::Returned(value) => {
            return output::print(|out| writeln!(out, "{value}")).map(|()| Status::Success);
        }
        Ending::Endless(finding) => {
            let style = terminal::style(Destination::StandardOutput);
            output::print(|out| write_findings(vec![*finding], sources, style, out))?;
            return Ok(Status::Findings);
        }
        Ending::Failed { message, location } => {
            let place =
                location.map(|it| format!("{}: ", Place::of(it, sources))).unwrap_or_default();
            (format!("{place}{}", shortened(&message, LONGEST_MESSAGE)), Status::Findings)
        }
        Ending::Unknown { location, has_library, meant } => {
            let remedy = match meant {
                Some(meant) => format!("Did you mean `{meant}`?"),
                None if has_library => "--library adds files.".to_owned(),
                None => {
                    "`odin pull` fetches the standard library, and --library adds files.".to_owned()
                }
            };
            (format!("{} {remedy}", unknown(location, sources)), Status::Failure)
        }
        Ending::OutOfSteps => (
            format!("Cannot tell: it has not returned after {max_steps} steps. Raise --max-steps."),
            Status::Failure,
        ),
        Ending::OutOfMemory { mebibytes } => (
            format!("Cannot tell: it needs more than the evaluator's {mebibytes} MiB."),
            Status::Failure,
        ),
        Ending::Empty => ("The expression is empty.".to_owned(), Status::Failure),
    };
    output::say(format_args!("error: {reason}"));
    Ok(status)
}

fn unknown(location: Option<Location>, sources: &Sources) -> String {
    let cause = "needs the world outside, or an object that is not among the files.";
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
