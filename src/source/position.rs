//! Places in source text.

use std::ops::Range;

use super::FileId;

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    pub fn cover(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub span: Span,
}

/// A line and a column. Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Turns offsets into positions, in time that does not grow with a line's length.
#[derive(Clone, Debug)]
pub(super) struct LineIndex {
    line_starts: Vec<u32>,
    /// The number of characters before each [`BLOCK`] of bytes. Empty for ASCII text.
    characters_before: Vec<u32>,
}

const BLOCK: usize = 256;

impl LineIndex {
    pub(super) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let breaks = memchr::memchr_iter(b'\n', bytes).map(|at| at as u32 + 1);
        let mut characters_before = Vec::new();
        if !text.is_ascii() {
            let mut count = 0;
            characters_before.push(count);
            for block in bytes.chunks(BLOCK) {
                count += characters_in(block);
                characters_before.push(count);
            }
        }
        let mut line_starts = Vec::with_capacity(1 + memchr::memchr_iter(b'\n', bytes).count());
        line_starts.extend(std::iter::once(0).chain(breaks));
        Self { line_starts, characters_before }
    }

    pub(super) fn position(&self, text: &str, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = |offset: u32| {
            let block = offset as usize / BLOCK;
            self.characters_before.get(block).map_or(offset, |count| {
                count + characters_in(&text.as_bytes()[block * BLOCK..offset as usize])
            })
        };
        let column = before(offset) - before(self.line_starts[line - 1]) + 1;
        Position { line: line as u32, column }
    }

    pub(super) fn line(&self, text: &str, number: u32) -> Option<Span> {
        let start = *self.line_starts.get((number as usize).checked_sub(1)?)?;
        let next = self.line_starts.get(number as usize);
        Some(Span { start, end: next.map_or(text.len() as u32, |next| next - 1) })
    }
}

fn characters_in(bytes: &[u8]) -> u32 {
    let continues_a_character = |byte: u8| byte & 0xC0 == 0x80;
    bytes.iter().filter(|&&byte| !continues_a_character(byte)).count() as u32
}

#[cfg(test)]
mod tests {
    use super::{LineIndex, Position};

    #[test]
    fn columns_count_characters() {
        let text = format!("a\n{}x\n", "я".repeat(300));
        let index = LineIndex::new(&text);
        assert_eq!(index.position(&text, 0), Position { line: 1, column: 1 });
        assert_eq!(index.position(&text, 602), Position { line: 2, column: 301 });
        assert_eq!(index.position(&text, 604), Position { line: 3, column: 1 });
    }
}
