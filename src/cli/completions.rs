//! `odin completions`: print shell completions.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Error, Status, output};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(odin completions bash)")]
pub struct Args {
    /// The shell that will load them
    shell: Shell,
}

pub fn run(args: Args) -> Result<Status, Error> {
    // Into memory, because clap_complete panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "odin", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Status::Success)
}
