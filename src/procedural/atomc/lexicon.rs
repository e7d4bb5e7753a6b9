//! The words and literals of AtomC.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, tag_no_case, take_till, take_until, take_while_m_n};
use nom::character::complete::{anychar, char, digit1, hex_digit1, none_of};
use nom::combinator::{opt, recognize, rest, verify};
use nom::multi::many0_count;

use crate::procedural::syntax::Kind::*;
use crate::procedural::syntax::Token;
use crate::procedural::syntax::lexer::{
    Lexeme, Lexicon, Scan, exponent, malformed, plain_string, token, word,
};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[Int, Char, Double, If, Else, While, Void, Return, Struct],
    signs: &[LeftBracket, RightBracket, Dot, Not, Assign],
    has_block_comments: true,
    word_or_literal,
};

/// The same, where a `\"` may end a string though a later quote could.
pub const WITH_FINAL_BACKSLASHES: Lexicon = Lexicon {
    word_or_literal: |input| alt((string_with_final_backslash, word_or_literal)).parse(input),
    ..LEXICON
};

/// How far past a string its line's quotes are counted. Else a long line would take quadratic time.
const LOOKAHEAD: usize = 500;

/// The specification has neither `for` nor `break`, so a file may define them as names.
pub fn mark_soft_keywords(tokens: &mut [Token], text: &str) {
    for (keyword, follower) in [(For, LeftParen), (Break, Semicolon)] {
        let is_word =
            |token: Token| token.kind == Name && &text[token.span.range()] == keyword.text();
        let is_defined = tokens.array_windows().any(|&[before, word, after]| {
            matches!(before.kind, Int | Char | Double | Void | Name)
                && is_word(word)
                && (keyword == Break || after.kind == LeftParen)
        });
        for at in 1..tokens.len() {
            if !is_defined && tokens[at].kind == follower && is_word(tokens[at - 1]) {
                tokens[at - 1].kind = keyword;
            }
        }
    }
}

fn word_or_literal(input: &str) -> Scan<'_> {
    let fraction = (char('.'), digit1, opt(exponent));
    alt((
        token(Name, verify(word, str::is_ascii)),
        malformed("A name holds only Latin letters, digits and `_`", word),
        token(Integer, (tag_no_case("0x"), hex_digit1)),
        token(Decimal, (digit1, alt((recognize(fraction), exponent)))),
        token(Integer, digit1),
        token(Character, character),
        malformed("Expected one character between `'` and `'`", char('\'')),
        token(String, string_with_escapes),
        plain_string,
        malformed("AtomC has no preprocessor", char('#')),
    ))
    .parse(input)
}

/// The specification has no escapes, so `'\'` is valid too, like the string `"\"`.
fn character(input: &str) -> Scan<'_, &str> {
    let escaped = recognize((char('\''), escape, char('\'')));
    alt((escaped, recognize((char('\''), none_of("'"), char('\''))))).parse(input)
}

/// The first string of `f("C:\", "notes")`: with an escape, the line's last quote has no partner.
fn string_with_final_backslash(input: &str) -> Scan<'_> {
    let (after, literal) = string_with_escapes(input)?;
    let ends_an_operand = |&end: &usize| literal[end..].trim_start().starts_with([',', ')', ';']);
    let end = literal.match_indices("\\\"").map(|(at, _)| at + 2).find(ends_an_operand);
    let end = end.filter(|_| leaves_a_string_open(after)).ok_or(nom::Err::Error(()))?;
    Ok((&input[end..], Lexeme::Token(String)))
}

fn string_with_escapes(input: &str) -> Scan<'_, &str> {
    let on_one_line = many0_count(alt((is_not("\"\\\n"), escape)));
    recognize((char('"'), on_one_line, char('"'))).parse(input)
}

/// Whether the first line of `code` has a quote without a partner.
fn leaves_a_string_open(code: &str) -> bool {
    let Some(line) = first_line(code) else { return false };
    let piece = alt((
        recognize((tag("//"), rest)),
        recognize((tag("/*"), alt((take_until("*/"), rest)))),
        character,
        string_with_escapes,
        recognize((char('"'), take_till(|c| c == '"'), char('"'))),
        recognize(none_of("\"")),
    ));
    many0_count(piece).parse(line).is_ok_and(|(unread, _)| !unread.is_empty())
}

/// `None` if it is longer than [`LOOKAHEAD`].
fn first_line(code: &str) -> Option<&str> {
    let near = &code[..code.floor_char_boundary(LOOKAHEAD)];
    near.split_once('\n').map(|it| it.0).or((near.len() == code.len()).then_some(near))
}

fn escape(input: &str) -> Scan<'_, &str> {
    let octal = take_while_m_n(1, 3, |c: char| c.is_digit(8));
    let code = alt((octal, recognize((char('x'), hex_digit1)), recognize(anychar)));
    recognize((char('\\'), code)).parse(input)
}
