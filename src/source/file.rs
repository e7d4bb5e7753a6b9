//! A decoded source file.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::position::{LineIndex, Position, Span};
use crate::base::id::id;
use crate::source::Language;

id!(FileId for SourceFile);

/// Every file of a run, in the order of the report.
pub type Sources = Vec<SourceFile>;

/// Why a file was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Findings in it are reported.
    Checked,
    /// A module that a checked file imports. It is no program of its own, but findings in it
    /// are reported.
    Imported,
    /// It only defines names for the others.
    Library,
}

#[derive(Debug)]
pub struct SourceFile {
    /// As the user gave it, without a leading `./`.
    pub path: PathBuf,
    /// Lines end in `\n` alone, and there is no byte-order mark, no-break space or NUL.
    pub text: String,
    /// Why the file could not be read. Its text is then empty.
    pub unreadable: Option<String>,
    pub language: Language,
    pub role: Role,
    /// Built on demand, since most files have no finding.
    lines: OnceLock<Box<LineIndex>>,
}

impl SourceFile {
    pub fn new(
        path: PathBuf,
        text: Result<String, String>,
        language: Language,
        role: Role,
    ) -> Self {
        let (text, unreadable) = match text {
            Ok(text) => (text, None),
            Err(cause) => (String::new(), Some(cause)),
        };
        Self { path, text, unreadable, language, role, lines: OnceLock::new() }
    }

    /// The path as reports show it.
    pub fn name(&self) -> Cow<'_, str> {
        self.path.to_string_lossy()
    }

    pub fn position(&self, offset: u32) -> Position {
        self.lines().position(&self.text, offset)
    }

    /// The line with this number, without its newline.
    pub fn line(&self, number: u32) -> Option<Span> {
        self.lines().line(&self.text, number)
    }

    /// The part of `span` that lies on its first line.
    pub fn first_line_of(&self, span: Span) -> Span {
        let line = self.line(self.position(span.start).line).unwrap_or(span);
        Span { end: span.end.min(line.end), ..span }
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| Box::new(LineIndex::new(&self.text)))
    }
}
