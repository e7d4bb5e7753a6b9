//! What stops a command. Each message names the cause and, where there is one, the way out.

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("No command is given. `odin --help` lists them.")]
    NoCommand,
    #[error("Found no .{extension} file in {paths}.")]
    NoSources { extension: &'static str, paths: String },
    #[error("Cannot write to standard output: {0}")]
    StandardOutput(io::Error),
}
