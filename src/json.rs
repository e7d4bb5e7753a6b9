//! Writing JSON that is safe to show on a terminal.

use std::io::{self, Write};

use serde::Serialize;

use crate::printable::is_control;

/// Writes `value` indented, with a last newline.
pub fn write(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let text = serde_json::to_string_pretty(value)?;
    // serde_json escapes only the controls below the space. The others can stand only in strings.
    let is_left_raw = |character: char| character > '~' && is_control(character);
    let mut written = 0;
    if !text.is_ascii() || text.contains('\x7f') {
        for (at, character) in text.char_indices().filter(|&(_, it)| is_left_raw(it)) {
            write!(out, "{}\\u{:04x}", &text[written..at], u32::from(character))?;
            written = at + character.len_utf8();
        }
    }
    writeln!(out, "{}", &text[written..])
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
