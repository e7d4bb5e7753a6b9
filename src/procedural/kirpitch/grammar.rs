//! The syntax of KIRPITCH.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::{char, digit1};

use crate::procedural::syntax::Kind::{self, *};
use crate::procedural::syntax::lexer::{Lexicon, Scan, malformed, plain_string, token, word};
use crate::procedural::syntax::{self, Grammar, Node, Parse, Parser, Tree};
use crate::source::{Span, SyntaxError};

const ASSIGNMENTS: &[Kind] =
    &[Assign, PlusAssign, MinusAssign, StarAssign, SlashAssign, PercentAssign];
const PREFIXES: &[Kind] = &[Not, Increment, Decrement, Plus, Minus];
const PRIMARY_STARTS: &[Kind] = &[Name, Integer, LeftParen];
const ITEM: &str = "a function, `global` or `import`";

/// A module holds at least one item, but an empty file is clean in every language.
pub fn parse(text: &str) -> Parse<Tree<'_>> {
    let tree = syntax::parse::<Kirpitch>(text)?;
    if tree.statements(tree.root()).is_empty() && !text.trim().is_empty() {
        let message = format!("Expected {ITEM}, found only comments");
        return Err(SyntaxError { span: Span::default(), message });
    }
    Ok(tree)
}

struct Kirpitch;

impl Grammar for Kirpitch {
    #[rustfmt::skip]
    const LEXICON: Lexicon = Lexicon {
        keywords: &[Import, Global, Function, Var, If, Else, While, Return],
        signs: &[
            Percent, Not, Increment, Decrement,
            Assign, PlusAssign, MinusAssign, StarAssign, SlashAssign, PercentAssign,
        ],
        has_block_comments: true,
        word_or_literal,
    };

    const PRIORITIES: &[&[Kind]] = &[
        &[Or],
        &[And],
        &[Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual],
        &[Plus, Minus],
        &[Star, Slash, Percent],
    ];

    fn item(parser: &mut Parser<Self>) -> Parse {
        let start = parser.current().span;
        let node = match parser.current().kind {
            Function | Name => return parser.function(),
            Global => parser.variables(Parser::signed_number)?,
            Import => parser.import()?,
            _ => return Err(parser.expected(ITEM)),
        };
        Ok(parser.end(start, node))
    }

    fn statement(parser: &mut Parser<Self>) -> Parse {
        let start = parser.current().span;
        let node = match parser.current().kind {
            LeftBrace => return parser.block(),
            If => return parser.if_chain(Self::statement),
            While => return parser.while_loop(Self::statement),
            Var => parser.variables(Self::expression)?,
            Return => {
                parser.advance();
                let has_value = parser.at_any(PRIMARY_STARTS) || parser.at_any(PREFIXES);
                Node::Return(has_value.then(|| Self::expression(parser)).transpose()?)
            }
            _ => Node::Discard(Self::expression(parser)?),
        };
        Ok(parser.end(start, node))
    }

    fn expression(parser: &mut Parser<Self>) -> Parse {
        parser.assignments(ASSIGNMENTS, Parser::binary_operators)
    }

    fn operand(parser: &mut Parser<Self>) -> Parse {
        let start = parser.current().span;
        let mut operand = parser.prefixed(PREFIXES, |parser| parser.primary(&[Integer]))?;
        let signs: &[Kind] = if parser.signs_lead_to_an_operand() { &[] } else { &[Plus, Minus] };
        while parser.at_any(&[Increment, Decrement]) || parser.at_any(signs) {
            let operator = parser.advance();
            operand = parser.finish(start, Node::Postfix { operator, operand });
        }
        Ok(operand)
    }
}

fn word_or_literal(input: &str) -> Scan<'_> {
    alt((
        malformed("A name starts with a letter", char('_')),
        malformed("A name starts with a letter, and a number holds only digits", (digit1, word)),
        token(Name, word),
        token(Integer, digit1),
        plain_string,
    ))
    .parse(input)
}

impl Parser<'_, Kirpitch> {
    fn import(&mut self) -> Parse<Node> {
        self.expect(Import)?;
        if !self.at(String) {
            return Err(self.expected("a path in double quotes"));
        }
        let quoted = self.advance().span;
        Ok(Node::Import { path: Span { start: quoted.start + 1, end: quoted.end - 1 } })
    }

    fn function(&mut self) -> Parse {
        let start = self.current().span;
        self.eat(Function);
        let name = self.name()?;
        let parameters = self.parenthesized_list(|parser| {
            let name = parser.name()?;
            Ok(parser.finish(name, Node::Parameter { name, ty: None }))
        })?;
        let body = self.body(Kirpitch::statement)?;
        let function = syntax::Function { name, parameters, result: None, body };
        Ok(self.finish(start, Node::Function(function)))
    }

    /// `var` or `global`, and the variables after it.
    fn variables(&mut self, initial: fn(&mut Self) -> Parse) -> Parse<Node> {
        self.advance();
        let variables = self.separated(|parser| {
            let name = parser.name()?;
            let value = parser.after(Assign, initial)?;
            Ok(parser.finish(name, Node::Variable { name, ty: None, value }))
        })?;
        Ok(Node::Variables(variables))
    }

    fn signed_number(&mut self) -> Parse {
        let operator = self.current();
        let is_negative = self.eat(Minus);
        if !self.at(Integer) {
            return Err(self.expected("a number as the initial value of a global"));
        }
        let operand = self.primary(&[Integer])?;
        let negation = Node::Prefix { operator, operand };
        Ok(if is_negative { self.finish(operator.span, negation) } else { operand })
    }

    /// Whether a `+` or `-` among the next signs is binary, and not postfix.
    fn signs_lead_to_an_operand(&self) -> bool {
        let after_signs = self.upcoming().find(|kind| !PREFIXES.contains(kind));
        after_signs.is_some_and(|kind| PRIMARY_STARTS.contains(&kind))
    }

    fn end(&mut self, start: Span, node: Node) -> syntax::NodeId {
        self.eat(Semicolon);
        self.finish(start, node)
    }
}
