//! `odin pull`: fetch the standard library.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::{Error, Status, output};
use crate::pull::{self, Pulled, Remote};
use crate::source::{Edition, Release};
use crate::workspace::{Settings, Workspace};

const EXAMPLES: &str = "\
Examples:
  odin pull                                  For the project in the working folder
  odin pull --from https://example.com/home  From a mirror of objectionary/home

It runs git, and writes only below ODIN_CACHE, by default the user's cache folder.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The project's folder, or one of its files
    #[arg(default_value = ".")]
    path: PathBuf,
    /// The git repository that holds the library
    #[arg(long, value_name = "URL", default_value = pull::HOME)]
    from: String,
    /// The EO release [default: from pom.xml, or from each file]
    #[arg(long, value_name = "X.Y[.Z]")]
    eo_version: Option<Release>,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let mut workspace = Workspace::new(vec![args.path], &Settings::find(".".as_ref())?);
    workspace.options.eo_version = args.eo_version.or(workspace.options.eo_version);
    let is_attended = io::stdin().is_terminal() && io::stderr().is_terminal();
    let remote = Remote { address: args.from, is_attended };
    // One project's failure does not cost the others their library.
    let mut status = Status::Success;
    for edition in workspace.editions()? {
        let announce =
            |revision: &str| output::say(format_args!("Pulling {revision} from {remote}"));
        match pull::pull(&remote, &edition, announce) {
            Ok(pulled) => output::say(outcome(&edition, &pulled)),
            Err(error) => {
                output::say(format_args!("error: {error}"));
                status = Status::Failure;
            }
        }
    }
    Ok(status)
}

fn outcome(edition: &Edition, Pulled { revision, folder, was_stored }: &Pulled) -> String {
    let reason = match edition {
        Edition::Revision(_) => ", which the pom names,".to_owned(),
        Edition::Release(release) if revision.parse() == Ok(*release) => String::new(),
        Edition::Release(release) => format!(", the newest tag up to EO {release},"),
    };
    let state = if *was_stored { "was already" } else { "is now" };
    format!("The standard library {revision}{reason} {state} in {}", folder.display())
}
