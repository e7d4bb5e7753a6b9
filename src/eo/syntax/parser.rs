//! The parser's state, and its steps through the text.

use nom::Parser as _;

use super::builder::Builder;
use super::{Notes, layout, token};
use crate::base::limits::{self, MAX_NESTING};
use crate::eo::name::{Name, NameCache};
use crate::source::{Span, SyntaxError};

/// Boxed, so that the path without errors moves little.
pub type Parsed<T> = Result<T, Box<SyntaxError>>;

pub struct Parser<'p, 'i, 's> {
    pub text: &'s str,
    pub rest: &'s str,
    pub names: &'p mut NameCache<'i, 's>,
    pub builder: &'p mut Builder,
    pub notes: Notes<'s>,
    /// The indentation of the current line. `None`, which is less than any, at the end of the file.
    pub indent: Option<u32>,
    /// The width of the file's first step of indentation.
    pub indent_unit: Option<u32>,
    /// The indentation of the line above that step.
    pub margin: u32,
    pub tab_width: u32,
    /// Where the code on the last finished line ends.
    pub line_end: u32,
    pub depth: usize,
    /// The deepest level in the expression being read.
    pub deepest: usize,
    /// Whether `I` is short for the identity object.
    pub expands_identity: bool,
}

impl<'s> Parser<'_, '_, 's> {
    #[inline]
    pub fn offset(&self) -> u32 {
        (self.text.len() - self.rest.len()) as u32
    }

    pub fn span_from(&self, start: u32) -> Span {
        Span { start, end: self.offset() }
    }

    /// The next byte. The end of the file reads as the end of a line.
    pub fn peek(&self) -> u8 {
        self.rest.as_bytes().first().copied().unwrap_or(b'\n')
    }

    /// Runs a token parser, and moves past what it matched.
    #[inline]
    pub fn take<T>(&mut self, mut token: impl FnMut(&'s str) -> token::Token<'s, T>) -> Option<T> {
        let (rest, output) = token.parse(self.rest).ok()?;
        self.rest = rest;
        Some(output)
    }

    #[inline(always)]
    pub fn take_name(&mut self, token: impl FnMut(&'s str) -> token::Token<'s>) -> Option<Name> {
        let from = self.rest;
        let text = self.take(token)?;
        Some(self.names.known(from, text.len()).unwrap_or_else(|| self.names.intern(text)))
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Moves past blanks, and tells whether there were any.
    #[inline]
    pub fn skip_blanks(&mut self) -> bool {
        let blanks = self.rest.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        self.rest = &self.rest[blanks..];
        blanks > 0
    }

    pub fn at_line_end(&self) -> bool {
        matches!(self.peek(), b'\n' | b'#')
    }

    pub fn at_arrow(&self) -> bool {
        match self.peek() {
            b'>' => true,
            b'+' | b'-' => token::arrow(self.rest).is_ok(),
            _ => false,
        }
    }

    /// Moves from the end of a line's code to the first code after it.
    pub fn next_line(&mut self) {
        loop {
            if self.eat("#") {
                let start = self.offset();
                self.take(token::rest_of_line);
                self.notes.comments.push(self.span_from(start));
            }
            if !self.eat("\n") {
                self.indent = None;
                return;
            }
            if self.start_line() {
                return;
            }
        }
    }

    /// Moves past a line's indentation, and tells whether code follows.
    #[inline]
    pub fn start_line(&mut self) -> bool {
        let (width, length) = layout::indentation(self.rest, self.tab_width);
        self.rest = &self.rest[length..];
        // The oldest releases read one space too many as none.
        let is_odd = self.indent_unit == Some(2) && width.saturating_sub(self.margin) % 2 == 1;
        self.indent = Some(width - u32::from(is_odd));
        !self.at_line_end()
    }

    /// Runs `parse` one level of nesting deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(self.error(limits::too_deep()));
        }
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Box<SyntaxError> {
        match self.next_word() {
            "" => self.error(format!("Expected {what}, found the end of the line")),
            word => self.error(format!("Expected {what}, found `{word}`")),
        }
    }

    /// An error at the next word.
    #[cold]
    pub fn error(&self, message: impl Into<String>) -> Box<SyntaxError> {
        let start = self.offset() as usize;
        let span = Span::new(start, start + self.next_word().len());
        Box::new(SyntaxError { span, message: message.into() })
    }

    fn next_word(&self) -> &'s str {
        const LONGEST: usize = 40;
        let (word, length) = match token::name(self.rest) {
            Ok((_, name)) => (name, LONGEST),
            Err(_) => (self.rest, usize::from(self.peek() != b'\n')),
        };
        word.char_indices().nth(length).map_or(word, |(end, _)| &word[..end])
    }
}
