//! What the syntax tree leaves in the text: where a name is given, and comments.

use crate::eo::lower::is_name;
use crate::source::Span;

/// How far past its value a name is looked for. It keeps a long line linear.
const LONGEST_SUFFIX: usize = 256;

/// Where `> name` names the expression at `value`.
pub fn naming(text: &str, value: Span, name: &str) -> Option<Span> {
    let end = text.len().min(value.end as usize + LONGEST_SUFFIX);
    let mut bytes = (value.start as usize..end).map(|at| (at, text.as_bytes()[at]));
    let (mut depth, mut is_quoted) = (0, false);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\n' if at >= value.end as usize => break,
            b'\\' if is_quoted => _ = bytes.next(),
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'>' if depth <= 0 => {
                let start = text.len() - text[at + 1..].trim_start_matches([' ', '\t']).len();
                if let Some(span) = leading(text, Span::new(start, text.len()), name) {
                    return Some(span);
                }
            }
            _ => {}
        }
    }
    None
}

/// Where `name` stands, if `span` starts with it and not with a longer name.
pub fn leading(text: &str, span: Span, name: &str) -> Option<Span> {
    let rest = text[span.range()].strip_prefix(name)?;
    let next = rest.chars().next().map_or(0, char::len_utf8);
    let is_whole = next == 0 || !is_name(&text[span.start as usize..][..name.len() + next]);
    is_whole.then_some(Span { end: span.start + name.len() as u32, ..span })
}

/// The comment lines directly above `offset`, if only indentation stands before it on its line.
pub fn comment_above(text: &str, offset: u32) -> Vec<&str> {
    let mut lines = text[..offset as usize].rsplit('\n');
    if lines.next().is_some_and(|before| !before.trim().is_empty()) {
        return Vec::new();
    }
    let mut comment = leading_comment(lines);
    comment.reverse();
    comment
}

pub fn top_comment(text: &str) -> Vec<&str> {
    leading_comment(text.lines())
}

fn leading_comment<'t>(lines: impl Iterator<Item = &'t str>) -> Vec<&'t str> {
    lines.map(str::trim).take_while(|line| line.starts_with('#')).collect()
}
