//! `odin ast`: print a file's syntax tree.

use std::path::PathBuf;

use super::output::{self, Destination};
use super::{Error, Status, terminal, values};
use crate::base::printable::printable;
use crate::diagnostic::Analysis;
use crate::diagnostic::rules::{syntax_error, unreadable_input};
use crate::report::{self, Report};
use crate::source::{self, FileId, Language};
use crate::workspace;

#[derive(clap::Args)]
pub struct Args {
    /// A source file, or `-` for standard input
    file: PathBuf,
    /// Read the file as this language, whatever its extension
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
}

impl Args {
    /// What `odin -a FILE` stands for.
    pub fn of(file: PathBuf) -> Self {
        Self { file, lang: None }
    }
}

pub fn run(args: Args) -> Result<Status, Error> {
    let sources = vec![source::load_alone(&args.file, args.lang)];
    let mut findings: Vec<_> = unreadable_input::check(&sources).collect();
    if findings.is_empty() {
        match workspace::syntax_tree(&sources[0]) {
            Ok(tree) => return print(&tree),
            Err(errors) => findings
                .extend(errors.into_iter().map(|it| syntax_error::finding(FileId::new(0), it))),
        }
    }
    let analysis = Analysis { findings, ..Analysis::default() };
    let report = Report { sources: &sources, analysis: &analysis, baselined: 0 };
    let style = terminal::style(Destination::StandardOutput);
    output::print(|out| report::text::write_findings(report, style, out))?;
    Ok(Status::Failure)
}

fn print(tree: &str) -> Result<Status, Error> {
    output::print(|out| tree.lines().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
    Ok(Status::Success)
}
