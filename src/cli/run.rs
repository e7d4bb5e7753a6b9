//! `odin run`: run a KIRPITCH program.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::PathBuf;

use super::{Error, Status, output, values};
use crate::base::printable::{shell_word, shortened};
use crate::diagnostic::{Analysis, Finding};
use crate::procedural::kirpitch::{
    self, Console, Crash, Executable, Failure, Frame, Invocation, Refusal,
};
use crate::report::text::{self, Style};
use crate::report::{Place, Report, counted};
use crate::source::{self, Language, Request, Sources};
use crate::workspace;

/// Of a longer call stack, the report keeps both ends.
const MOST_FRAMES: usize = 40;
const LONGEST_QUOTE: usize = 60;

const EXIT_STATUS: &str = "\
Exit status:
  0  The result of `main` is printed
  1  A division by zero, calls past --max-depth, or no number for `read()`
  2  The program has errors, or no `main`";

#[derive(clap::Args)]
#[command(after_help = EXIT_STATUS)]
pub struct Args {
    /// The program's first module, or `-` for standard input
    file: PathBuf,
    /// The arguments of `main`; missing ones are 0, and extra ones are dropped
    #[arg(value_name = "NUMBER", allow_negative_numbers = true, value_parser = number)]
    arguments: Vec<i32>,
    /// The most calls under way at once
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = values::positive)]
    max_depth: usize,
}

/// Standard output gets only what the program writes and its result, so that a script can take it.
pub fn run(args: Args) -> Result<Status, Error> {
    let name = args.file.display().to_string();
    if args.file.is_dir() {
        return Ok(refuse(&format!("\"{name}\" is a folder. Name the module to start from.")));
    }
    if Language::Eo.may_be_in(&args.file) {
        let file = shell_word(&name);
        return Ok(refuse(&format!(
            "`odin run` is for KIRPITCH. To run an object of an EO file: odin eval OBJECT {file}"
        )));
    }
    let language = Some(Language::Kirpitch);
    let request = Request { paths: vec![args.file], language, ..Request::default() };
    let sources = source::load(&request, workspace::imports);
    match Executable::new(&sources) {
        Ok(program) => {
            for notice in &program.notices {
                let place = Place::of(notice.location, &sources);
                output::say(format_args!("{place}: notice: {}", notice.message));
            }
            conclude(execute(&program, &args.arguments, args.max_depth), &sources)
        }
        Err(Refusal::Invalid(findings)) => {
            list(findings, &sources);
            Ok(refuse(&format!("\"{name}\" does not run: it is no valid KIRPITCH program.")))
        }
        Err(Refusal::NoMain) => {
            Ok(refuse(&format!("Neither \"{name}\" nor its imports define a function `main`.")))
        }
    }
}

fn number(text: &str) -> Result<i32, &'static str> {
    kirpitch::parse_number(text).ok_or("expected a whole number, such as 12 or -3")
}

fn execute(program: &Executable, arguments: &[i32], max_depth: usize) -> Result<(), Failure> {
    // A terminal shows each line at once.
    let capacity = if io::stdout().is_terminal() { 0 } else { 8 << 10 };
    let mut output = BufWriter::with_capacity(capacity, io::stdout().lock());
    let console = Console { input: &mut io::stdin().lock(), output: &mut output };
    let result = program.run(Invocation { arguments, max_depth, console });
    let flushed = output.flush();
    let result = result?;
    flushed.and_then(|()| writeln!(output.get_mut(), "{result}")).map_err(Failure::Output)
}

fn conclude(outcome: Result<(), Failure>, sources: &Sources) -> Result<Status, Error> {
    match outcome {
        Ok(()) => Ok(Status::Success),
        Err(Failure::Crashed(crash)) => {
            tell(&crash, sources);
            Ok(Status::Findings)
        }
        // A reader that leaves early, as `head` does, is no error.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(Status::Success),
        Err(Failure::Output(error)) => Err(Error::StandardOutput(error)),
    }
}

fn refuse(reason: &str) -> Status {
    output::say(format_args!("error: {reason}"));
    Status::Failure
}

fn list(findings: Vec<Finding>, sources: &Sources) {
    let analysis = Analysis { findings, ..Analysis::default() };
    let report = Report { sources, analysis: &analysis, baselined: 0 };
    let _ = text::write_findings(report, Style::PLAIN, &mut BufWriter::new(io::stderr()));
}

fn tell(crash: &Crash, sources: &Sources) {
    output::say(format_args!("error: {}", crash.message));
    output::say("call stack, innermost first:");
    let omitted = crash.stack.len().saturating_sub(MOST_FRAMES);
    let (inner, rest) = crash.stack.split_at(crash.stack.len().min(MOST_FRAMES / 2));
    inner.iter().for_each(|frame| tell_frame(frame, sources));
    if omitted > 0 {
        output::say(format_args!("  … {}", counted(omitted, "more function")));
    }
    rest[omitted..].iter().for_each(|frame| tell_frame(frame, sources));
    if let Some(help) = crash.help {
        output::say(format_args!("help: {help}"));
    }
}

fn tell_frame(Frame { function, site, folded }: &Frame, sources: &Sources) {
    let words: Vec<_> = sources[site.file].text[site.span.range()].split_whitespace().collect();
    let (place, code) = (Place::of(*site, sources), words.join(" "));
    output::say(format_args!("  {function} at {place}: {}", shortened(&code, LONGEST_QUOTE)));
    if let Some(fold) = folded {
        let calls = counted(fold.calls, "more call");
        output::say(format_args!("  … {calls} in the loop {}", fold.chain));
    }
}
