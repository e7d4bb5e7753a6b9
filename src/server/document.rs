//! The text of an open file, exactly as the editor has it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Position, TextDocumentContentChangeEvent as Change, Uri};

/// By their [keys](super::uri::to_key).
pub type Documents = BTreeMap<PathBuf, Arc<Document>>;

/// What the columns of the protocol count.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    /// Each character of `line` with its offset and its column, and then a newline for the end.
    pub fn columns(self, line: &str) -> impl Iterator<Item = (char, usize, u32)> {
        let width = move |it: char| match self {
            Self::Utf8 => it.len_utf8() as u32,
            Self::Utf16 => it.len_utf16() as u32,
        };
        line.char_indices().chain([(line.len(), '\n')]).scan(0, move |next, (offset, it)| {
            Some((it, offset, std::mem::replace(next, *next + width(it))))
        })
    }
}

#[derive(Clone)]
pub struct Document {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    pub is_ascii: bool,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(uri: Uri, version: i32, text: String) -> Self {
        let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
        let ends = ends.filter(|&at| !text[at..].starts_with("\r\n"));
        let line_starts = std::iter::once(0).chain(ends.map(|at| at + 1)).collect();
        Self { uri, version, is_ascii: text.is_ascii(), text, line_starts }
    }

    pub fn changed(&self, version: i32, changes: Vec<Change>, encoding: Encoding) -> Self {
        changes.into_iter().fold(Self { version, ..self.clone() }, |mut document, change| {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    [part.range.start, part.range.end]
                        .into_iter()
                        .for_each(|it| document.split_pair(it, encoding));
                    let start = document.offset(part.range.start, encoding);
                    let end = document.offset(part.range.end, encoding).max(start);
                    document.text.replace_range(start..end, &part.text);
                }
            }
            Self::new(document.uri, version, document.text)
        })
    }

    /// Makes two characters of one whose UTF-16 pair `position` divides, as the editor has done.
    fn split_pair(&mut self, position: Position, encoding: Encoding) {
        let end = self.offset(position, encoding);
        let line = self.line(position.line).filter(|_| matches!(encoding, Encoding::Utf16));
        let is_divided = |(it, _, column): (char, _, u32)| {
            it.len_utf16() == 2 && column + 1 == position.character
        };
        if line.is_some_and(|line| encoding.columns(line).any(is_divided)) {
            self.text.replace_range(end - char::MAX.len_utf8()..end, "\u{fffd}\u{fffd}");
            *self = Self::new(self.uri.clone(), self.version, std::mem::take(&mut self.text));
        }
    }

    /// The line with this index, without its end.
    pub fn line(&self, index: u32) -> Option<&str> {
        let start = *self.line_starts.get(index as usize)?;
        let end = self.line_starts.get(index as usize + 1).map_or(self.text.len(), |&next| next);
        Some(self.text[start..end].trim_end_matches(['\r', '\n']))
    }

    /// How its first line ends.
    pub fn newline(&self) -> &str {
        let first = self.line(0).map_or(0, str::len);
        self.line_starts.get(1).map_or("\n", |&second| &self.text[first..second])
    }

    /// A position past the end of its line or of the text stands for that end.
    fn offset(&self, position: Position, encoding: Encoding) -> usize {
        let Some(line) = self.line(position.line) else { return self.text.len() };
        let found = encoding.columns(line).find(|&(.., column)| column >= position.character);
        self.line_starts[position.line as usize] + found.map_or(line.len(), |(_, offset, _)| offset)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{Document, Encoding};

    fn changed(text: &str, encoding: Encoding, edits: &[([u32; 4], &str)]) -> String {
        let position = |line, character| json!({"line": line, "character": character});
        let change = |&([a, b, c, d], text): &([u32; 4], &str)| {
            let range = json!({"start": position(a, b), "end": position(c, d)});
            serde_json::from_value(json!({"range": range, "text": text})).unwrap()
        };
        let document = Document::new("file:///a.eo".into(), 1, text.into());
        document.changed(2, edits.iter().map(change).collect(), encoding).text
    }

    #[test]
    fn each_change_applies_to_the_result_of_the_one_before() {
        let edits = [([1, 0, 2, 0], "x\ny"), ([2, 1, 2, 2], "!")];
        assert_eq!(changed("a\r\nb\rc\n", Encoding::Utf16, &edits), "a\r\nx\ny!\n");
    }

    #[test]
    fn columns_count_the_agreed_units() {
        assert_eq!(changed("😀ab", Encoding::Utf16, &[([0, 2, 0, 3], "")]), "😀b");
        assert_eq!(changed("😀ab", Encoding::Utf8, &[([0, 4, 0, 5], "")]), "😀b");
    }

    #[test]
    fn half_of_a_pair_keeps_its_column() {
        let edits = [([0, 0, 0, 1], ""), ([0, 1, 0, 2], "!")];
        assert_eq!(changed("😀ab", Encoding::Utf16, &edits), "\u{fffd}!b");
    }

    #[test]
    fn a_range_that_fits_no_text_is_clamped() {
        assert_eq!(changed("a\r\nb", Encoding::Utf16, &[([0, 9, 9, 9], "!")]), "a!");
        assert_eq!(changed("😀b", Encoding::Utf8, &[([0, 1, 0, 0], "!")]), "😀!b");
    }
}
