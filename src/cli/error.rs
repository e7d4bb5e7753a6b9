//! What stops a command. Each message names the cause and, where there is one, the way out.

use std::io;
use std::path::PathBuf;

use crate::export::UnknownFocus;
use crate::workspace;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("No command is given. `odin --help` lists them.")]
    NoCommand,
    #[error("{0} is a path, not a command. To check it, run: odin analyze {0}")]
    PathForCommand(String),
    #[error("`odin -a` takes one file. Run it once for each.")]
    OneTree,
    #[error(
        "`odin -r` takes one file. For several, use \
         `odin analyze --format plain --select recursion FILE…`."
    )]
    OneWalk,
    #[error(transparent)]
    Workspace(#[from] workspace::Error),
    #[error("Cannot use --exclude: {0}")]
    Exclude(ignore::Error),
    #[error(transparent)]
    Focus(#[from] UnknownFocus),

    #[error("--watch cannot read standard input twice. Name files or folders.")]
    WatchedInput,
    #[error("The language server stopped: {0}")]
    Server(io::Error),

    #[error("Cannot write to standard output: {0}")]
    StandardOutput(io::Error),
    #[error("Cannot write \"{path}\": {cause}")]
    Write { path: PathBuf, cause: String },
    #[error(
        "Will not overwrite \"{0}\", which is a source file or another input. Name another file."
    )]
    OverwritesInput(PathBuf),
    #[error("Two outputs would go to \"{0}\". Give each a file of its own.")]
    SharedOutput(PathBuf),
    #[error("Will not print a PNG on a terminal. Name a file with --output.")]
    PictureOnTerminal,

    #[error(
        "PNG needs Graphviz, and its `dot` is not on the PATH. Install it with \
         `apt install graphviz`, `brew install graphviz` or `winget install graphviz`, or use \
         `--format svg`."
    )]
    NoGraphviz,
    #[error("Graphviz failed: {0}")]
    Graphviz(String),
    #[error(
        "The graph has {size} nodes and edges, and a picture may have {most}. Narrow it with \
         --cycles-only or --focus, or explore it with `--format html`."
    )]
    TooLargeToDraw { size: usize, most: usize },
    #[error(
        "Cannot lay the graph out: {0}. Narrow it with --cycles-only or --focus, or explore it \
         with `--format html`."
    )]
    Layout(io::Error),
}
