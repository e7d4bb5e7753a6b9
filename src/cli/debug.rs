//! `odin debug`: print what a stage of the EO analysis has made. It is for Odin's own developers.

use std::path::PathBuf;

use super::{Error, Status, output};
use crate::base::printable::printable;
use crate::workspace::{Settings, Stage, Workspace};

#[derive(clap::Subcommand)]
pub enum Args {
    /// Print the lowered code of each file
    Unit { paths: Vec<PathBuf> },
    /// Print what each call may run
    Calls { paths: Vec<PathBuf> },
    /// Print the proof that an expression never returns
    Proof { expression: String, paths: Vec<PathBuf> },
}

pub fn run(args: Args) -> Result<Status, Error> {
    let (stage, paths) = match args {
        Args::Unit { paths } => (Stage::Units, paths),
        Args::Calls { paths } => (Stage::Calls, paths),
        Args::Proof { expression, paths } => (Stage::Proof(expression), paths),
    };
    let paths = if paths.is_empty() { vec![".".into()] } else { paths };
    let text = Workspace::new(paths, &Settings::find(".".as_ref())?).print_stage(&stage)?;
    output::print(|out| text.lines().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
    Ok(Status::Success)
}
