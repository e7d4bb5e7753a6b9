//! What the built-in functions `read` and `write` do.

use std::io::{self, BufRead, Read, Write};

/// `read` takes no more of one word, so that endless input without a space is refused too.
const LONGEST_WORD: usize = 1024;

/// The input and output of a run.
pub struct Console<'c> {
    pub input: &'c mut dyn BufRead,
    pub output: &'c mut dyn Write,
}

/// Why `read` has no number.
#[derive(Debug)]
pub enum InputError {
    Ended,
    NotANumber(String),
    Unreadable(io::Error),
}

impl Console<'_> {
    pub(super) fn write(&mut self, number: i32) -> io::Result<()> {
        writeln!(self.output, "OUT> {number}")
    }

    pub(super) fn prompt(&mut self) -> io::Result<()> {
        self.output.write_all(b"IN> ")?;
        self.output.flush()
    }

    /// The next word of the input. Any white space separates words.
    pub(super) fn read(&mut self) -> Result<i32, InputError> {
        let is_space = |byte: &io::Result<u8>| byte.as_ref().is_ok_and(u8::is_ascii_whitespace);
        let bytes = (&mut *self.input).bytes().skip_while(is_space);
        let word = bytes.take_while(|byte| !is_space(byte)).take(LONGEST_WORD);
        let word = word.collect::<io::Result<Vec<_>>>().map_err(InputError::Unreadable)?;
        if word.is_empty() {
            return Err(InputError::Ended);
        }
        let text = String::from_utf8_lossy(&word);
        let number = parse_number(text.trim_start_matches('\u{feff}'));
        number.filter(|_| word.len() < LONGEST_WORD).ok_or(InputError::NotANumber(text.into()))
    }
}

/// Decimal digits, with or without a sign. A number too large wraps.
pub fn parse_number(text: &str) -> Option<i32> {
    let digits = Some(text.strip_prefix(['+', '-']).unwrap_or(text)).filter(|it| !it.is_empty())?;
    let magnitude = digits.chars().try_fold(0, |number: i32, digit| {
        Some(number.wrapping_mul(10).wrapping_add_unsigned(digit.to_digit(10)?))
    })?;
    Some(if text.starts_with('-') { magnitude.wrapping_neg() } else { magnitude })
}
