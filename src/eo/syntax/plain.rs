//! A fast path for the lines that most programs are made of: `a.b x > c` and `[x] > c`.
//!
//! It builds what the full grammar would, faster, and leaves all else to that.

use super::block::Members;
use super::expression::{Start, Tail};
use super::parser::Parser;
use super::token;
use super::tree::{AttributeRole, Body, Kind, NodeId};
use crate::eo::name::Name;
use crate::source::Span;

impl Parser<'_, '_, '_> {
    /// The line with the block below it. After `None` the caller must go back to `start`.
    pub fn plain_line(&mut self, start: Start, indent: u32) -> Option<NodeId> {
        let path = if self.peek() == b'[' {
            self.voids().map(|()| None).ok()?
        } else {
            Some(self.plain_path()?)
        };
        let first_argument = self.builder.open_arguments().len();
        if path.is_some() && matches!(self.rest.as_bytes(), [b' ', next, ..] if *next != b'>') {
            self.arguments().ok().filter(|tail| matches!(tail, Tail::Plain))?;
        }
        let end = self.offset();
        let name = match self.eat(" > ") {
            true if self.eat("@") => Some(Name::DECORATEE),
            true => Some(self.plain_name()?),
            false => None,
        };
        if self.peek() != b'\n' {
            return None;
        }
        self.line_end = self.offset();
        self.next_line();
        if self.indent > Some(indent) {
            self.block(
                indent,
                if path.is_some() { Members::Arguments } else { Members::Attributes },
            );
        }
        let whole = Span { start: start.offset, end: self.line_end };
        let node = match path {
            Some(head) => {
                let last = self.builder.open_arguments().last().map_or(head, |&last| last);
                let span = Span { end: self.builder.span(last).end.max(end), ..whole };
                self.builder.application(head, first_argument, span)
            }
            None => self.builder.formation(start.checkpoint, whole, Body::Complete),
        };
        if let Some(name) = name {
            self.builder.attribute(name, node, AttributeRole::Bound);
        }
        Some(node)
    }

    fn plain_path(&mut self) -> Option<NodeId> {
        // These may start bytes, `I` or `QQ`.
        if matches!(self.peek(), b'A'..=b'F' | b'I' | b'Q') {
            return None;
        }
        let start = self.offset();
        let name = self.plain_name()?;
        let mut receiver = self.builder.node(Kind::Name(name), self.span_from(start));
        while self.eat(".") {
            let name = self.plain_name()?;
            receiver = self.builder.node(Kind::Dispatch { receiver, name }, self.span_from(start));
        }
        Some(receiver)
    }

    /// A name that a space, a dot or the line's end follows.
    #[inline(always)]
    fn plain_name(&mut self) -> Option<Name> {
        if !self.peek().is_ascii_alphabetic() {
            return None;
        }
        let (word, rest) =
            self.rest.split_at(memchr::memchr3(b' ', b'.', b'\n', self.rest.as_bytes())?);
        // A word that was a name before needs no second look.
        let name = match self.names.known(self.rest, word.len()) {
            Some(name) => name,
            None if token::is_name(word) => self.names.intern(word),
            None => return None,
        };
        self.rest = rest;
        Some(name)
    }
}
