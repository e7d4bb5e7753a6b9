//! A term: a name, a literal or a group, and the dispatches on it.

use super::expression::Head;
use super::parser::{Parsed, Parser};
use super::token;
use super::tree::{AttributeRole, Body, Kind, Mark, NodeId};
use crate::eo::name::Name;
use crate::source::{Span, SyntaxError};

impl Parser<'_, '_, '_> {
    pub fn term(&mut self) -> Parsed<NodeId> {
        match self.term_or_reversed()? {
            Head::Value(term) => Ok(term),
            _ => Err(self.expected("a name after the dot")),
        }
    }

    /// A term, or the `name.` of a reversed dispatch.
    pub fn term_or_reversed(&mut self) -> Parsed<Head> {
        let is_spread = self.eat("...");
        let start = self.offset();
        let primary = if self.peek() == b'(' {
            self.group()?
        } else if let Some(literal) = self.take(token::literal) {
            self.builder.node(Kind::Literal(literal), self.span_from(start))
        } else if let Some(name) = self.take_name(token::reference) {
            if let Some(is_fragile) = self.reversing_dot() {
                return Ok(Head::Reversed { name, span: self.span_from(start), is_fragile });
            }
            self.reference(name, self.span_from(start))
        } else {
            return Err(self.no_term());
        };
        let term = self.postfixes_from(start, primary)?;
        Ok(Head::Value(if is_spread { self.marked(term, Mark::Spread) } else { term }))
    }

    /// Moves past a dot that no name follows, and tells whether it is `?.`
    fn reversing_dot(&mut self) -> Option<bool> {
        let (is_fragile, after) = match self.peek() {
            b'.' => (false, &self.rest[1..]),
            b'?' => (true, self.rest.strip_prefix("?.")?),
            _ => return None,
        };
        matches!(after.bytes().next(), None | Some(b' ' | b'\t' | b'\n' | b':')).then(|| {
            self.rest = after;
            is_fragile
        })
    }

    fn reference(&mut self, name: Name, span: Span) -> NodeId {
        let builder = &mut *self.builder;
        match name {
            Name::ROOT_HOME => {
                let root = builder.node(Kind::Name(Name::ROOT), span);
                let dispatch =
                    |receiver, name| builder.node(Kind::Dispatch { receiver, name }, span);
                [Name::ORG, Name::EOLANG].into_iter().fold(root, dispatch)
            }
            Name::IDENTITY if self.expands_identity => {
                let start = builder.checkpoint();
                let void = builder.node(Kind::Void, span);
                builder.attribute(Name::X, void, AttributeRole::Void);
                let decoratee = builder.node(Kind::Name(Name::X), span);
                builder.attribute(Name::DECORATEE, decoratee, AttributeRole::Bound);
                builder.formation(start, span, Body::Complete)
            }
            _ => builder.node(Kind::Name(name), span),
        }
    }

    #[cold]
    fn no_term(&self) -> Box<SyntaxError> {
        match self.peek() {
            b'"' if token::opens_text_block(self.rest) => {
                self.error("Expected `\"\"\"` to close this text block, found the end of the file")
            }
            b'"' => self.error("Expected `\"` to close this string, found the end of the line"),
            b'0'..=b'9' => self.error("Expected a number or bytes; a name starts with a letter"),
            _ => self.expected("a name, a literal, `[` or `(`"),
        }
    }

    pub fn at_dispatch(&self) -> bool {
        matches!(self.rest.as_bytes(), [b'.', next, ..] if *next != b'.')
            || self.rest.starts_with("?.")
    }

    /// The dispatches and marks that follow `value`.
    pub fn postfixes(&mut self, value: NodeId) -> Parsed<NodeId> {
        self.postfixes_from(self.builder.span(value).start, value)
    }

    fn postfixes_from(&mut self, start: u32, mut value: NodeId) -> Parsed<NodeId> {
        loop {
            value = match self.peek() {
                b'.' => {
                    self.eat(".");
                    let name = self.take_name(token::selector);
                    let name = name.ok_or_else(|| self.expected("a name after the dot"))?;
                    self.builder
                        .node(Kind::Dispatch { receiver: value, name }, self.span_from(start))
                }
                b'?' if self.at_dispatch() && self.eat("?") => self.marked(value, Mark::Fragile),
                b'\'' if self.eat("'") => self.marked(value, Mark::Copy),
                b'!' if self.eat("!") => self.marked(value, Mark::Constant),
                b'|' if self.take(token::version).is_some() => value,
                _ => return Ok(value),
            };
        }
    }

    pub fn marked(&mut self, value: NodeId, mark: Mark) -> NodeId {
        self.builder.node(Kind::Marked { value, mark }, self.builder.span(value))
    }
}
