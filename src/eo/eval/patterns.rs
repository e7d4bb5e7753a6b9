//! Regular expressions and `sscanf`, as far as Java's engine and `regex_lite` agree.

use regex_lite::Regex;

use super::functions::{Computed, Fault};
use crate::eo::data::{ByteStore, Class, Datum};
use crate::source::Release;

pub struct Match {
    /// In characters.
    pub start: usize,
    pub end: usize,
    /// The whole match comes first.
    pub groups: Vec<String>,
}

/// Reads `/pattern/flags`. `None` if it lacks a slash. Any other error may be a feature of Java's.
pub fn compiled(expression: &str) -> Computed<Option<Regex>> {
    let Some((pattern, flags)) = expression.strip_prefix('/').and_then(|it| it.rsplit_once('/'))
    else {
        return Ok(None);
    };
    // In Java these quantifiers are possessive, and here they would repeat a repetition.
    let is_possessive = ["++", "*+", "?+", "}+"].iter().any(|it| pattern.contains(it));
    if is_possessive || !flags.chars().all(|flag| "ims".contains(flag)) {
        return Err(Fault::Undecided);
    }
    let flags = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    let pattern = flags + &pattern.replace(r"(?![\s\S])", r"\z");
    Regex::new(&pattern).map(Some).or(Err(Fault::Undecided))
}

/// The first match at or after the character `from`.
pub fn find(regex: &Regex, text: &str, from: usize) -> Computed<Option<Match>> {
    // Java counts UTF-16 units, knows more line ends, and lets `$` match before the last one.
    let differs =
        |it: char| it.len_utf16() > 1 || matches!(it, '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let has_word_boundary = regex.as_str().contains(r"\b") && !text.is_ascii();
    if text.contains(differs)
        || has_word_boundary
        || text.ends_with('\n') && regex.as_str().contains('$')
    {
        return Err(Fault::Undecided);
    }
    let mut offsets = text.char_indices().map(|it| it.0).chain([text.len()]);
    let offset =
        offsets.nth(from).ok_or(Fault::Invalid("The match starts past the end of the text"))?;
    Ok(regex.captures_at(text, offset).and_then(|groups| {
        let whole = groups.get(0)?;
        let [start, end] = [whole.start(), whole.end()].map(|at| text[..at].chars().count());
        let groups = groups.iter().map(|it| it.map_or("", |it| it.as_str()).to_owned()).collect();
        Some(Match { start, end, groups })
    }))
}

/// The values that `format` finds in `text`. None if it does not match.
pub fn scan(
    format: &str,
    text: &str,
    release: Release,
    store: &mut ByteStore,
) -> Computed<Vec<Datum>> {
    let (mut pattern, mut kinds, mut characters) = (String::new(), Vec::new(), format.chars());
    while let Some(character) = characters.next() {
        let kind = if character == '%' { characters.next() } else { None };
        match kind {
            Some('d') if release.scans_signs() => pattern.push_str(r"([+-]?\d+)"),
            Some('d') => pattern.push_str(r"(\d+)"),
            Some('f') => pattern.push_str(r"([+-]?\d+(?:\.\d+)?)"),
            Some('s') => pattern.push_str(r"(\S+)"),
            Some('%') | None => pattern.push_str(&regex_lite::escape(&character.to_string())),
            Some(_) => return Err(Fault::Invalid("The format has an unknown conversion")),
        }
        kinds.extend(kind.filter(|&it| it != '%'));
    }
    let regex = Regex::new(&pattern).or(Err(Fault::Undecided))?;
    let groups = find(&regex, text, 0)?.into_iter().flat_map(|found| found.groups).skip(1);
    let value = |(kind, group): (char, String)| match kind {
        's' => Some(store.add(group.as_bytes(), Class::Text)),
        'd' => group.parse::<i64>().ok().map(|it| Datum::number(it as f64)),
        _ => group.parse().ok().map(Datum::number),
    };
    let values: Option<_> = kinds.into_iter().zip(groups).map(value).collect();
    values.ok_or(Fault::Invalid("The number is too long"))
}
