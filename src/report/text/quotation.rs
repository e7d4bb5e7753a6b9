//! All the source that one finding quotes.
//!
//! miette takes one source for a report, and scans it from its start for each span. So it gets
//! small excerpts, of any number of files, laid end to end.

use std::collections::BTreeMap;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::excerpt::{Excerpt, Mark};
use crate::source::{FileId, Location, Sources};

/// Marks that are at most this many lines apart share an excerpt.
const NEAR: u32 = 5;

/// Excerpts, each with its offset in the one source that miette sees.
#[derive(Debug)]
pub struct Quotation(Vec<(usize, Excerpt)>);

impl Quotation {
    /// The excerpt with `primary` comes first, and the others in the order of their first remarks.
    pub fn new(primary: Location, remarks: Vec<(Location, String)>, sources: &Sources) -> Self {
        let order: Vec<_> = [primary].into_iter().chain(remarks.iter().map(|it| it.0)).collect();
        let mut excerpts = Vec::new();
        for (id, marks) in marks_by_file(primary, remarks, sources) {
            let file = &sources[id];
            for group in marks.chunk_by(|above, below| below.line - above.line <= NEAR) {
                let is_quoted = |location: &Location| {
                    location.file == id
                        && group.iter().any(|it| it.span.start == location.span.start)
                };
                if let Some(rank) = order.iter().position(is_quoted) {
                    let heading = file.position(order[rank].span.start);
                    excerpts.push((rank, Excerpt::new(file, group, heading)));
                }
            }
        }
        excerpts.sort_by_key(|&(rank, _)| rank);
        let laid_out = excerpts.into_iter().scan(0, |next, (_, excerpt)| {
            let offset = *next;
            *next += excerpt.text.len() + 1;
            Some((offset, excerpt))
        });
        Self(laid_out.collect())
    }

    pub fn labels(&self) -> impl Iterator<Item = LabeledSpan> {
        self.0.iter().flat_map(|(offset, excerpt)| {
            excerpt.underlines.iter().map(move |(range, remark)| {
                LabeledSpan::new(remark.clone(), offset + range.start, range.len().max(1))
            })
        })
    }
}

/// Remarks on spans that start at one place become one mark, as miette cannot stack underlines.
fn marks_by_file(
    primary: Location,
    remarks: Vec<(Location, String)>,
    sources: &Sources,
) -> BTreeMap<FileId, Vec<Mark>> {
    let remarks = remarks.into_iter().map(|(location, remark)| (location, Some(remark)));
    let mut remarks: Vec<_> = remarks.chain([(primary, None)]).collect();
    remarks.retain(|(location, _)| sources[location.file].unreadable.is_none());
    remarks.sort_by_key(|(location, _)| location.span.start);
    let mut by_file = BTreeMap::<_, Vec<Mark>>::new();
    for (location, remark) in remarks {
        let file = &sources[location.file];
        let span = file.first_line_of(location.span);
        let marks = by_file.entry(location.file).or_default();
        match marks.last_mut() {
            Some(last) if last.span.start == span.start => {
                last.remarks.extend(remark);
                continue;
            }
            Some(last) => last.span.end = last.span.end.min(span.start),
            None => {}
        }
        marks.push(Mark {
            span,
            line: file.position(span.start).line,
            remarks: Vec::from_iter(remark),
        });
    }
    by_file
}

impl SourceCode for Quotation {
    /// Refusing a span that crosses excerpts is what keeps miette from joining them.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds_it = |(offset, excerpt): &&(usize, Excerpt)| {
            *offset <= span.offset() && span.offset() + span.len() <= offset + excerpt.text.len()
        };
        let (offset, excerpt) = self.0.iter().find(holds_it).ok_or(MietteError::OutOfBounds)?;
        // miette asks without context when it wants the place for the heading.
        let (line, column) = match lines_before {
            0 => (excerpt.heading.line, excerpt.heading.column),
            _ => (excerpt.first_line, 1),
        };
        Ok(Box::new(MietteSpanContents::new_named(
            excerpt.file_name.clone(),
            excerpt.text.as_bytes(),
            (*offset, excerpt.text.len()).into(),
            line as usize - 1,
            column as usize - 1,
            excerpt.text.lines().count(),
        )))
    }
}
