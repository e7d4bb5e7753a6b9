//! Pictures, by way of Graphviz.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::thread;

use super::Error;
use crate::export::{self, Drawing};
use crate::printable::shortened;

/// Layout takes far more than linear time, and nobody could read a larger picture.
const LARGEST_DRAWING: usize = 5000;

/// The picture in `format`, as `dot -T` names it.
pub fn draw(drawing: &Drawing, format: &str) -> Result<Vec<u8>, Error> {
    if drawing.size() > LARGEST_DRAWING {
        return Err(Error::TooLargeToDraw { size: drawing.size(), most: LARGEST_DRAWING });
    }
    let mut command = Command::new("dot");
    command.arg(format!("-T{format}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut dot = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::NoGraphviz,
        _ => Error::Graphviz(error.to_string()),
    })?;
    let (input, source) = (dot.stdin.take(), export::dot::render(drawing));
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
