//! The token cursor and its errors. It never goes back, and stops at the first error.

use std::marker::PhantomData;

use super::lexer::{Lexed, Lexicon, lex};
use super::{Arm, Kind, List, Node, NodeId, Token, Tree, TypeId, WrittenType};
use crate::base::limits::{self, MAX_NESTING};
use crate::source::{Span, SyntaxError};

pub type Parse<T = NodeId> = Result<T, SyntaxError>;

/// What sets one language's syntax apart.
pub trait Grammar: Sized {
    const LEXICON: Lexicon;

    /// The binary operators that group to the left, loosest first. By default, as in C.
    const PRIORITIES: &[&[Kind]] = &[
        &[Kind::Or],
        &[Kind::And],
        &[Kind::Equal, Kind::NotEqual],
        &[Kind::Less, Kind::LessEqual, Kind::Greater, Kind::GreaterEqual],
        &[Kind::Plus, Kind::Minus],
        &[Kind::Star, Kind::Slash, Kind::Percent],
    ];

    /// Gives their kind to the words that are keywords only in some places, and names elsewhere.
    fn mark_soft_keywords(_tokens: &mut [Token], _text: &str) {}

    /// What stands in a block.
    fn statement(parser: &mut Parser<Self>) -> Parse;

    /// What stands between binary operators.
    fn operand(parser: &mut Parser<Self>) -> Parse;

    /// What stands at the top of a file.
    fn item(parser: &mut Parser<Self>) -> Parse {
        Self::statement(parser)
    }

    fn expression(parser: &mut Parser<Self>) -> Parse {
        parser.binary_operators()
    }

    /// What stands in parentheses, as an argument or as a condition.
    fn value(parser: &mut Parser<Self>) -> Parse {
        Self::expression(parser)
    }

    /// An `if` expression up to its `else`, if one starts here.
    fn conditional(_: &mut Parser<Self>) -> Parse<Option<Arm>> {
        Ok(None)
    }
}

pub fn parse<G: Grammar>(text: &str) -> Parse<Tree<'_>> {
    parse_with::<G>(text, &G::LEXICON)
}

pub fn parse_with<'s, G: Grammar>(text: &'s str, lexicon: &Lexicon) -> Parse<Tree<'s>> {
    let Lexed { mut tokens, comments, error } = lex(text, lexicon);
    G::mark_soft_keywords(&mut tokens, text);
    let mut parser = Parser::<G> {
        tree: Tree::new(text, comments),
        tokens,
        position: 0,
        lexer_error: error,
        depth: 0,
        grammar: PhantomData,
    };
    let mut items = Vec::new();
    while !parser.at(Kind::End) {
        items.push(G::item(&mut parser)?);
    }
    let items = parser.tree.add_list(&items);
    parser.tree.add(Node::Body(items), Span::new(0, text.len()));
    Ok(parser.tree)
}

pub struct Parser<'s, G> {
    pub tree: Tree<'s>,
    tokens: Vec<Token>,
    position: usize,
    /// Held back until the parser gets there, since an earlier error goes first.
    lexer_error: Option<SyntaxError>,
    /// The levels of nesting without brackets. The lexer counts those with.
    depth: usize,
    grammar: PhantomData<G>,
}

impl<G> Parser<'_, G> {
    pub fn current(&self) -> Token {
        self.ahead(0)
    }

    /// The token `distance` past the current one, or else the last.
    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn previous(&self) -> Token {
        self.tokens[self.position.saturating_sub(1)]
    }

    /// The kinds of the current token and of all after it.
    pub fn upcoming(&self) -> impl Iterator<Item = Kind> {
        self.tokens[self.position..].iter().map(|token| token.kind)
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.current().kind == kind
    }

    pub fn at_any(&self, kinds: &[Kind]) -> bool {
        kinds.contains(&self.current().kind)
    }

    pub fn advance(&mut self) -> Token {
        let token = self.current();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        token
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        self.at(kind).then(|| self.advance()).is_some()
    }

    /// What `parse` reads after a token of `kind`, if one is next.
    pub fn after<T>(
        &mut self,
        kind: Kind,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<Option<T>> {
        self.eat(kind).then(|| parse(self)).transpose()
    }

    /// Takes a keyword or a sign.
    pub fn expect(&mut self, kind: Kind) -> Parse<Span> {
        if self.at(kind) {
            return Ok(self.advance().span);
        }
        let mut error = self.expected(&format!("`{}`", kind.text()));
        // A forgotten `;` is a mistake of the line that lacks it.
        if kind == Kind::Semicolon && self.starts_a_line() && !self.at(Kind::Invalid) {
            error.span = self.previous().span;
        }
        Err(error)
    }

    pub fn name(&mut self) -> Parse<Span> {
        if self.at(Kind::Name) { Ok(self.advance().span) } else { Err(self.expected("a name")) }
    }

    /// A type that is just one of `keywords`.
    pub fn simple_type(&mut self, keywords: &[Kind]) -> Parse<TypeId> {
        let keyword = self.type_keyword(keywords)?;
        Ok(self.tree.add_type(WrittenType { keyword, name: None, dimension: None }))
    }

    pub fn type_keyword(&mut self, keywords: &[Kind]) -> Parse<Token> {
        if self.at_any(keywords) {
            return Ok(self.advance());
        }
        let names: Vec<_> = keywords.iter().map(|kind| format!("`{}`", kind.text())).collect();
        Err(self.expected(&format!("a type ({})", names.join(", "))))
    }

    /// One or more of `item`, with commas between them.
    pub fn separated(&mut self, item: impl Fn(&mut Self) -> Parse) -> Parse<List> {
        let mut items = vec![item(self)?];
        while self.eat(Kind::Comma) {
            items.push(item(self)?);
        }
        Ok(self.tree.add_list(&items))
    }

    /// Parameters or arguments, with their parentheses.
    pub fn parenthesized_list(&mut self, item: impl Fn(&mut Self) -> Parse) -> Parse<List> {
        self.expect(Kind::LeftParen)?;
        let is_empty = self.at(Kind::RightParen);
        let items = if is_empty { self.tree.add_list(&[]) } else { self.separated(item)? };
        if self.eat(Kind::RightParen) { Ok(items) } else { Err(self.expected("`,` or `)`")) }
    }

    /// Runs `parse` one level deeper, where no bracket marks that level.
    pub fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parse) -> Parse {
        if self.depth == MAX_NESTING {
            return Err(self.error(limits::too_deep()));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Adds a node that reaches from `start` to the last token taken.
    pub fn finish(&mut self, start: Span, node: Node) -> NodeId {
        self.tree.add(node, start.cover(self.previous().span))
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        const LONGEST_QUOTE: usize = 40;
        let Token { kind, span } = self.current();
        let text = self.tree.text(span);
        let is_quotable = !matches!(kind, Kind::End | Kind::String | Kind::Character);
        if is_quotable && text.len() <= LONGEST_QUOTE {
            self.error(format!("Expected {what}, found `{text}`"))
        } else {
            self.error(format!("Expected {what}, found {}", kind.text()))
        }
    }

    /// An error at the current token.
    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        let span = match (self.current(), &self.lexer_error) {
            (Token { kind: Kind::Invalid, .. }, Some(error)) => return error.clone(),
            (Token { kind: Kind::End, .. }, _) => self.previous().span,
            (token, _) => token.span,
        };
        SyntaxError { span, message: message.into() }
    }

    fn starts_a_line(&self) -> bool {
        self.tree.text(self.previous().span.cover(self.current().span)).contains('\n')
    }
}
