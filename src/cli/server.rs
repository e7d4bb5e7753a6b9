//! `odin server`: the language server.

use std::io::{self, BufReader};

use super::{Error, Status};
use crate::server::{self, Exit};

#[derive(clap::Args)]
pub struct Args {
    /// Some clients always pass it. There is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
    /// The protocol recommends it. The server ends anyway when the client's stream does.
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
}

pub fn run(_: Args) -> Result<Status, Error> {
    let exit = server::serve(BufReader::new(io::stdin()), &mut io::stdout().lock());
    Ok(match exit.map_err(Error::Server)? {
        Exit::AfterShutdown => Status::Success,
        // The protocol asks for status 1.
        Exit::WithoutShutdown => Status::Findings,
    })
}
