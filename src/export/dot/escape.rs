//! Users' text in DOT's three kinds of strings. dot-writer escapes nothing.

use crate::base::printable::printable;

/// A node's name, with its quotes.
pub fn quoted(id: &str) -> String {
    format!("\"{}\"", replaced(id, &[("\"", "\\\"")]))
}

/// For a label or tooltip in quotes, where Graphviz reads both `\n` and `&amp;`.
pub fn text(text: &str) -> String {
    replaced(text, &[("\"", "\\\""), ("&", "&amp;")])
}

/// For a label in angle brackets.
pub fn html(text: &str) -> String {
    replaced(text, &[("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")])
}

fn replaced(text: &str, escapes: &[(&str, &str)]) -> String {
    let text = printable(text).replace('\\', r"\\");
    escapes.iter().fold(text, |text, (raw, code)| text.replace(raw, code))
}
