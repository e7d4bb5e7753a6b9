//! The syntax of AtomC.

use super::{length, lexicon};
use crate::procedural::syntax::Kind::{self, *};
use crate::procedural::syntax::lexer::Lexicon;
use crate::procedural::syntax::{
    self, Dimension, Grammar, Node, NodeId, Parse, Parser, Token, Tree, TypeId, WrittenType,
};
use crate::source::{Span, SyntaxError};

const TYPES: &[Kind] = &[Int, Double, Char, Struct];

/// A string may span lines, so a line with an odd quote is read anew only if the file fails.
pub fn parse(text: &str) -> Parse<Tree<'_>> {
    syntax::parse::<AtomC>(text)
        .or_else(|_| syntax::parse_with::<AtomC>(text, &lexicon::WITH_FINAL_BACKSLASHES))
}

struct AtomC;

impl Grammar for AtomC {
    const LEXICON: Lexicon = lexicon::LEXICON;

    fn mark_soft_keywords(tokens: &mut [Token], text: &str) {
        lexicon::mark_soft_keywords(tokens, text);
    }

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
        let base = self.base_type()?;
        let variables = self.separated(|parser| {
            let (name, ty) = parser.declarator(base)?;
            Ok(parser.finish(name, Node::Variable { name, ty: Some(ty), value: None }))
        })?;
        if self.at(Assign) {
            return Err(self.expected("`;` (a definition takes no initial value)"));
        }
        self.expect(Semicolon)?;
        let node = match self.tree[variables] {
            [only] => self.tree[only],
            _ => Node::Variables(variables),
        };
        Ok(self.finish(start, node))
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
        let base = self.base_type()?;
        let (name, ty) = self.declarator(base)?;
        Ok(self.finish(start, Node::Parameter { name, ty: Some(ty) }))
    }

    /// A name, and the rest of its type: `line[80]`.
    fn declarator(&mut self, base: WrittenType) -> Parse<(Span, TypeId)> {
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
            let length = (!parser.at(RightBracket)).then(|| parser.length()).transpose()?;
            Ok(Dimension { brackets: opening.cover(parser.expect(RightBracket)?), length })
        })?;
        Ok(self.tree.add_type(WrittenType { dimension, ..base }))
    }

    fn length(&mut self) -> Parse {
        let length = self.binary_operators()?;
        let Some(part) = length::not_constant(&self.tree, length) else { return Ok(length) };
        let message = "The length of an array holds only integers and `+ - * /`".to_owned();
        Err(SyntaxError { span: self.tree.span(part), message })
    }

    /// A statement that is no definition.
    fn command(&mut self) -> Parse {
        let start = self.current().span;
        let node = match self.current().kind {
            LeftBrace => return self.block(),
            If => return self.if_chain(Self::command),
            While => return self.while_loop(Self::command),
            For => return self.for_loop(),
            Semicolon => Node::Block(self.tree.add_list(&[])),
            Break => {
                self.advance();
                Node::Break
            }
            Return => {
                self.advance();
                Node::Return(self.expression_before(Semicolon)?)
            }
            _ => Node::Discard(AtomC::expression(self)?),
        };
        self.expect(Semicolon)?;
        Ok(self.finish(start, node))
    }

    fn for_loop(&mut self) -> Parse {
        let keyword = self.expect(For)?;
        self.expect(LeftParen)?;
        let mut part = |end| {
            let part = self.expression_before(end)?;
            self.expect(end).map(|_| part)
        };
        let (start, condition, step) = (part(Semicolon)?, part(Semicolon)?, part(RightParen)?);
        let body = self.branch(Self::command)?;
        Ok(self.finish(keyword, Node::For { start, condition, step, body }))
    }

    /// An expression, unless `end` comes first.
    fn expression_before(&mut self, end: Kind) -> Parse<Option<NodeId>> {
        (!self.at(end)).then(|| AtomC::expression(self)).transpose()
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
