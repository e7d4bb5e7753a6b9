//! A few neighbouring lines of a file, made safe and short enough to print.

use std::ops::Range;

use crate::base::printable::{is_control, printable};
use crate::source::{Position, SourceFile, Span};

/// A line with more bytes than this is cut down to the parts around its marks.
const LONGEST_LINE: usize = 240;
const LONGEST_MARK: usize = 120;
const AROUND_A_MARK: usize = 40;

/// A span to underline, which lies on one line, and what to say about it.
pub struct Mark {
    pub span: Span,
    pub line: u32,
    pub remarks: Vec<String>,
}

#[derive(Debug)]
pub struct Excerpt {
    pub file_name: String,
    /// The place that the excerpt's heading names.
    pub heading: Position,
    pub first_line: u32,
    pub text: String,
    /// The marks, as ranges of `text`.
    pub underlines: Vec<(Range<usize>, Option<String>)>,
}

impl Excerpt {
    /// Quotes the lines of the sorted `marks`, those between them, and the one above.
    pub fn new(file: &SourceFile, marks: &[Mark], heading: Position) -> Self {
        let (first, last) =
            marks.first().zip(marks.last()).map_or((1, 0), |(a, b)| (a.line, b.line));
        let shows_something = |line: Span| !head(file, line).trim().is_empty();
        let above = file.line(first - 1).is_some_and(shows_something);
        let mut excerpt = Self {
            file_name: printable(&file.name()).into_owned(),
            heading,
            first_line: first - u32::from(above),
            text: String::new(),
            underlines: Vec::new(),
        };
        for number in excerpt.first_line..=last {
            let marks: Vec<_> = marks.iter().filter(|mark| mark.line == number).collect();
            excerpt.push_line(file, file.line(number).unwrap_or_default(), &marks);
        }
        excerpt
    }

    fn push_line(&mut self, file: &SourceFile, line: Span, marks: &[&Mark]) {
        // Where in `self.text` each quoted character of the file went.
        let mut offsets = Vec::new();
        let mut quoted_to = line.range().start;
        for part in parts_to_quote(file, line, marks) {
            if part.start > quoted_to {
                self.text.push('…');
            }
            let start = part.start.max(quoted_to);
            quoted_to = part.end.max(quoted_to);
            for (at, character) in file.text[start..quoted_to].char_indices() {
                offsets.push((start + at, self.text.len()));
                self.push_character(character);
            }
        }
        if quoted_to < line.range().end {
            self.text.push('…');
        }
        let end = self.text.len();
        let moved = |offset: u32| {
            let next = offsets.partition_point(|&(from, _)| from < offset as usize);
            offsets.get(next).map_or(end, |&(_, to)| to)
        };
        for Mark { span, remarks, .. } in marks {
            let remark = (!remarks.is_empty()).then(|| remarks.join("\n"));
            self.underlines.push((moved(span.start)..moved(span.end), remark));
        }
        // The space is for a mark at the end of the line to stand under.
        self.text.push_str(" \n");
    }

    fn push_character(&mut self, character: char) {
        if is_control(character) && character != '\t' {
            self.text.extend(character.escape_default());
        } else {
            self.text.push(character);
        }
    }
}

/// Ranges of the file's text, sorted by their starts.
fn parts_to_quote(file: &SourceFile, line: Span, marks: &[&Mark]) -> Vec<Range<usize>> {
    let Range { start, end } = line.range();
    if marks.is_empty() || end - start <= LONGEST_LINE {
        return Vec::from_iter(Some(start..start + head(file, line).len()));
    }
    let boundary = |offset: usize| file.text.floor_char_boundary(offset.clamp(start, end));
    let around = |mark: &&Mark| {
        let Range { start, end } = mark.span.range();
        boundary(start.saturating_sub(AROUND_A_MARK))
            ..boundary(end.min(start + LONGEST_MARK) + AROUND_A_MARK)
    };
    marks.iter().map(around).collect()
}

fn head(file: &SourceFile, line: Span) -> &str {
    let text = &file.text[line.range()];
    &text[..text.floor_char_boundary(LONGEST_LINE)]
}
