//! The command line: the only part of Odin that prints or decides an exit status.

mod analysis_args;
mod analyze;
mod ast;
mod baseline;
mod completions;
mod debug;
mod error;
mod eval;
mod explain;
mod graph;
mod graphviz;
mod output;
mod progress;
mod pull;
mod run;
mod server;
mod source_args;
mod status;
mod terminal;
mod values;
mod watch;

use std::env;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ContextKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::base::printable::shell_word;
use error::Error;
use status::Status;

const EXAMPLES: &str = "\
Examples:
  odin analyze src                   Report the findings in a folder
  odin graph src --output loops.svg  Draw its objects and calls
  odin explain mutual-recursion      Learn what a rule means, and how to fix it";

/// Finds recursion that never ends in EO programs
#[derive(Parser)]
#[command(name = "odin", version, after_help = EXAMPLES)]
#[command(arg_required_else_help = true, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// The same as `odin ast FILE`
    #[arg(short = 'a', value_name = "FILE", conflicts_with = "recursion")]
    ast: Option<PathBuf>,
    /// The same as `odin analyze --format plain --select recursion FILE`
    #[arg(short = 'r', value_name = "FILE")]
    recursion: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Report findings
    Analyze(analyze::Args),
    /// Export objects, decoration and calls as a graph
    Graph(graph::Args),
    /// List the rules, or explain one with an example and its fix
    Explain(explain::Args),
    /// Print a file's syntax tree
    Ast(ast::Args),
    /// Evaluate an EO expression, such as the witness of a finding
    Eval(eval::Args),
    /// Fetch EO's standard library for the project's release
    Pull(pull::Args),
    /// Start the language server, on standard input and output
    Server(server::Args),
    /// Run a KIRPITCH program
    Run(run::Args),
    /// Print shell completions
    Completions(completions::Args),
    /// Print a stage of the analysis. The output may change in any release
    #[command(subcommand, hide = true)]
    Debug(debug::Args),
}

/// Runs the `odin` command on the arguments of the process.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     odin::cli::main()
/// }
/// ```
pub fn main() -> ExitCode {
    let status = Cli::read().and_then(Cli::run).unwrap_or_else(|error| {
        output::say(format_args!("error: {error}"));
        Status::Failure
    });
    status.into()
}

impl Cli {
    fn read() -> Result<Self, Error> {
        Self::try_parse().map_err(|error| {
            // Clap takes a second file for a misplaced subcommand.
            let has_extra_word = error.get(ContextKind::InvalidSubcommand).is_some();
            let first = env::args_os().nth(1).unwrap_or_default();
            let is_path =
                || Self::command().find_subcommand(&first).is_none() && Path::new(&first).exists();
            match first.as_encoded_bytes() {
                [b'-', b'a', ..] if has_extra_word => Error::OneTree,
                [b'-', b'r', ..] if has_extra_word => Error::OneWalk,
                _ if has_extra_word && is_path() => {
                    Error::PathForCommand(shell_word(&first.to_string_lossy()))
                }
                _ => error.exit(),
            }
        })
    }

    fn run(self) -> Result<Status, Error> {
        let ast = self.ast.map(|file| Command::Ast(ast::Args::of(file)));
        let recursion = self.recursion.map(|file| Command::Analyze(analyze::Args::recursion(file)));
        match self.command.or(ast).or(recursion).ok_or(Error::NoCommand)? {
            Command::Analyze(args) => analyze::run(args),
            Command::Graph(args) => graph::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Ast(args) => ast::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Pull(args) => pull::run(args),
            Command::Server(args) => server::run(args),
            Command::Run(args) => run::run(args),
            Command::Completions(args) => completions::run(args),
            Command::Debug(args) => debug::run(args),
        }
    }
}
