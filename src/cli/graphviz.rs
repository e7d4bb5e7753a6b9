//! Pictures, by way of Graphviz.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::thread;

use super::{Error, output};
use crate::base::printable::shortened;
use crate::export::{self, Drawing};

/// Layout takes far more than linear time, and nobody could read a larger picture.
const LARGEST_DRAWING: usize = 5000;

/// In a larger picture a loop is hard to find.
const LARGEST_CLEAR_DRAWING: usize = 300;

/// The picture in `format`, as `dot -T` names it.
pub fn draw(drawing: &Drawing, format: &str) -> Result<Vec<u8>, Error> {
    let size = drawing.size();
    if size > LARGEST_DRAWING {
        return Err(Error::TooLargeToDraw { size, most: LARGEST_DRAWING });
    }
    if size > LARGEST_CLEAR_DRAWING {
        output::say(format_args!(
            "Drawing {size} nodes and edges. --cycles-only and --focus draw fewer, and \
             `--format html` draws a part at a time."
        ));
    }
    run_dot(export::dot::render(drawing), format)
}

fn run_dot(source: Vec<u8>, format: &str) -> Result<Vec<u8>, Error> {
    let mut command = Command::new("dot");
    command.arg(format!("-T{format}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut dot = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::NoGraphviz,
        _ => Error::Graphviz(error.to_string()),
    })?;
    let input = dot.stdin.take();
    // Writing has its own thread, or a full pipe of warnings would block both processes.
    let done = thread::scope(|scope| {
        scope.spawn(move || input.map(|mut input| input.write_all(&source)));
        dot.wait_with_output().map_err(|error| Error::Graphviz(error.to_string()))
    })?;
    if done.status.success() {
        return Ok(done.stdout);
    }
    let complaint = String::from_utf8_lossy(&done.stderr).trim().replace('\n', " ");
    Err(Error::Graphviz(format!("{} ({})", shortened(&complaint, 500), done.status)))
}
