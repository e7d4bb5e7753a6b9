//! The syntax of AtomC.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while_m_n};
use nom::character::complete::{anychar, char, digit1, hex_digit1, none_of, one_of};
use nom::combinator::{opt, recognize, verify};
use nom::multi::many0_count;

use crate::procedural::syntax::Kind::{self, *};
use crate::procedural::syntax::lexer::{Lexicon, Scan, malformed, plain_string, token, word};
use crate::procedural::syntax::{
    self, Dimension, Grammar, Node, Parse, Parser, TypeId, WrittenType,
};
use crate::source::Span;

const TYPES: &[Kind] = &[Int, Double, Char, Struct];

pub struct AtomC;

impl Grammar for AtomC {
    const LEXICON: Lexicon = Lexicon {
        keywords: &[Int, Char, Double, If, Else, While, Void, Return, Struct],
        signs: &[LeftBracket, RightBracket, Dot, Not, Assign],
        has_block_comments: true,
        word_or_literal,
    };

    fn item(parser: &mut Parser<Self>) -> Parse {
        if parser.at(Struct) && parser.ahead(2).kind == LeftBrace {
            return parser.struct_definition();
        }
        if !parser.at(Void) && !parser.at_any(TYPES) {
            return Err(parser.expected("a struct, a function or a variable"));
        }
        let after_name = parser.ahead(if parser.at(Struct) { 3 } else { 2 });
        if parser.at(Void) || after_name.kind == LeftParen {
            parser.function()
        } else {
            parser.variable_definition()
        }
    }

    fn statement(parser: &mut Parser<Self>) -> Parse {
        if parser.at_any(TYPES) { parser.variable_definition() } else { parser.command() }
    }

    fn expression(parser: &mut Parser<Self>) -> Parse {
        parser.assignments(&[Assign], |parser| {
            let side = parser.binary_operators()?;
            let is_unary = !matches!(parser.tree[side], Node::Binary { .. } | Node::Cast { .. });
            if parser.at(Assign) && !is_unary {
                return Err(parser.error("Expected a variable, an element or a field before `=`"));
            }
            Ok(side)
        })
    }

    fn operand(parser: &mut Parser<Self>) -> Parse {
        let mut casts = Vec::new();
        while parser.at_cast() {
            let start = parser.advance().span;
            let base = parser.base_type()?;
            casts.push((start, parser.with_dimension(base)?));
            parser.expect(RightParen)?;
        }
        let innermost = parser.prefixed(&[Minus, Not], Parser::postfixed)?;
        Ok(casts.into_iter().rfold(innermost, |operand, (start, ty)| {
            parser.finish(start, Node::Cast { ty, operand })
        }))
    }
}

fn word_or_literal(input: &str) -> Scan<'_> {
    let exponent = || (one_of("eE"), opt(one_of("+-")), digit1);
    let fraction = (char('.'), digit1, opt(exponent()));
    let on_one_line = many0_count(alt((is_not("\"\\\n"), escape)));
    alt((
        token(Name, verify(word, str::is_ascii)),
        malformed("A name holds only Latin letters, digits and `_`", word),
        token(Decimal, (digit1, alt((recognize(fraction), recognize(exponent()))))),
        token(Integer, digit1),
        // The specification has no escapes, so `'\'` and `"\"` are valid too.
        token(Character, (char('\''), escape, char('\''))),
        token(Character, (char('\''), none_of("'"), char('\''))),
        malformed("Expected one character between `'` and `'`", char('\'')),
        token(String, (char('"'), on_one_line, char('"'))),
        plain_string,
        malformed("AtomC has no preprocessor", char('#')),
    ))
    .parse(input)
}

fn escape(input: &str) -> Scan<'_, &str> {
    let octal = take_while_m_n(1, 3, |c: char| c.is_digit(8));
    let code = alt((octal, recognize((char('x'), hex_digit1)), recognize(anychar)));
    recognize((char('\\'), code)).parse(input)
}

impl Parser<'_, AtomC> {
    fn struct_definition(&mut self) -> Parse {
        let start = self.expect(Struct)?;
        let name = self.name()?;
        let fields = self.braced(Self::variable_definition)?;
        self.expect(Semicolon)?;
        Ok(self.finish(start, Node::Struct { name, fields }))
    }

    fn variable_definition(&mut self) -> Parse {
        let start = self.current().span;
        let (name, ty) = self.declarator()?;
        match self.current().kind {
            Assign => return Err(self.expected("`;` (a definition takes no initial value)")),
            Comma => return Err(self.expected("`;` (a definition names one variable)")),
            _ => self.expect(Semicolon)?,
        };
        Ok(self.finish(start, Node::Variable { name, ty: Some(ty), value: None }))
    }

    fn function(&mut self) -> Parse {
        let start = self.current().span;
        let result = if self.at(Void) {
            self.simple_type(&[Void])?
        } else {
            let base = self.base_type()?;
            self.tree.add_type(base)
        };
        let name = self.name()?;
        let parameters = self.parenthesized_list(Self::parameter)?;
        let body = self.body(AtomC::statement)?;
        let function = syntax::Function { name, parameters, result: Some(result), body };
        Ok(self.finish(start, Node::Function(function)))
    }

    fn parameter(&mut self) -> Parse {
        let start = self.current().span;
        let (name, ty) = self.declarator()?;
        Ok(self.finish(start, Node::Parameter { name, ty: Some(ty) }))
    }

    /// A name with its type around it: `char line[80]`.
    fn declarator(&mut self) -> Parse<(Span, TypeId)> {
        let base = self.base_type()?;
        Ok((self.name()?, self.with_dimension(base)?))
    }

    fn base_type(&mut self) -> Parse<WrittenType> {
        let keyword = self.type_keyword(TYPES)?;
        let name = (keyword.kind == Struct).then(|| self.name()).transpose()?;
        Ok(WrittenType { keyword, name, dimension: None })
    }

    fn with_dimension(&mut self, base: WrittenType) -> Parse<TypeId> {
        let opening = self.current().span;
        let dimension = self.after(LeftBracket, |parser| {
            let length = parser.at(Integer).then(|| parser.advance().span);
            Ok(Dimension { brackets: opening.cover(parser.expect(RightBracket)?), length })
        })?;
        Ok(self.tree.add_type(WrittenType { dimension, ..base }))
    }

    /// A statement that is no definition.
    fn command(&mut self) -> Parse {
        let start = self.current().span;
        let node = match self.current().kind {
            LeftBrace => return self.block(),
            If => return self.if_chain(Self::command),
            While => return self.while_loop(Self::command),
            Semicolon => Node::Block(self.tree.add_list(&[])),
            Return => {
                self.advance();
                Node::Return((!self.at(Semicolon)).then(|| AtomC::expression(self)).transpose()?)
            }
            _ => Node::Discard(AtomC::expression(self)?),
        };
        self.expect(Semicolon)?;
        Ok(self.finish(start, node))
    }

    fn at_cast(&self) -> bool {
        self.at(LeftParen) && TYPES.contains(&self.ahead(1).kind)
    }

    fn postfixed(&mut self) -> Parse {
        if self.at_cast() {
            return Err(self.error("A cast after `-` or `!` needs parentheses around it"));
        }
        let start = self.current().span;
        let mut operand = self.primary(&[Integer, Decimal, Character, String])?;
        loop {
            let node = if let Some(index) = self.after(LeftBracket, AtomC::expression)? {
                self.expect(RightBracket)?;
                Node::Index { array: operand, index }
            } else if let Some(name) = self.after(Dot, Self::name)? {
                Node::Field { record: operand, name }
            } else {
                return Ok(operand);
            };
            operand = self.finish(start, node);
        }
    }
}
