//! Writing JSON that is safe to show on a terminal.

use std::io::{self, Write};

use serde::Serialize;

use crate::base::printable::is_control;

/// Writes `value` indented, with a last newline.
pub fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(Escaping(out), value)?;
    writeln!(out)
}

/// Appends `value` on one line.
pub fn append(value: &impl Serialize, line: &mut Vec<u8>) -> io::Result<()> {
    let start = line.len();
    serde_json::to_writer(&mut *line, value)?;
    if is_plain(&line[start..]) {
        return Ok(());
    }
    let raw = line.split_off(start);
    Escaping(line).write_all(&raw)
}

fn is_plain(bytes: &[u8]) -> bool {
    bytes.iter().fold(0, |highest, &byte| byte.max(highest)) <= b'~'
}

/// serde_json escapes only the controls below the space. The others can stand only in strings,
/// and it writes whole characters, so they can be escaped on their way out.
struct Escaping<'a>(&'a mut dyn Write);

impl Write for Escaping<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if is_plain(bytes) {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }
        for character in String::from_utf8_lossy(bytes).chars() {
            if character > '~' && is_control(character) {
                write!(self.0, "\\u{:04x}", u32::from(character))?;
            } else {
                self.0.write_all(character.encode_utf8(&mut [0; 4]).as_bytes())?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_control_character_is_escaped() {
        let mut out = Vec::new();
        super::write(&"я\x1b\x7f\u{9b}\u{202e}!", &mut out).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), "\"я\\u001b\\u007f\\u009b\\u202e!\"\n");
    }
}
