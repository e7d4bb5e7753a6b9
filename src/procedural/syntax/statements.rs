//! The statements that the languages have in common.

use super::{Grammar, Kind, List, Node, NodeId, Parse, Parser};
use crate::source::Span;

/// An `if` without its `else`.
pub struct Arm {
    pub keyword: Span,
    pub condition: NodeId,
    pub then: NodeId,
}

impl<G: Grammar> Parser<'_, G> {
    pub fn block(&mut self) -> Parse {
        let start = self.current().span;
        let statements = self.braced(G::statement)?;
        Ok(self.finish(start, Node::Block(statements)))
    }

    /// A function's block, which shares its scope with the parameters.
    pub fn body(&mut self, statement: impl Fn(&mut Self) -> Parse) -> Parse {
        let start = self.current().span;
        let statements = self.braced(statement)?;
        Ok(self.finish(start, Node::Body(statements)))
    }

    pub fn braced(&mut self, item: impl Fn(&mut Self) -> Parse) -> Parse<List> {
        self.expect(Kind::LeftBrace)?;
        let mut items = Vec::new();
        while !self.at_any(&[Kind::RightBrace, Kind::End]) {
            items.push(item(self)?);
        }
        self.expect(Kind::RightBrace)?;
        Ok(self.tree.add_list(&items))
    }

    /// An `if` with all its `else if`s, whose branches are each one `statement`.
    pub fn if_chain(&mut self, statement: impl Fn(&mut Self) -> Parse) -> Parse {
        self.wrapped_if_chain(statement, |_, link| link)
    }

    /// The same, where `wrap` gives the node that stands for each `if` of the chain.
    pub fn wrapped_if_chain(
        &mut self,
        statement: impl Fn(&mut Self) -> Parse,
        wrap: impl Fn(&mut Self, NodeId) -> NodeId,
    ) -> Parse {
        let link = |parser: &mut Self, arm, otherwise| {
            let id = parser.finish_if(arm, otherwise);
            wrap(parser, id)
        };
        let mut arms = Vec::new();
        let otherwise = loop {
            let (keyword, condition) = self.guard(Kind::If)?;
            let arm = Arm { keyword, condition, then: self.branch(&statement)? };
            if !self.eat(Kind::Else) {
                break link(self, arm, None);
            }
            arms.push(arm);
            if !self.at(Kind::If) {
                break self.branch(&statement)?;
            }
        };
        Ok(arms.into_iter().rfold(otherwise, |rest, arm| link(self, arm, Some(rest))))
    }

    pub fn finish_if(&mut self, arm: Arm, otherwise: Option<NodeId>) -> NodeId {
        let Arm { keyword, condition, then } = arm;
        self.finish(keyword, Node::If { condition, then, otherwise })
    }

    pub fn while_loop(&mut self, statement: impl Fn(&mut Self) -> Parse) -> Parse {
        let (keyword, condition) = self.guard(Kind::While)?;
        let body = self.branch(statement)?;
        Ok(self.finish(keyword, Node::While { condition, body }))
    }

    /// A keyword, and the condition in parentheses after it.
    pub fn guard(&mut self, keyword: Kind) -> Parse<(Span, NodeId)> {
        Ok((self.expect(keyword)?, self.parenthesized(G::value)?))
    }

    /// A definition that is a whole branch gets a block around it, and so a scope of its own.
    pub fn branch(&mut self, statement: impl FnOnce(&mut Self) -> Parse) -> Parse {
        if self.at(Kind::LeftBrace) {
            return self.block();
        }
        let only = self.nested(statement)?;
        if !matches!(
            self.tree[only],
            Node::Variable { .. } | Node::Variables(_) | Node::Function(_)
        ) {
            return Ok(only);
        }
        let statements = self.tree.add_list(&[only]);
        Ok(self.finish(self.tree.span(only), Node::Block(statements)))
    }
}
