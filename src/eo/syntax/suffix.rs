//! What follows an expression's arrow, and lists of void attributes.

use super::expression::{Head, Start};
use super::parser::{Parsed, Parser};
use super::token;
use super::tree::{AttributeRole, Body, Kind, NodeId};
use crate::base::limits::{self, MAX_NESTING};
use crate::eo::name::Name;
use crate::source::{Span, SyntaxError};

pub struct Suffix<'s> {
    /// Each `> [x]` that makes the expression the `@` of a new formation, as text from its `[` on.
    /// It is read again once the expression is complete.
    formations: Vec<&'s str>,
    pub naming: Option<(Name, AttributeRole)>,
    pub body: Body,
}

impl<'s> Parser<'_, '_, 's> {
    /// Reads `[a b...]` into the open formation.
    pub fn voids(&mut self) -> Parsed<()> {
        self.eat("[");
        loop {
            self.skip_blanks();
            if self.eat("]") {
                return Ok(());
            }
            let start = self.offset();
            let name = self.take_name(token::selector);
            let name = name.ok_or_else(|| self.expected("the name of a void attribute or `]`"))?;
            // The translator from Java keeps the brackets of `String args[]`.
            while self.eat("[]") {}
            let role = if self.eat("...") { AttributeRole::Varargs } else { AttributeRole::Void };
            let void = self.builder.node(Kind::Void, self.span_from(start));
            self.builder.attribute(name, void, role);
        }
    }

    pub fn suffix(&mut self, head: Head) -> Parsed<Suffix<'s>> {
        let mut suffix = Suffix { formations: Vec::new(), naming: None, body: Body::Complete };
        while suffix.naming.is_none()
            && let Some(arrow) = self.after_blanks(token::arrow)
        {
            self.after_arrow(arrow, &mut suffix)?;
        }
        // Up to 0.31 an application may be named twice.
        let is_named_again = |rest: &str| {
            let name = rest.trim_start_matches(' ').strip_prefix("> ");
            name.is_some_and(|name| !name.starts_with('['))
        };
        if matches!(head, Head::Value(_) | Head::Reversed { .. })
            && is_named_again(self.rest)
            && let Some(arrow) = self.after_blanks(token::arrow)
        {
            self.after_arrow(arrow, &mut suffix)?;
        }
        match head {
            Head::Void => {
                let (name, _) = suffix.naming.ok_or_else(|| self.expected("`>` after `?`"))?;
                suffix.naming = Some((name, AttributeRole::Void));
                self.after_blanks(token::signature);
            }
            Head::Formation if suffix.naming.is_some() => {
                suffix.body =
                    self.after_blanks(token::signature).map_or(Body::Complete, |_| Body::Atom);
            }
            _ => {}
        }
        Ok(suffix)
    }

    fn after_arrow(&mut self, arrow: &str, suffix: &mut Suffix<'s>) -> Parsed<()> {
        if arrow == ">>" {
            return self.local_name(suffix);
        }
        self.skip_blanks();
        if arrow == ">" && self.peek() == b'[' {
            return self.note_formation(suffix);
        }
        let name = self.take_name(token::selector);
        let name = name.ok_or_else(|| self.expected(&format!("a name after `{arrow}`")))?;
        if matches!(arrow, "++>" | "-->") {
            suffix.formations.push("[]");
        }
        let role = match arrow {
            ">" if self.is_constant() => AttributeRole::Constant,
            ">" => AttributeRole::Bound,
            "+>" | "++>" => AttributeRole::Test,
            _ => AttributeRole::ThrowingTest,
        };
        suffix.naming = Some((name, role));
        Ok(())
    }

    /// What follows `>>`: nothing, a name for this file alone, or `[x]` as in `> [x] >>`.
    fn local_name(&mut self, suffix: &mut Suffix<'s>) -> Parsed<()> {
        let mut is_constant = self.is_constant();
        let handle = self.after_blanks(token::name).map(|handle| self.names.intern(handle));
        is_constant |= self.is_constant();
        if handle.is_none() && self.rest.trim_start_matches([' ', '\t']).starts_with('[') {
            self.skip_blanks();
            self.note_formation(suffix)?;
        }
        let role = if is_constant { AttributeRole::LocalConstant } else { AttributeRole::Local };
        suffix.naming = Some((handle.unwrap_or(Name::ANONYMOUS), role));
        Ok(())
    }

    /// Moves past the signs after a name, and tells whether `!` is among them.
    fn is_constant(&mut self) -> bool {
        self.peek() != b'\n' && {
            let _ = self.eat("'") || self.eat("...");
            self.eat("!")
        }
    }

    fn note_formation(&mut self, suffix: &mut Suffix<'s>) -> Parsed<()> {
        suffix.formations.push(self.rest);
        let checkpoint = self.builder.checkpoint();
        self.voids()?;
        self.builder.roll_back(checkpoint);
        Ok(())
    }

    /// Takes `token` if it is next, blanks aside.
    #[inline]
    fn after_blanks(&mut self, token: impl FnMut(&'s str) -> token::Token<'s>) -> Option<&'s str> {
        let before = self.rest;
        self.skip_blanks();
        let taken = if self.peek() == b'\n' { None } else { self.take(token) };
        if taken.is_none() {
            self.rest = before;
        }
        taken
    }

    /// Wraps `value` in the suffix's formations, and names the result.
    pub fn apply_suffix(
        &mut self,
        suffix: &Suffix<'s>,
        start: Start,
        mut value: NodeId,
        span: Span,
    ) -> Parsed<NodeId> {
        self.deepest += suffix.formations.len().saturating_sub(1);
        if self.deepest > MAX_NESTING {
            self.deepest = self.depth;
            return Err(Box::new(SyntaxError { span, message: limits::too_deep() }));
        }
        for &voids in &suffix.formations {
            let resume = std::mem::replace(&mut self.rest, voids);
            self.voids()?;
            self.rest = resume;
            self.builder.attribute(Name::DECORATEE, value, AttributeRole::Bound);
            value = self.builder.formation(start.checkpoint, span, Body::Complete);
        }
        if let Some((name, role)) = suffix.naming {
            self.builder.attribute(name, value, role);
        }
        Ok(value)
    }
}
