//! Text to tokens, on nom.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{opt, recognize, value};
use nom::{IResult, Parser};

use super::{Kind, Token};
use crate::base::limits::{self, MAX_NESTING};
use crate::source::{Span, SyntaxError};

/// The signs that all four languages have.
#[rustfmt::skip]
const COMMON_SIGNS: &[Kind] = {
    use Kind::*;
    &[
        LeftParen, RightParen, LeftBrace, RightBrace, Semicolon, Comma, Plus, Minus, Star, Slash,
        Equal, NotEqual, LessEqual, GreaterEqual, Less, Greater, And, Or,
    ]
};

/// The words and signs of one language.
pub struct Lexicon {
    pub keywords: &'static [Kind],
    /// Those besides [`COMMON_SIGNS`].
    pub signs: &'static [Kind],
    pub has_block_comments: bool,
    /// Reads a literal, or a word as a [`Kind::Name`].
    pub word_or_literal: fn(&str) -> Scan<'_>,
}

pub type Scan<'s, T = Lexeme> = IResult<&'s str, T, ()>;

#[derive(Clone, Copy)]
pub enum Lexeme {
    Token(Kind),
    Blank,
    LineComment,
    /// Text that starts like a token and is none, with the reason.
    Malformed(&'static str),
}

#[derive(Default)]
pub(super) struct Lexed {
    /// The last is [`Kind::End`], or [`Kind::Invalid`] where `error` stopped the lexer.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub error: Option<SyntaxError>,
}

pub(super) fn lex(text: &str, lexicon: &Lexicon) -> Lexed {
    let mut lexed = Lexed::default();
    lexed.error = lexed.fill(text, lexicon).err();
    lexed.tokens.push(match &lexed.error {
        Some(error) => Token { kind: Kind::Invalid, span: error.span },
        None => Token { kind: Kind::End, span: Span::new(text.len(), text.len()) },
    });
    lexed
}

impl Lexed {
    fn fill(&mut self, text: &str, lexicon: &Lexicon) -> Result<(), SyntaxError> {
        let (mut start, mut open_brackets) = (0, 0_usize);
        while let Some(first) = text[start..].chars().next() {
            let Ok((rest, lexeme)) = lexicon.lexeme(&text[start..]) else {
                let span = Span::new(start, start + first.len_utf8());
                let message = format!("Unexpected character {first:?}");
                return Err(SyntaxError { span, message });
            };
            let span = Span::new(start, text.len() - rest.len());
            match lexeme {
                Lexeme::Blank => {}
                Lexeme::LineComment => self.comments.push(Span { start: span.start + 2, ..span }),
                Lexeme::Malformed(why) => return Err(SyntaxError { span, message: why.into() }),
                Lexeme::Token(kind) => {
                    open_brackets = open_brackets.saturating_add_signed(brackets_opened(kind));
                    if open_brackets > MAX_NESTING {
                        return Err(SyntaxError { span, message: limits::too_deep() });
                    }
                    self.tokens.push(Token { kind, span });
                }
            }
            start = span.end as usize;
        }
        Ok(())
    }
}

/// 1 for an opening bracket, -1 for a closing one.
pub fn brackets_opened(kind: Kind) -> isize {
    match kind {
        Kind::LeftParen | Kind::LeftBrace | Kind::LeftBracket => 1,
        Kind::RightParen | Kind::RightBrace | Kind::RightBracket => -1,
        _ => 0,
    }
}

impl Lexicon {
    fn lexeme<'s>(&self, input: &'s str) -> Scan<'s> {
        alt((
            value(Lexeme::Blank, take_while1(char::is_whitespace)),
            value(Lexeme::LineComment, (tag("//"), take_till(|c| c == '\n'))),
            |input| self.block_comment(input),
            |input| self.keyword_word_or_literal(input),
            |input| self.sign(input),
        ))
        .parse(input)
    }

    fn block_comment<'s>(&self, input: &'s str) -> Scan<'s> {
        let (inside, _) = tag("/*")(input)?;
        if !self.has_block_comments {
            return Ok((inside, Lexeme::Malformed("This language has only `//` comments")));
        }
        let closed: Scan<'s> = value(Lexeme::Blank, (take_until("*/"), tag("*/"))).parse(inside);
        closed.or(Ok((inside, Lexeme::Malformed("This comment is never closed: expected `*/`"))))
    }

    fn keyword_word_or_literal<'s>(&self, input: &'s str) -> Scan<'s> {
        let (rest, lexeme) = (self.word_or_literal)(input)?;
        let text = &input[..input.len() - rest.len()];
        let keyword = self.keywords.iter().find(|keyword| keyword.text() == text);
        Ok((rest, keyword.map_or(lexeme, |&keyword| Lexeme::Token(keyword))))
    }

    fn sign<'s>(&self, input: &'s str) -> Scan<'s> {
        let signs = COMMON_SIGNS.iter().chain(self.signs);
        let matching = signs.filter(|sign| input.starts_with(sign.text()));
        let &longest = matching.max_by_key(|sign| sign.text().len()).ok_or(nom::Err::Error(()))?;
        Ok((&input[longest.text().len()..], Lexeme::Token(longest)))
    }
}

/// A token of `kind` wherever `pattern` matches.
pub fn token<'s>(
    kind: Kind,
    pattern: impl Parser<&'s str, Error = ()>,
) -> impl Parser<&'s str, Output = Lexeme, Error = ()> {
    value(Lexeme::Token(kind), pattern)
}

/// An error that says `why` wherever `pattern` matches.
pub fn malformed<'s>(
    why: &'static str,
    pattern: impl Parser<&'s str, Error = ()>,
) -> impl Parser<&'s str, Output = Lexeme, Error = ()> {
    value(Lexeme::Malformed(why), pattern)
}

/// A letter or `_`, then letters, digits or `_`, in any alphabet.
pub fn word(input: &str) -> Scan<'_, &str> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    recognize((first, take_while(|c: char| c.is_alphanumeric() || c == '_'))).parse(input)
}

/// The `e-3` of a number.
pub fn exponent(input: &str) -> Scan<'_, &str> {
    recognize((one_of("eE"), opt(one_of("+-")), digit1)).parse(input)
}

/// Anything between double quotes, with no escapes.
pub fn plain_string(input: &str) -> Scan<'_> {
    alt((
        token(Kind::String, (char('"'), take_till(|c| c == '"'), char('"'))),
        malformed("This string is never closed: expected `\"`", char('"')),
    ))
    .parse(input)
}
