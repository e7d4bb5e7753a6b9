//! The nom parsers of EO's smallest pieces. Their input is the whole rest of the file.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while_m_n};
use nom::character::complete::{anychar, char, digit1, hex_digit1, one_of, space0};
use nom::combinator::{eof, not, opt, peek, recognize, value, verify};
use nom::multi::{many0_count, many1_count};
use nom::sequence::{preceded, terminated};
use nom::{Err, Parser};

use super::tree::Literal;

pub type Token<'s, T = &'s str> = nom::IResult<&'s str, T, ()>;

const NO_MATCH: Err<()> = Err::Error(());

/// Whether each byte ends a name. EO lets a name hold any other character.
const ENDS_NAME: [bool; 256] = {
    let punctuation = b",.|':;!?[]{}()\x7F";
    let mut table = [false; 256];
    let mut index = 0;
    while index <= b' ' as usize {
        table[index] = true;
        table[punctuation[index % punctuation.len()] as usize] = true;
        index += 1;
    }
    table
};

/// A name that starts with a letter.
#[inline]
pub fn name(input: &str) -> Token<'_> {
    let starts_a_name = match input.as_bytes().first() {
        Some(first) if first.is_ascii() => first.is_ascii_alphabetic() || *first == b'_',
        _ => input.starts_with(char::is_alphabetic),
    };
    if !starts_a_name {
        return Err(NO_MATCH);
    }
    let length = input.bytes().position(|byte| ENDS_NAME[byte as usize]).unwrap_or(input.len());
    Ok(split(input, length))
}

pub fn is_name(word: &str) -> bool {
    matches!(name(word), Ok(("", _)))
}

/// What may follow a dot: a name, a sign for a special attribute, or a position such as `~2`.
#[inline(always)]
pub fn selector(input: &str) -> Token<'_> {
    match input.as_bytes().first() {
        Some(b'@' | b'^' | b'&' | b'<' | b'$') => Ok(split(input, 1)),
        Some(b'~') => recognize((char('~'), digit1)).parse(input),
        _ => name(input),
    }
}

/// What may start an expression as a name does.
#[inline]
pub fn reference(input: &str) -> Token<'_> {
    if input.starts_with(['*', '%']) { Ok(split(input, 1)) } else { selector(input) }
}

/// What follows the first `length` bytes, and those bytes.
#[inline]
fn split(input: &str, length: usize) -> (&str, &str) {
    let (token, rest) = input.split_at(length);
    (rest, token)
}

/// What follows the colon of `argument:label`.
pub fn label(input: &str) -> Token<'_> {
    alt((selector, digit1)).parse(input)
}

/// The start of what may follow `[…]` on its line: a parenthesis or a dotted path.
pub fn formation_tail(input: &str) -> Token<'_> {
    preceded(space0, alt((tag("("), terminated(reference, char('.'))))).parse(input)
}

/// `|1.2.3`, which asks for one version of an object.
pub fn version(input: &str) -> Token<'_> {
    recognize((char('|'), digit1, many0_count((char('.'), digit1)))).parse(input)
}

/// `*` or `*2` as the only argument on its line: the lines below, less that many, form a tuple.
pub fn compact_tuple(input: &str) -> Token<'_, usize> {
    let count = opt(digit1.map_res(str::parse)).map(Option::unwrap_or_default);
    terminated(preceded(char('*'), count), peek((space0, alt((arrow, line_end))))).parse(input)
}

/// An arrow that gives a name.
#[inline]
pub fn arrow(input: &str) -> Token<'_> {
    match input.as_bytes() {
        [b'>' | b'+' | b'-', b'>', ..] => Ok(split(input, 2)),
        [b'>', ..] => Ok(split(input, 1)),
        [b'+', b'+', b'>', ..] | [b'-', b'-', b'>', ..] => Ok(split(input, 3)),
        _ => Err(NO_MATCH),
    }
}

/// What marks an atom or gives the type of a void attribute: `?`, `/int`, `/{a b}`.
pub fn signature(input: &str) -> Token<'_> {
    let list = recognize((char('{'), take_till(|c| c == '}' || c == '\n'), char('}')));
    let path = recognize((name, many0_count((char('.'), name)), opt(char('?'))));
    alt((tag("?'"), tag("?"), preceded(char('/'), alt((tag("?"), list, path))))).parse(input)
}

fn line_end(input: &str) -> Token<'_> {
    peek(alt((tag("\n"), tag("#"), eof))).parse(input)
}

pub fn rest_of_line(input: &str) -> Token<'_> {
    let length = memchr::memchr(b'\n', input.as_bytes()).unwrap_or(input.len());
    Ok((&input[length..], &input[..length]))
}

#[inline]
pub fn literal(input: &str) -> Token<'_, Literal> {
    let bytes = input.as_bytes();
    if bytes.first().is_some_and(u8::is_ascii_lowercase) {
        return Err(NO_MATCH);
    }
    // Most numbers are digits alone.
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if digits > 0 && matches!(bytes.get(digits), Some(b' ' | b')' | b'\n')) {
        return Ok((&input[digits..], Literal::Number));
    }
    any_literal(input)
}

fn any_literal(input: &str) -> Token<'_, Literal> {
    match input.as_bytes().first() {
        Some(b'"') if opens_text_block(input) => value(Literal::String, text_block).parse(input),
        Some(b'"') => value(Literal::String, quoted).parse(input),
        Some(b'\'') => value(Literal::Character, quoted).parse(input),
        Some(b'/') => value(Literal::Regex, regex).parse(input),
        Some(b'0'..=b'9' | b'A'..=b'F' | b'+' | b'-') => {
            alt((value(Literal::Bytes, word(bytes)), value(Literal::Number, word(number))))
                .parse(input)
        }
        _ => Err(NO_MATCH),
    }
}

/// `token`, where it is not merely the start of a longer word.
fn word<'s>(token: fn(&'s str) -> Token<'s>) -> impl Parser<&'s str, Output = &'s str, Error = ()> {
    let continues = |next: &char| !next.is_ascii() || !ENDS_NAME[*next as usize] && *next != '>';
    terminated(token, not(verify(anychar, continues)))
}

fn number(input: &str) -> Token<'_> {
    let sign = || opt(one_of("+-"));
    let fraction = opt((char('.'), digit1));
    let exponent = opt((one_of("eE"), sign(), digit1));
    let magnitude =
        alt((recognize((tag("0x"), hex_digit1)), recognize((digit1, fraction, exponent))));
    recognize((sign(), magnitude)).parse(input)
}

fn bytes(input: &str) -> Token<'_> {
    let byte = || take_while_m_n(2, 2, |c| matches!(c, '0'..='9' | 'A'..='F'));
    let row = || (byte(), many1_count((char('-'), byte())));
    let last_byte = recognize((byte(), peek((space0, alt((arrow, line_end))))));
    let next_row = (char('-'), space0, char('\n'), space0, alt((recognize(row()), last_byte)));
    let rows = recognize((row(), many0_count(next_row), opt(char('-'))));
    alt((tag("--"), rows, recognize((byte(), char('-'))))).parse(input)
}

/// From the quote at the start to the next one on that line which no backslash escapes.
fn quoted(input: &str) -> Token<'_> {
    let bytes = input.as_bytes();
    let mut length = 1;
    loop {
        length += memchr::memchr3(bytes[0], b'\\', b'\n', &bytes[length..]).ok_or(NO_MATCH)?;
        match bytes[length..] {
            [b'\\', escaped, ..] if escaped != b'\n' => length += 2,
            [b'\\' | b'\n', ..] => return Err(NO_MATCH),
            _ => return Ok(split(input, length + 1)),
        }
    }
}

/// `/pattern/flags`. The pattern runs to the last slash on the line.
fn regex(input: &str) -> Token<'_> {
    let (_, line) = rest_of_line(input)?;
    let end = line.rfind('/').filter(|&end| end > 1).ok_or(NO_MATCH)?;
    take_while(|flag: char| flag.is_ascii_lowercase()).parse(&input[end + 1..])
}

const TEXT_MARK: &str = "\"\"\"";

pub fn opens_text_block(input: &str) -> bool {
    input
        .strip_prefix(TEXT_MARK)
        .is_some_and(|it| it.trim_start_matches([' ', '\t']).starts_with('\n'))
}

/// Older releases close a text block anywhere, and newer ones allow the mark inside it. So a mark
/// closes the block only if what follows it could follow a literal.
fn text_block(input: &str) -> Token<'_> {
    let closing = || {
        let follower = alt((preceded(space0, alt((arrow, line_end))), recognize(one_of(".:)"))));
        terminated(tag(TEXT_MARK), peek(follower))
    };
    let character = alt((preceded(char('\\'), anychar), preceded(not(closing()), anychar)));
    recognize((tag(TEXT_MARK), many0_count(character), closing())).parse(input)
}
