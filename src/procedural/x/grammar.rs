//! The syntax of language X.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{char, digit0, digit1};
use nom::combinator::{opt, recognize};

use crate::procedural::syntax::Kind::{self, *};
use crate::procedural::syntax::lexer::{Lexicon, Scan, exponent, token, word};
use crate::procedural::syntax::{self, Grammar, Lambda, Node, NodeId, Parse, Parser, Token};

const TYPES: &[Kind] = &[Int, Real, Bool];
const LONG_TYPE_NAMES: [(&str, Kind); 2] = [("integer", Int), ("boolean", Bool)];
const COMPOUND_STARTS: &[Kind] = &[LeftBrace, If];

pub struct X;

impl Grammar for X {
    const LEXICON: Lexicon = Lexicon {
        keywords: &[Int, Real, Bool, If, Else, Return, True, False],
        signs: &[Not, Assign, Percent],
        has_block_comments: false,
        word_or_literal,
    };

    /// `integer` and `boolean` are types where no name could stand, and before `(` unless the file
    /// has a function of that name.
    fn mark_soft_keywords(tokens: &mut [Token], text: &str) {
        let spells = |token: Token, word| token.kind == Name && &text[token.span.range()] == word;
        for (word, keyword) in LONG_TYPE_NAMES {
            let is_function = tokens.array_windows().any(|&[before, name, after]| {
                (TYPES.contains(&before.kind) || before.kind == Name)
                    && spells(name, word)
                    && after.kind == LeftParen
            });
            for at in 1..tokens.len() {
                let next = tokens[at].kind;
                let is_type =
                    matches!(next, Name | LeftBrace | If) || next == LeftParen && !is_function;
                if is_type && spells(tokens[at - 1], word) {
                    tokens[at - 1].kind = keyword;
                }
            }
        }
    }

    fn statement(parser: &mut Parser<Self>) -> Parse {
        let (first, second) = (parser.current(), parser.ahead(1).kind);
        let node = match first.kind {
            LeftBrace | If => return parser.compound_statement(),
            Int | Real | Bool if !matches!(second, LeftBrace | If | LeftParen) => {
                parser.definition()?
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

    fn expression(parser: &mut Parser<Self>) -> Parse {
        parser.assignments(&[Assign], |parser| {
            let side = if parser.previous().kind == Assign && parser.at_any(COMPOUND_STARTS) {
                parser.compound()?
            } else {
                parser.binary_operators()?
            };
            if parser.at(Assign) && !matches!(parser.tree[side], Node::Name) {
                return Err(parser.error("Expected only a variable before `=`"));
            }
            Ok(side)
        })
    }

    fn value(parser: &mut Parser<Self>) -> Parse {
        if parser.at_any(COMPOUND_STARTS) { parser.compound() } else { Self::expression(parser) }
    }

    fn operand(parser: &mut Parser<Self>) -> Parse {
        parser.prefixed(&[Plus, Minus, Not], |parser| match parser.current().kind {
            Int | Real | Bool => parser.typed(),
            LeftBrace | If => {
                Err(parser.error("As an operand, this needs parentheses or a type in front"))
            }
            LeftParen => parser.group_or_call(),
            _ => parser.primary(&[Integer, Decimal, True, False]),
        })
    }
}

fn word_or_literal(input: &str) -> Scan<'_> {
    let with_point = alt((recognize((digit1, char('.'), digit0)), recognize((char('.'), digit1))));
    let decimal = alt((recognize((with_point, opt(exponent))), recognize((digit1, exponent))));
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

    /// An operand that starts with a type: a compound value, an anonymous function or a conversion.
    fn typed(&mut self) -> Parse {
        let start = self.current().span;
        let ty = self.simple_type(TYPES)?;
        let node = match [0, 1, 2].map(|distance| self.ahead(distance).kind) {
            [LeftBrace | If, ..] => Node::Typed { ty, value: self.compound()? },
            [LeftParen, RightParen, _] | [LeftParen, Int | Real | Bool, Name] => {
                let parameters = self.parenthesized_list(Self::parameter)?;
                let body = self.nested(X::value)?;
                Node::Lambda(Lambda { parameters, result: ty, body, is_called: false })
            }
            [LeftParen, ..] => Node::Cast { ty, operand: self.parenthesized(X::value)? },
            _ => return Err(self.expected("`{`, `if` or `(` after the type")),
        };
        Ok(self.finish(start, node))
    }

    /// A value in parentheses, and its arguments if it is a function.
    fn group_or_call(&mut self) -> Parse {
        let group = self.primary(&[])?;
        let inner = self.tree.without_parentheses(group);
        let call = match self.tree[inner] {
            Node::Name if self.at(LeftParen) => {
                let arguments = self.parenthesized_list(X::value)?;
                Node::Call { name: self.tree.span(inner), arguments }
            }
            Node::Lambda(lambda) if self.at(LeftParen) => {
                self.tree.replace(inner, Node::Lambda(Lambda { is_called: true, ..lambda }));
                Node::Apply { lambda: inner, arguments: self.parenthesized_list(X::value)? }
            }
            _ => return Ok(group),
        };
        Ok(self.finish(self.tree.span(group), call))
    }

    /// A block or an `if` that is no value. A `;` may follow its `}`.
    fn compound_statement(&mut self) -> Parse {
        let statement = if self.at(If) { self.if_chain(X::statement)? } else { self.block()? };
        if self.previous().kind == RightBrace {
            self.eat(Semicolon);
        }
        Ok(statement)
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
            || self.at_any(&[RightBrace, Else, RightParen, Comma, End]);
        if self.at(Semicolon) || !may_be_left_out {
            self.expect(Semicolon)?;
        }
        Ok(())
    }
}
