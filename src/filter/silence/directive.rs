//! What a silencing comment or meta says.

use std::ops::RangeInclusive;

use crate::base::spelling::closest;
use crate::diagnostic::Rule;

/// What a comment to Odin starts with.
pub const MARK: &str = "odin:";

#[derive(Debug, PartialEq, Eq)]
pub struct Directive<'a> {
    pub extent: Extent<'a>,
    /// As they are written, so not all need exist.
    pub rules: Vec<&'a str>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Extent<'a> {
    /// What stands below the comment.
    Next,
    File,
    /// The object with this dotted path, or the function with this name in reports.
    Object(&'a str),
}

/// `None` for an ordinary comment, and a sentence for one that is meant for Odin but is faulty.
pub fn comment(text: &str) -> Option<Result<Directive<'_>, String>> {
    let rest = text.trim_start_matches(['#', '/']).trim_start().strip_prefix(MARK)?;
    let (verb, rest) = word(rest);
    let (rules, rest) = rule_names(rest);
    let extent = match (verb, word(rest)) {
        ("ignore", _) => Extent::Next,
        ("ignore-file", ("in", path)) => Extent::Object(name(path)),
        ("ignore-file", _) => Extent::File,
        _ => {
            let meant = closest(verb, ["ignore", "ignore-file"])?;
            return Some(Err(format!("Odin does not know \"{verb}\". Did you mean \"{meant}\"?")));
        }
    };
    if rules.is_empty() {
        return Some(Err(format!("Name the rule to silence: `{MARK} {verb} RULE`.")));
    }
    Some(Ok(Directive { extent, rules }))
}

/// One word of an `+unlint` meta: `RULE`, `RULE:LINE` or `RULE:FIRST-LAST`.
pub struct Unlinted<'a> {
    pub name: &'a str,
    pub rules: &'static [Rule],
    pub lines: RangeInclusive<u32>,
}

/// The words of `meta` that name Odin's rules. The others are another linter's.
pub fn unlinted(meta: &str) -> impl Iterator<Item = Unlinted<'_>> {
    meta.split([' ', '\t', ',']).filter_map(|word| {
        let (name, lines) = match word.split_once(':') {
            Some((name, lines)) => (name, line_range(lines)?),
            None => (word, 1..=u32::MAX),
        };
        let (_, rules) = Rule::names().find(|&(known, _)| known == name)?;
        Some(Unlinted { name, rules, lines })
    })
}

fn line_range(text: &str) -> Option<RangeInclusive<u32>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(first.parse().ok()?..=last.parse().ok()?)
}

/// The list ends at the first word that follows no comma and is no rule, so a reason may come next.
fn rule_names(mut text: &str) -> (Vec<&str>, &str) {
    let mut names = Vec::new();
    loop {
        let after_comma = text.trim_start().strip_prefix(',');
        let (name, rest) = word(after_comma.unwrap_or(text));
        let is_listed = names.is_empty() || after_comma.is_some();
        if name.is_empty() || !is_listed && Rule::named(name).is_err() {
            return (names, text);
        }
        names.push(name);
        text = rest;
    }
}

/// A word, or a signature such as `f(num, num)`.
fn name(text: &str) -> &str {
    let (text, first) = (text.trim_start(), word(text).0);
    text.find(')').filter(|_| first.contains('(')).map_or(first, |end| &text[..=end])
}

/// The first word without the mark that may end a sentence, and what follows it.
fn word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let end = text.find(|it: char| it.is_whitespace() || it == ',').unwrap_or(text.len());
    (text[..end].trim_end_matches(['.', ':', ';']), &text[end..])
}

#[cfg(test)]
mod tests {
    use super::{Directive, Extent, comment, unlinted};
    use crate::diagnostic::Rule;

    #[track_caller]
    fn check(text: &str, extent: Extent, rules: &[&str]) {
        assert_eq!(comment(text), Some(Ok(Directive { extent, rules: rules.to_vec() })));
    }

    #[test]
    fn a_reason_or_a_full_stop_may_follow_the_rules() {
        check(" odin: ignore recursion.", Extent::Next, &["recursion"]);
        check("odin:ignore a,b , c -- it is, sadly, so", Extent::Next, &["a", "b", "c"]);
        check("odin: ignore-file a recursion: old code", Extent::File, &["a", "recursion"]);
        check("odin: ignore-file a in shop.cart.", Extent::Object("shop.cart"), &["a"]);
    }

    #[test]
    fn only_near_misses_are_faults() {
        assert_eq!(comment(" odin: the analyzer that we use"), None);
        assert_eq!(comment(" see odin: ignore recursion"), None);
        assert!(comment(" odin: ignroe recursion").unwrap().unwrap_err().contains("\"ignore\""));
        assert!(comment(" odin: ignore").unwrap().is_err());
    }

    #[test]
    fn a_meta_may_name_lines() {
        let words = unlinted("recursion:3 unsorted-metas,recursion:3-9");
        let read: Vec<_> = words.map(|word| (word.rules[0], word.lines)).collect();
        assert_eq!(read, [(Rule::Recursion, 3..=3), (Rule::Recursion, 3..=9)]);
    }
}
