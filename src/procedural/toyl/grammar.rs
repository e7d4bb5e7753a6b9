//! The syntax of Toyl.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{char, digit0, digit1, one_of};
use nom::combinator::{opt, verify};

use crate::procedural::syntax::Kind::{self, *};
use crate::procedural::syntax::lexer::{Lexicon, Scan, brackets_opened, malformed, token, word};
use crate::procedural::syntax::{self, Arm, Grammar, Node, Parse, Parser, TypeId};

pub struct Toyl;

impl Grammar for Toyl {
    const LEXICON: Lexicon = Lexicon {
        keywords: &[If, Then, Else, While, Return, Fun, Var, Num, Bool, Unit, True, False],
        // `=` and `!` have no use, but errors read better when they are tokens.
        signs: &[Percent, Colon, ColonAssign, Assign, Not],
        has_block_comments: true,
        word_or_literal,
    };

    const PRIORITIES: &[&[Kind]] = &[
        &[And, Or],
        &[Equal, NotEqual],
        &[Less, LessEqual, Greater, GreaterEqual],
        &[Plus, Minus],
        &[Star, Slash, Percent],
    ];

    fn statement(parser: &mut Parser<Self>) -> Parse {
        match parser.current().kind {
            Fun => parser.procedure(),
            If if parser.at_if_statement() => parser.if_statement(),
            While => parser.while_loop(Parser::block),
            Return => Err(parser.error("`return` can only be the last statement of a procedure")),
            _ => parser.simple_statement(),
        }
    }

    fn operand(parser: &mut Parser<Self>) -> Parse {
        let (sign, number) = (parser.current(), parser.ahead(1));
        if parser.at_any(&[Plus, Minus])
            && number.kind == Decimal
            && sign.span.end == number.span.start
        {
            parser.advance();
            parser.advance();
            return Ok(parser.finish(sign.span, Node::Literal(Decimal)));
        }
        parser.primary(&[Decimal, True, False])
    }

    fn conditional(parser: &mut Parser<Self>) -> Parse<Option<Arm>> {
        if !parser.at(If) {
            return Ok(None);
        }
        let arm = parser.arm(|parser| parser.nested(Self::expression))?;
        parser.expect(Else)?;
        Ok(Some(arm))
    }
}

fn word_or_literal(input: &str) -> Scan<'_> {
    let mantissa = || (digit1, opt((char('.'), digit0)));
    let exponent = (one_of("eE"), opt(one_of("+-")), mantissa());
    alt((
        token(Name, verify(word, is_name)),
        malformed("Expected a name of the form `_*[a-z][a-z0-9_]*`, with no capitals", word),
        token(Decimal, (mantissa(), opt(exponent))),
    ))
    .parse(input)
}

fn is_name(word: &str) -> bool {
    word.trim_start_matches('_').starts_with(|c: char| c.is_ascii_lowercase())
        && word.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'))
}

impl Parser<'_, Toyl> {
    fn procedure(&mut self) -> Parse {
        let start = self.expect(Fun)?;
        let name = self.name()?;
        let parameters = self.parenthesized_list(Self::parameter)?;
        let result = self.after(Colon, Self::ty)?;
        let body = self.body(Self::statement_or_last_return)?;
        Ok(self.finish(start, Node::Function(syntax::Function { name, parameters, result, body })))
    }

    fn parameter(&mut self) -> Parse {
        let name = self.name()?;
        self.expect(Colon)?;
        let ty = Some(self.ty()?);
        Ok(self.finish(name, Node::Parameter { name, ty }))
    }

    fn ty(&mut self) -> Parse<TypeId> {
        self.simple_type(&[Num, Bool, Unit])
    }

    fn statement_or_last_return(&mut self) -> Parse {
        let start = self.current().span;
        let Some(value) = self.after(Return, Toyl::expression)? else {
            return Toyl::statement(self);
        };
        self.expect(Semicolon)?;
        if !self.at(RightBrace) {
            return Err(self.expected("`}`, since `return` ends a procedure"));
        }
        Ok(self.finish(start, Node::Return(Some(value))))
    }

    fn simple_statement(&mut self) -> Parse {
        let start = self.current().span;
        let node = if self.eat(Var) {
            let name = self.name()?;
            let ty = self.after(Colon, Self::ty)?;
            self.expect(ColonAssign)?;
            Node::Variable { name, ty, value: Some(Toyl::expression(self)?) }
        } else if self.at(Name) && matches!(self.ahead(1).kind, ColonAssign | Assign) {
            let (target, operator) = (self.variable()?, self.current());
            self.expect(ColonAssign)?;
            Node::Assign { operator, target, value: Toyl::expression(self)? }
        } else {
            Node::Discard(Toyl::expression(self)?)
        };
        self.expect(Semicolon)?;
        Ok(self.finish(start, node))
    }

    /// Only the `{` after `then` tells an `if` statement from an `if` expression. A condition
    /// holds no statements, so no token is looked at more than twice.
    fn at_if_statement(&self) -> bool {
        let mut rest = self.upcoming().skip(1);
        let mut open = 0;
        let is_closed = rest.any(|kind| {
            open += brackets_opened(kind);
            open <= 0
        });
        is_closed && rest.nth(1) == Some(LeftBrace)
    }

    fn if_statement(&mut self) -> Parse {
        let arm = self.arm(Self::block)?;
        let otherwise = self.after(Else, Self::block)?;
        Ok(self.finish_if(arm, otherwise))
    }

    fn arm(&mut self, branch: impl FnOnce(&mut Self) -> Parse) -> Parse<Arm> {
        let (keyword, condition) = self.guard(If)?;
        self.expect(Then)?;
        Ok(Arm { keyword, condition, then: branch(self)? })
    }
}
