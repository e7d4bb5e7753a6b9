//! Between offsets in a source file and the protocol's positions.
//!
//! Decoding drops byte-order marks and replaces no-break spaces, but keeps lines and all other
//! characters. So a column is found by counting characters in the editor's own line.

use lsp_types::{Location, Position, Range, Uri};

use super::document::{Document, Encoding};
use super::uri;
use crate::source::{SourceFile, Span};

/// A source file as the editor sees it.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub source: &'a SourceFile,
    /// `None` unless it is open.
    pub document: Option<&'a Document>,
    pub encoding: Encoding,
}

impl File<'_> {
    pub fn uri(self) -> Uri {
        self.document.map_or_else(|| uri::of_path(&self.source.path), |it| it.uri.clone())
    }

    pub fn location(self, span: Span) -> Location {
        Location { uri: self.uri(), range: self.range(span) }
    }

    pub fn range(self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    fn position(self, offset: u32) -> Position {
        let position = self.source.position(offset);
        let (line, characters) = (position.line - 1, position.column - 1);
        let span = self.source.line(position.line).unwrap_or_default();
        if characters == offset - span.start && self.document.is_none_or(|it| it.is_ascii) {
            return Position { line, character: characters };
        }
        let character = self.columns(line, span).nth(characters as usize).unwrap_or(characters);
        Position { line, character }
    }

    /// `None` below the last line.
    pub fn offset(self, Position { line, character }: Position) -> Option<u32> {
        let span = self.source.line(line.checked_add(1)?)?;
        let characters = self.columns(line, span).take_while(|&column| column < character).count();
        let mut offsets = self.source.text[span.range()].char_indices();
        Some(offsets.nth(characters).map_or(span.end, |(at, _)| span.start + at as u32))
    }

    /// The column of each character in `span`, which is that `line`, and of its end.
    fn columns(self, line: u32, span: Span) -> impl Iterator<Item = u32> {
        let typed = self.document.and_then(|document| document.line(line));
        let all = self.encoding.columns(typed.unwrap_or(&self.source.text[span.range()]));
        all.filter(|&(character, ..)| character != '\u{feff}').map(|(.., column)| column)
    }
}
