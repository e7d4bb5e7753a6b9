//! Operators and operands. A chain of any length waits in a vector, never on the call stack.

use super::{Arm, Grammar, Kind, Node, NodeId, Parse, Parser, Token};

/// The start of an expression, which waits for its right side.
enum Pending {
    Binary { left: NodeId, operator: Token, priority: usize },
    Else(Arm),
}

impl<G: Grammar> Parser<'_, G> {
    /// Operands with the operators of [`Grammar::PRIORITIES`] between them.
    pub fn binary_operators(&mut self) -> Parse {
        let mut pending = Vec::new();
        loop {
            while let Some(arm) = G::conditional(self)? {
                pending.push(Pending::Else(arm));
            }
            let mut operand = G::operand(self)?;
            let next = self.priority();
            let is_complete = |start: &mut Pending| match start {
                Pending::Binary { priority, .. } => Some(*priority) >= next,
                Pending::Else(_) => next.is_none(),
            };
            while let Some(start) = pending.pop_if(is_complete) {
                operand = self.complete(start, operand);
            }
            let Some(priority) = next else { return Ok(operand) };
            pending.push(Pending::Binary { left: operand, operator: self.advance(), priority });
        }
    }

    fn priority(&self) -> Option<usize> {
        // An operand of language X can end in `;`. A minus after that starts the next statement.
        if self.previous().kind == Kind::Semicolon && self.at(Kind::Minus) {
            return None;
        }
        G::PRIORITIES.iter().position(|operators| self.at_any(operators))
    }

    fn complete(&mut self, start: Pending, right: NodeId) -> NodeId {
        match start {
            Pending::Binary { left, operator, .. } => {
                self.finish(self.tree.span(left), Node::Binary { operator, left, right })
            }
            Pending::Else(arm) => self.finish_if(arm, Some(right)),
        }
    }

    /// Each `side` assigned to the one before it, from right to left.
    pub fn assignments(&mut self, operators: &[Kind], side: impl Fn(&mut Self) -> Parse) -> Parse {
        let mut targets = Vec::new();
        let mut last = side(self)?;
        while self.at_any(operators) {
            targets.push((last, self.advance()));
            last = side(self)?;
        }
        Ok(targets.into_iter().rfold(last, |value, (target, operator)| {
            self.finish(self.tree.span(target), Node::Assign { operator, target, value })
        }))
    }

    /// An `operand` after any number of prefix `operators`.
    pub fn prefixed(&mut self, operators: &[Kind], operand: impl Fn(&mut Self) -> Parse) -> Parse {
        let mut prefixes = Vec::new();
        while self.at_any(operators) {
            prefixes.push(self.advance());
        }
        let innermost = operand(self)?;
        Ok(prefixes.into_iter().rfold(innermost, |operand, operator| {
            self.finish(operator.span, Node::Prefix { operator, operand })
        }))
    }

    /// One of `literals`, a name, a call, or a value in parentheses.
    pub fn primary(&mut self, literals: &[Kind]) -> Parse {
        let Token { kind, span } = self.current();
        let node = match kind {
            Kind::Name if self.ahead(1).kind == Kind::LeftParen => {
                Node::Call { name: self.name()?, arguments: self.parenthesized_list(G::value)? }
            }
            Kind::Name => return self.variable(),
            Kind::LeftParen => Node::Group(self.parenthesized(G::value)?),
            _ if self.at_any(literals) => Node::Literal(self.advance().kind),
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.finish(span, node))
    }

    pub fn variable(&mut self) -> Parse {
        let name = self.name()?;
        Ok(self.finish(name, Node::Name))
    }

    pub fn parenthesized(&mut self, inside: impl FnOnce(&mut Self) -> Parse) -> Parse {
        self.expect(Kind::LeftParen)?;
        let inner = inside(self)?;
        self.expect(Kind::RightParen)?;
        Ok(inner)
    }
}
