//! The syntax of language X.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{char, digit1};

use crate::procedural::syntax::Kind::{self, *};
use crate::procedural::syntax::lexer::{Lexicon, Scan, token, word};
use crate::procedural::syntax::{self, Grammar, Node, NodeId, Parse, Parser};

const TYPES: &[Kind] = &[Int, Real, Bool];
const COMPOUND_STARTS: &[Kind] = &[LeftBrace, If];

pub struct X;

impl Grammar for X {
    const LEXICON: Lexicon = Lexicon {
        keywords: &[Int, Real, Bool, If, Else, Return, True, False],
        signs: &[Not, Assign],
        has_block_comments: false,
        word_or_literal,
    };

    fn statement(parser: &mut Parser<Self>) -> Parse {
        let (first, second) = (parser.current(), parser.ahead(1).kind);
        let node = match first.kind {
            LeftBrace => return parser.block(),
            If => return parser.if_chain(Self::statement),
            Int | Real | Bool if !COMPOUND_STARTS.contains(&second) => parser.definition()?,
            Name if second == Assign => {
                let (target, operator) = (parser.variable()?, parser.advance());
                Node::Assign { operator, target, value: Self::value(parser)? }
            }
            Return => {
                parser.advance();
                Node::Return(Some(Self::value(parser)?))
            }
            _ => Node::Discard(Self::expression(parser)?),
        };
        parser.end()?;
        Ok(parser.finish(first.span, node))
    }

    fn value(parser: &mut Parser<Self>) -> Parse {
        if parser.at_any(COMPOUND_STARTS) { parser.compound() } else { Self::expression(parser) }
    }

    fn operand(parser: &mut Parser<Self>) -> Parse {
        parser.prefixed(&[Minus, Not], |parser| match parser.current().kind {
            Int | Real | Bool => parser.typed(),
            LeftBrace | If => {
                Err(parser.error("As an operand, this needs parentheses or a type in front"))
            }
            _ => parser.primary(&[Integer, Decimal, True, False]),
        })
    }
}

fn word_or_literal(input: &str) -> Scan<'_> {
    let decimal = (digit1, char('.'), digit1);
    alt((token(Name, word), token(Decimal, decimal), token(Integer, digit1))).parse(input)
}

impl Parser<'_, X> {
    fn definition(&mut self) -> Parse<Node> {
        let ty = Some(self.simple_type(TYPES)?);
        let name = self.name()?;
        if !self.at(LeftParen) {
            return Ok(Node::Variable { name, ty, value: self.after(Assign, X::value)? });
        }
        let parameters = self.parenthesized_list(Self::parameter)?;
        let body = X::value(self)?;
        Ok(Node::Function(syntax::Function { name, parameters, result: ty, body }))
    }

    fn parameter(&mut self) -> Parse {
        let start = self.current().span;
        let ty = Some(self.simple_type(TYPES)?);
        let name = self.name()?;
        Ok(self.finish(start, Node::Parameter { name, ty }))
    }

    fn typed(&mut self) -> Parse {
        let start = self.current().span;
        let ty = self.simple_type(TYPES)?;
        if !self.at_any(COMPOUND_STARTS) {
            return Err(self.expected("`{` or `if` after the type"));
        }
        let value = self.compound()?;
        Ok(self.finish(start, Node::Typed { ty, value }))
    }

    /// A block or an `if` that is used as a value. Each `else if` is a value of its own.
    fn compound(&mut self) -> Parse {
        if self.at(If) {
            return self.wrapped_if_chain(Self::value_branch, Self::finish_compound);
        }
        let block = self.block()?;
        Ok(self.finish_compound(block))
    }

    fn finish_compound(&mut self, statement: NodeId) -> NodeId {
        self.finish(self.tree.span(statement), Node::Compound(statement))
    }

    /// Here a bare expression is not discarded: it is what the branch returns.
    fn value_branch(&mut self) -> Parse {
        if self.at(If) {
            return self.compound();
        }
        let statement = X::statement(self)?;
        Ok(if let Node::Discard(value) = self.tree[statement] { value } else { statement })
    }

    fn end(&mut self) -> Parse<()> {
        let may_be_left_out = matches!(self.previous().kind, RightBrace | Semicolon)
            || self.at_any(&[RightBrace, Else, RightParen, Comma]);
        if self.at(Semicolon) || !may_be_left_out {
            self.expect(Semicolon)?;
        }
        Ok(())
    }
}
