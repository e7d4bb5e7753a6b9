//! `unreadable-input`: a file is missing, binary or past the size limit.

use super::Rule;
use crate::diagnostic::Finding;
use crate::source::{FileId, Location, Sources, Span};

pub fn check(sources: &Sources) -> impl Iterator<Item = Finding> {
    sources.iter().enumerate().filter_map(|(index, file)| {
        let cause = file.unreadable.as_ref()?;
        let location = Location { file: FileId::new(index), span: Span::default() };
        let message = format!("Cannot read \"{}\": {cause}", file.path.display());
        Some(Finding::new(Rule::UnreadableInput, location, message))
    })
}
