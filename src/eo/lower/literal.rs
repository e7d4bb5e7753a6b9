//! The data that a literal spells.

use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::syntax::Literal;
use crate::source::Release;

/// `None` for the characters and regular expressions of the oldest releases. A number without a point
/// is an integer until linking finds that its release has none.
pub fn datum(kind: Literal, text: &str, store: &mut ByteStore) -> Option<Datum> {
    match kind {
        Literal::Number => {
            let class = if text.contains('.') { Class::Number } else { Class::Integer };
            Some(Datum::number(number(text)?).as_class(class))
        }
        Literal::String if !text.contains(['\\', '\n']) => {
            Some(store.add(text.get(1..text.len() - 1)?.as_bytes(), Class::Text))
        }
        Literal::String => Some(store.add(string(text)?.as_bytes(), Class::Text)),
        Literal::Bytes => {
            let pairs = text.split(|c: char| !c.is_ascii_hexdigit());
            let bytes: Vec<_> = pairs.flat_map(|pair| u8::from_str_radix(pair, 16)).collect();
            Some(store.add(&bytes, Class::Bytes))
        }
        Literal::Character | Literal::Regex => None,
    }
}

fn number(text: &str) -> Option<f64> {
    let digits = text.trim_start_matches(['+', '-']);
    let magnitude = match digits.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok()? as f64,
        None => digits.parse().ok()?,
    };
    Some(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn string(text: &str) -> Option<String> {
    let Some((_, block)) = text.strip_suffix("\"\"\"").and_then(|it| it.split_once('\n')) else {
        return unescaped(text.get(1..text.len() - 1)?);
    };
    let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let mut lines: Vec<_> = block.split('\n').collect();
    let indent = lines.iter().filter(|line| !line.is_empty()).map(|line| margin(line)).min();
    lines.pop_if(|last| last.trim().is_empty());
    let lines: Vec<_> = lines.iter().map(|line| line.get(indent.unwrap_or(0)..)).collect();
    unescaped(&lines.iter().map(|line| line.unwrap_or("")).collect::<Vec<_>>().join("\n"))
}

/// The text of a block in a release that [trims](Release::trims_text_blocks) it. `None` for any other
/// literal.
pub fn trimmed_block(literal: &str, release: Release) -> Option<String> {
    let block = literal.strip_prefix("\"\"\"")?.strip_suffix("\"\"\"")?;
    let margin = block.rsplit('\n').next().filter(|last| last.trim().is_empty())?;
    let without_margin = |line: &str| match release.drops_margins_anywhere() {
        true if !margin.is_empty() => line.replace(margin, ""),
        _ => line.strip_prefix(margin).unwrap_or(line).to_owned(),
    };
    unescaped(&block.trim().split('\n').map(without_margin).collect::<Vec<_>>().join("\n"))
}

/// Escapes are those of Java, so a pair of `\u` may be one character.
fn unescaped(text: &str) -> Option<String> {
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, after) = escaped(escape)?;
        units.push(unit);
        rest = after;
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok()
}

/// What follows a backslash, and the text after it.
fn escaped(text: &str) -> Option<(u16, &str)> {
    let unit = match *text.as_bytes().first()? {
        b'u' => {
            let (digits, rest) = text.trim_start_matches('u').split_at_checked(4)?;
            return Some((u16::from_str_radix(digits, 16).ok()?, rest));
        }
        first @ b'0'..=b'7' => {
            let digits = text.bytes().take(if first <= b'3' { 3 } else { 2 });
            let (digits, rest) =
                text.split_at(digits.take_while(|it| matches!(it, b'0'..=b'7')).count());
            return Some((u16::from_str_radix(digits, 8).ok()?, rest));
        }
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'f' => 12,
        b'r' => b'\r',
        itself @ (b'"' | b'\'' | b'\\') => itself,
        _ => return None,
    };
    Some((unit.into(), &text[1..]))
}

#[cfg(test)]
mod tests {
    use super::{number, string};

    #[test]
    fn escapes_are_decoded() {
        assert_eq!(string(r#""a\t\101\u044f\uD83D\uDE00\\""#).unwrap(), "a\tAя😀\\");
        assert_eq!(string(r#""\q""#), None);
    }

    #[test]
    fn a_text_block_loses_its_margin() {
        assert_eq!(string("\"\"\"\n  one\n\n    two\n  \"\"\"").unwrap(), "one\n\n  two");
    }

    #[test]
    fn numbers_may_be_hexadecimal() {
        assert_eq!([number("-0x1F"), number("+2.5e1")], [Some(-31.0), Some(25.0)]);
    }
}
