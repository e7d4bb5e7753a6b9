//! An expression on one line or in parentheses: its head, its arguments and its name.

use super::block::Members;
use super::builder::Checkpoint;
use super::parser::{Parsed, Parser};
use super::suffix::Suffix;
use super::token;
use super::tree::{AttributeRole, Body, Kind, Mark, NodeId};
use crate::eo::name::Name;
use crate::source::{Span, SyntaxError};

/// Where an expression begins.
#[derive(Clone, Copy)]
pub struct Start {
    pub offset: u32,
    pub checkpoint: Checkpoint,
}

#[derive(Clone, Copy)]
pub enum Head {
    Value(NodeId),
    /// `name.`, whose receiver is its first argument.
    Reversed {
        name: Name,
        span: Span,
        is_fragile: bool,
    },
    /// `[…]`, whose void attributes are already in the builder.
    Formation,
    /// `?`
    Void,
}

/// An expression whose line has been read, and to which the lines below may still add.
pub struct Draft<'s> {
    start: Start,
    head: Head,
    first_argument: usize,
    tail: Tail,
    label: Option<Name>,
    suffix: Suffix<'s>,
    /// Where the last argument on the line ends.
    end: u32,
    /// [`Parser::deepest`] of the expression around this one.
    outer_deepest: usize,
}

/// How the last argument on a line changes the meaning of the lines below.
#[derive(Clone, Copy)]
pub enum Tail {
    Plain,
    /// `*N`: all but the first `kept` go into one tuple.
    Tuple {
        kept: usize,
        span: Span,
    },
    /// `[x]>>`: they are this formation's attributes.
    Formation(Start),
}

impl Draft<'_> {
    /// The role of the lines indented below it, if it can have any.
    pub fn members(&self) -> Option<Members> {
        match (self.head, self.tail) {
            (Head::Void, _) => None,
            (Head::Formation, _) | (_, Tail::Formation(_)) => Some(Members::Attributes),
            _ => Some(Members::Arguments),
        }
    }

    pub fn what_may_follow(&self) -> &'static str {
        match self.head {
            _ if self.suffix.naming.is_some() => "the end of the line after the name",
            Head::Formation | Head::Void => "`>` and a name",
            _ => "an argument, `>` or the end of the line",
        }
    }
}

impl<'s> Parser<'_, '_, 's> {
    pub fn start(&self) -> Start {
        Start { offset: self.offset(), checkpoint: self.builder.checkpoint() }
    }

    pub fn head(&mut self) -> Parsed<Head> {
        if self.peek() == b'[' {
            self.voids()?;
            return Ok(Head::Formation);
        }
        self.term_or_reversed()
    }

    /// `(expression)`
    pub fn group(&mut self) -> Parsed<NodeId> {
        self.nested(|parser| {
            parser.eat("(");
            parser.skip_blanks();
            let start = parser.start();
            let head = parser.head()?;
            let draft = parser.draft(start, head)?;
            let end = parser.offset();
            parser.skip_blanks();
            if !parser.eat(")") {
                return Err(parser.expected("`)`"));
            }
            let end = if matches!(head, Head::Formation) { end } else { draft.end };
            parser.finish(draft, end)
        })
    }

    /// Reads what follows `head`, up to the end of the line or a closing parenthesis.
    pub fn draft(&mut self, start: Start, head: Head) -> Parsed<Draft<'s>> {
        let outer_deepest = std::mem::replace(&mut self.deepest, self.depth);
        let label = if self.peek() == b':' { Some(self.label()?) } else { None };
        let first_argument = self.builder.open_arguments().len();
        let tail = match head {
            Head::Void => Tail::Plain,
            Head::Formation => self.inline_attributes().map(|()| Tail::Plain)?,
            Head::Value(_) | Head::Reversed { .. } => self.arguments()?,
        };
        let end = self.offset();
        let suffix = self.suffix(head)?;
        // The oldest releases let arguments follow the name.
        if matches!((head, tail), (Head::Value(_), Tail::Plain)) && self.rest.starts_with(" (") {
            self.arguments()?;
        }
        Ok(Draft { start, head, first_argument, tail, label, suffix, end, outer_deepest })
    }

    pub fn arguments(&mut self) -> Parsed<Tail> {
        let mut is_first = true;
        while self.at_argument() {
            let start = self.start();
            if is_first
                && self.peek() == b'*'
                && let Some(kept) = self.take(token::compact_tuple)
            {
                return Ok(Tail::Tuple { kept, span: self.span_from(start.offset) });
            }
            let mut argument = if self.peek() == b'[' {
                self.voids()?;
                if self.eat(">>") {
                    self.eat("!");
                    return Ok(Tail::Formation(start));
                }
                self.inline_attributes()?;
                self.builder.formation(
                    start.checkpoint,
                    self.span_from(start.offset),
                    Body::Complete,
                )
            } else {
                self.term()?
            };
            if self.peek() == b':' {
                let kind = Kind::Labelled { value: argument, label: self.label()? };
                argument = self.builder.node(kind, self.span_from(start.offset));
            }
            self.builder.argument(argument);
            is_first = false;
        }
        Ok(Tail::Plain)
    }

    /// Moves to the next argument, if one follows.
    #[inline(always)]
    fn at_argument(&mut self) -> bool {
        let before = self.rest;
        let follows =
            self.skip_blanks() && !self.at_arrow() && !self.at_line_end() && self.peek() != b')';
        if !follows {
            self.rest = before;
        }
        follows
    }

    /// The attributes of `[x] (a > b) (c > @)`. The oldest releases allow any terms there, but
    /// most are far more likely a mistyped arrow.
    fn inline_attributes(&mut self) -> Parsed<()> {
        if token::formation_tail(self.rest).is_err() {
            return Ok(());
        }
        while self.at_argument() {
            let value = self.term()?;
            if self.builder.name_of(value).is_none() {
                self.builder.attribute(Name::ANONYMOUS, value, AttributeRole::Local);
            }
        }
        Ok(())
    }

    fn label(&mut self) -> Parsed<Name> {
        self.eat(":");
        let label = self.take_name(token::label);
        self.eat("!");
        label.ok_or_else(|| self.expected("a name or a number after `:`"))
    }

    /// Builds the nodes of `draft`, which with the lines below it runs up to `end`.
    pub fn finish(&mut self, draft: Draft<'s>, end: u32) -> Parsed<NodeId> {
        let whole = Span { start: draft.start.offset, end };
        let value = self.value(&draft, whole)?;
        let value = self.apply_suffix(&draft.suffix, draft.start, value, whole)?;
        self.deepest = self.deepest.max(draft.outer_deepest);
        Ok(match draft.label {
            Some(label) => self.builder.node(Kind::Labelled { value, label }, whole),
            None => value,
        })
    }

    fn value(&mut self, draft: &Draft<'s>, whole: Span) -> Parsed<NodeId> {
        let first = draft.first_argument;
        self.close_tail(draft.tail, first, whole)?;
        let last = self.builder.open_arguments()[first..].last();
        let end = last.map_or(draft.end, |&last| self.builder.span(last).end.max(draft.end));
        let applied = Span { end, ..whole };
        Ok(match draft.head {
            Head::Void => self.builder.node(Kind::Void, whole),
            Head::Formation => {
                self.builder.formation(draft.start.checkpoint, whole, draft.suffix.body)
            }
            Head::Value(head) => {
                self.builder.application(head, first, applied.cover(self.builder.span(head)))
            }
            Head::Reversed { name, span, is_fragile } => {
                let mut receiver = match self.builder.take_argument(first) {
                    Some(receiver) => receiver,
                    // The oldest releases parse a bare `name.` as an argument.
                    None if draft.suffix.naming.is_none() => {
                        self.builder.node(Kind::External, span)
                    }
                    None => {
                        let message = "Expected a receiver after the dot, on this line or below it";
                        return Err(Box::new(SyntaxError { span, message: message.into() }));
                    }
                };
                if is_fragile {
                    receiver = self.marked(receiver, Mark::Fragile);
                }
                let span = span.cover(self.builder.span(receiver));
                let head = self.builder.node(Kind::Dispatch { receiver, name }, span);
                self.builder.application(head, first, applied)
            }
        })
    }

    fn close_tail(&mut self, tail: Tail, first: usize, whole: Span) -> Parsed<()> {
        let last = match tail {
            Tail::Plain => return Ok(()),
            Tail::Formation(start) => {
                let span = Span { start: start.offset, ..whole };
                let formation = self.builder.formation(start.checkpoint, span, Body::Complete);
                self.builder.attribute(Name::ANONYMOUS, formation, AttributeRole::Local);
                formation
            }
            Tail::Tuple { kept, span } => {
                if self.builder.open_arguments().len() - first < kept {
                    let message = format!("Expected at least {kept} arguments below `*{kept}`");
                    return Err(Box::new(SyntaxError { span, message }));
                }
                let tuple = self.builder.node(Kind::Name(Name::TUPLE), span);
                self.builder.application(tuple, first + kept, Span { end: whole.end, ..span })
            }
        };
        self.builder.argument(last);
        Ok(())
    }
}
