//! A decoded source file.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::library::Libraries;
use super::position::{LineIndex, Position, Span};
use super::read::text_from;
use crate::base::id::id;
use crate::source::{Language, Release};

id!(FileId for SourceFile);

const XMIR: &str = "it is XMIR, which the EO compiler writes; give Odin the .eo source";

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

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user gave it, without a leading `./`.
    pub path: PathBuf,
    /// Lines end in `\n` alone, and there is no byte-order mark, no-break space or NUL.
    pub text: String,
    /// Why the file could not be read. Its text is then empty.
    pub unreadable: Option<String>,
    pub language: Language,
    pub role: Role,
    /// The EO release that a flag, a setting or a pom declares for it.
    pub release: Option<Release>,
    /// The tag or the commit of the standard library that its pom asks for.
    pub revision: Option<Arc<str>>,
    pub(super) libraries: Libraries,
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
            Ok(text) if language == Language::Eo && is_xmir(&path, &text) => {
                (String::new(), Some(XMIR.to_owned()))
            }
            Ok(text) => (text, None),
            Err(cause) => (String::new(), Some(cause)),
        };
        let (release, revision, libraries, lines) = Default::default();
        Self { path, text, unreadable, language, role, release, revision, libraries, lines }
    }

    /// A file that holds no program, for a notice to quote. It joins the sources after the rules
    /// have run.
    pub fn quoted(path: PathBuf, text: String) -> Self {
        Self { text, ..Self::new(path, Ok(String::new()), Language::Eo, Role::Library) }
    }

    /// The same file with an editor's text.
    pub fn with_text(&self, text: &str) -> Self {
        let text = text_from(text.into(), self.language);
        Self {
            release: self.release,
            revision: self.revision.clone(),
            libraries: self.libraries.clone(),
            ..Self::new(self.path.clone(), text, self.language, self.role)
        }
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

/// The root of XMIR is `<object>`, and in older releases `<program>`.
fn is_xmir(path: &Path, text: &str) -> bool {
    text.trim_start().starts_with('<')
        && (path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xmir"))
            || text.contains("<object")
            || text.contains("<program"))
}
