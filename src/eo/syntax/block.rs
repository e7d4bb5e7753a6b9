//! Blocks of lines at one indentation, and going on after an error.

use super::builder::Checkpoint;
use super::expression::{Head, Start};
use super::parser::{Parsed, Parser};
use super::tree::{AttributeRole, Body, Kind, NodeId};
use super::{Meta, token};
use crate::eo::name::Name;
use crate::source::{Span, SyntaxError};

/// Past this many errors a file is probably not EO, and more errors would not help.
const MAX_ERRORS: usize = 100;

/// The role of a block's lines in the line above them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Members {
    Attributes,
    Arguments,
}

impl<'s> Parser<'_, '_, 's> {
    pub fn file(&mut self) {
        let start = self.builder.checkpoint();
        if !self.start_line() {
            self.next_line();
        }
        while self.indent.is_some() {
            if self.rest.strip_prefix('+').is_some_and(|meta| token::name(meta).is_ok()) {
                self.meta();
            } else {
                self.statement(Members::Attributes);
            }
        }
        self.builder.formation(start, Span::new(0, self.text.len()), Body::Complete);
    }

    fn meta(&mut self) {
        self.eat("+");
        let name = self.take(token::name).unwrap_or_default();
        self.skip_blanks();
        let start = self.offset();
        let value = self.take(token::rest_of_line).unwrap_or_default();
        self.notes.metas.push(Meta { name, value, span: self.span_from(start) });
        self.next_line();
    }

    /// Reads the lines that are indented deeper than `outer`.
    pub fn block(&mut self, outer: u32, members: Members) {
        let Some(mut expected) = self.indent.filter(|&indent| indent > outer) else { return };
        let step = expected - outer;
        if self.indent_unit.is_none() {
            (self.indent_unit, self.margin) = (Some(step), outer);
        }
        let mut is_odd = Some(step) < self.indent_unit && step % 2 == 1;
        let nested = self.nested(|parser| {
            while let Some(indent) = parser.indent.filter(|&indent| indent > outer) {
                if indent < expected || std::mem::take(&mut is_odd) {
                    let error =
                        parser.error("The indentation of this line matches no line above it");
                    parser.skip_member(*error, expected, members);
                } else {
                    parser.statement(members);
                }
                expected = indent;
            }
            Ok(())
        });
        if let Err(too_deep) = nested {
            self.skip_member(*too_deep, outer, members);
        }
    }

    /// A line with the block below it, and the `.method` and `|` lines that continue it.
    fn statement(&mut self, members: Members) {
        let indent = self.indent;
        let mut start = self.start();
        let line = self.rest;
        let mut node = self.plain_line(start, indent.unwrap_or(0)).unwrap_or_else(|| {
            self.rest = line;
            self.builder.roll_back(start.checkpoint);
            self.line_or_broken(start, None)
        });
        while self.indent == indent {
            if self.peek() == b'|' {
                start = self.start();
            } else if !self.at_dispatch() {
                break;
            }
            node = self.line_or_broken(start, Some(node));
        }
        self.add_member(node, members);
    }

    #[inline]
    fn add_member(&mut self, node: NodeId, members: Members) {
        match members {
            Members::Arguments => self.builder.argument(node),
            Members::Attributes if self.builder.name_of(node).is_some() => {}
            Members::Attributes => {
                self.builder.attribute(Name::ANONYMOUS, node, AttributeRole::Local);
            }
        }
    }

    #[inline(never)]
    fn line_or_broken(&mut self, start: Start, previous: Option<NodeId>) -> NodeId {
        let (line, indent) = (self.rest, self.indent.unwrap_or(0));
        let checkpoint = self.builder.checkpoint();
        self.line(start, previous, indent).unwrap_or_else(|error| {
            self.rest = line;
            self.recover(*error, checkpoint, indent)
        })
    }

    fn line(&mut self, start: Start, previous: Option<NodeId>, indent: u32) -> Parsed<NodeId> {
        let head = self.line_head(previous)?;
        let draft = self.draft(start, head)?;
        self.line_end = self.offset();
        self.skip_blanks();
        if !self.at_line_end() {
            return Err(self.expected(draft.what_may_follow()));
        }
        self.next_line();
        match draft.members() {
            Some(members) => self.block(indent, members),
            None if self.indent > Some(indent) => {
                return Err(self.error("Expected nothing to be indented below a void attribute"));
            }
            None => {}
        }
        self.finish(draft, self.line_end)
    }

    fn line_head(&mut self, previous: Option<NodeId>) -> Parsed<Head> {
        let offset = self.offset();
        match (self.peek(), previous) {
            (b'|', Some(previous)) => {
                self.eat("|");
                let name = self.builder.name_of(previous).filter(|&name| name != Name::ANONYMOUS);
                let span = self.span_from(offset);
                Ok(Head::Value(
                    name.map_or(previous, |name| self.builder.node(Kind::Name(name), span)),
                ))
            }
            (_, Some(previous)) => self.postfixes(previous).map(Head::Value),
            (b'.' | b'?' | b'|', None) if self.peek() == b'|' || self.at_dispatch() => {
                Err(self.error("Expected an object above this line, at the same indentation"))
            }
            (b'?', None) => {
                self.eat("?");
                Ok(Head::Void)
            }
            // `++> name` is short for `[] +> name`.
            (b'+' | b'-', None) if self.rest.starts_with("++>") || self.rest.starts_with("-->") => {
                self.rest = &self.rest[1..];
                Ok(Head::Formation)
            }
            _ => self.head(),
        }
    }

    fn skip_member(&mut self, error: SyntaxError, indent: u32, members: Members) {
        let broken = self.recover(error, self.builder.checkpoint(), indent);
        self.add_member(broken, members);
    }

    /// Skips the current line and those deeper than `indent`. The line keeps the name that it
    /// seems to give, so that it still hides and redefines what it would.
    fn recover(&mut self, error: SyntaxError, checkpoint: Checkpoint, indent: u32) -> NodeId {
        self.report(error);
        self.builder.roll_back(checkpoint);
        let start = self.offset();
        let line = self.skip_line();
        while self.indent > Some(indent) {
            self.skip_line();
        }
        let node = self.builder.node(Kind::Broken, Span { start, end: self.line_end });
        let after_arrow = line.rsplit_once("> ").map(|(_, name)| name.trim_start());
        if let Some(Ok((_, name))) = after_arrow.map(token::selector) {
            let name = self.names.intern(name);
            self.builder.attribute(name, node, AttributeRole::Bound);
        }
        node
    }

    fn skip_line(&mut self) -> &'s str {
        if token::opens_text_block(self.rest) && self.take(token::literal).is_none() {
            self.notes.doubt(self.rest);
            self.rest = "";
        }
        let line = self.take(token::rest_of_line).unwrap_or_default();
        self.notes.doubt(line);
        self.line_end = self.offset();
        self.next_line();
        line
    }

    fn report(&mut self, mut error: SyntaxError) {
        let errors = &mut self.notes.errors;
        if errors.len() == MAX_ERRORS {
            error.message =
                format!("More than {MAX_ERRORS} syntax errors; the rest are not listed");
        }
        if errors.len() <= MAX_ERRORS {
            errors.push(error);
        }
    }
}
