//! Where results and remarks go.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use super::Error;
use crate::printable::printable;

/// Writes to standard output. A reader that leaves early, as `head` does, is no error.
pub fn print(render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    match render(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::StandardOutput(error)),
        _ => Ok(()),
    }
}

/// Writes one line to standard error. If that fails, there is nowhere left to say so.
pub fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{}\n", printable(&line.to_string())).as_bytes());
}
