//! Findings and notices as the protocol's diagnostics.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams,
    TextEdit, Uri,
};

use super::document::{Document, Documents};
use super::file::File;
use super::project::Project;
use super::{Snapshot, uri};
use crate::base::printable::printable;
use crate::diagnostic::rules::syntax_error;
use crate::diagnostic::{Finding, Notice, Rule, Severity};
use crate::report::chain;
use crate::source::{FileId, Location, SourceFile};
use crate::workspace::{self, Outcome};

/// More steps than this are of no use in an editor's list.
const MAX_STEPS: usize = 1_000;

/// The result of analyzing a snapshot.
#[derive(Clone, Default)]
pub struct Diagnostics {
    /// By URI: each open file, and each other that has something to show.
    files: BTreeMap<String, FileDiagnostics>,
    /// What belongs to no source file.
    pub errors: BTreeSet<String>,
    /// The texts that they are about.
    documents: Documents,
}

#[derive(Clone, Default, PartialEq)]
struct FileDiagnostics {
    /// `None` unless the file is open.
    version: Option<i32>,
    entries: Vec<Entry>,
}

/// A diagnostic, and what its quick fixes need.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub diagnostic: Diagnostic,
    /// `None` for a notice.
    pub rule: Option<Rule>,
    /// A misspelt name, and the edit that corrects it.
    pub suggestion: Option<(String, TextEdit)>,
}

impl Diagnostics {
    pub fn of(snapshot: &Snapshot) -> Self {
        let mut all = Self { documents: snapshot.documents.clone(), ..Self::default() };
        for project in snapshot.checked_projects() {
            all.errors.extend(project.loaded.errors.iter().map(ToString::to_string));
            match project.analyze() {
                Ok(outcome) => {
                    let converter = Converter { project, source: &|file| &outcome.sources[file] };
                    let analysis = &outcome.analysis;
                    for (file, entries) in converter.by_file(&analysis.findings, &analysis.notices)
                    {
                        // Of two folders that hold a file, the inner one speaks for it.
                        let uri = converter.file(file).uri().to_string();
                        all.files.entry(uri).or_insert(FileDiagnostics { version: None, entries });
                    }
                }
                Err(error) => _ = all.errors.insert(error.to_string()),
            }
        }
        for document in snapshot.documents.values() {
            all.files.entry(document.uri.to_string()).or_default().version = Some(document.version);
        }
        all
    }

    /// These, with the syntax errors of the documents that have changed since. They take no analysis.
    /// `None` if that is no news.
    pub fn with_syntax_errors(&self, snapshot: &Snapshot) -> Option<Self> {
        let mut updated = None;
        for project in snapshot.checked_projects() {
            for id in project.checked_documents() {
                let source = project.source(id);
                let file = project.file(id, &source);
                if self.is_about(snapshot, &file.uri()) {
                    continue;
                }
                let errors = workspace::syntax_tree(&source).err().into_iter().flatten();
                let converter = Converter { project, source: &|_| &source };
                let entries: Vec<_> =
                    errors.map(|it| converter.finding(&syntax_error::finding(id, it))).collect();
                let mut shown = self
                    .in_file(&file.uri())
                    .iter()
                    .filter(|it| it.rule == Some(Rule::SyntaxError));
                // Otherwise the file's other findings would flicker at each key.
                if !entries.is_empty() && !shown.by_ref().eq(&entries) {
                    let new =
                        FileDiagnostics { version: file.document.map(|it| it.version), entries };
                    updated
                        .get_or_insert_with(|| self.clone())
                        .files
                        .insert(file.uri().to_string(), new);
                }
            }
        }
        updated
    }

    /// These, with a first look at the one document that has been edited since. A finding that only another
    /// file's test shows comes with the whole analysis.
    pub fn with_first_look(&self, snapshot: &Snapshot) -> Option<Self> {
        let is_edited = |(path, it): &(&PathBuf, &Arc<Document>)| {
            self.documents.get(*path).is_some_and(|old| old.text != it.text)
        };
        let [(_, document)] = snapshot.documents.iter().filter(is_edited).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (project, id) =
            snapshot.find(&document.uri).filter(|it| !it.0.loaded.is_library(it.1))?;
        let Outcome { sources, analysis, .. } = project.first_look(id)?;
        let converter = Converter { project, source: &|file| &sources[file] };
        // One notice speaks for the whole project, and might come to stand here.
        let had_notice = self.in_file(&document.uri).iter().any(|it| it.rule.is_none());
        let notices = if had_notice { &analysis.notices[..] } else { &[] };
        let mut files = converter.by_file(&analysis.findings, notices).into_iter();
        let entries = files.find(|it| it.0 == id).map(|it| it.1).unwrap_or_default();
        let mut updated = self.clone();
        let new = FileDiagnostics { version: Some(document.version), entries };
        updated.files.insert(document.uri.to_string(), new);
        Some(updated)
    }

    /// Whether these were made from the text that `uri` has in `snapshot`.
    pub fn is_about(&self, snapshot: &Snapshot, uri: &Uri) -> bool {
        let key = uri::to_key(uri);
        self.documents.get(&key).map(Arc::as_ptr) == snapshot.documents.get(&key).map(Arc::as_ptr)
    }

    pub fn in_file(&self, uri: &Uri) -> &[Entry] {
        self.files.get(uri.as_ref()).map_or(&[], |file| &file.entries)
    }

    /// What turns `old` into these. Files are cleared first, because one that was just opened or
    /// closed may come back under another spelling of its URI.
    pub fn changes_since(&self, old: &Self) -> Vec<PublishDiagnosticsParams> {
        let nothing = FileDiagnostics::default();
        let is_gone = |uri: &&String| !self.files.contains_key(*uri);
        let cleared = old.files.keys().filter(is_gone).map(|uri| (uri, &nothing));
        let changed = self.files.iter().filter(|&(uri, file)| old.files.get(uri) != Some(file));
        let params = |(uri, file): (&String, &FileDiagnostics)| PublishDiagnosticsParams {
            uri: uri.as_str().into(),
            version: file.version,
            diagnostics: file.entries.iter().map(|entry| entry.diagnostic.clone()).collect(),
        };
        cleared.chain(changed).map(params).collect()
    }
}

struct Converter<'a> {
    project: &'a Project,
    source: &'a dyn Fn(FileId) -> &'a SourceFile,
}

impl Converter<'_> {
    fn file(&self, file: FileId) -> File<'_> {
        self.project.file(file, (self.source)(file))
    }

    fn by_file(&self, findings: &[Finding], notices: &[Notice]) -> BTreeMap<FileId, Vec<Entry>> {
        let mut files = BTreeMap::<_, Vec<_>>::new();
        for finding in findings {
            files.entry(finding.location.file).or_default().push(self.finding(finding));
        }
        for Notice { location, message } in notices {
            let diagnostic = self.diagnostic(*location, "notice", Severity::Note, message);
            let entry = Entry { diagnostic, rule: None, suggestion: None };
            files.entry(location.file).or_default().push(entry);
        }
        files
    }

    fn finding(&self, finding: &Finding) -> Entry {
        let Finding { rule, severity, location, .. } = *finding;
        let narration = chain::narrate(finding, MAX_STEPS);
        let remarks = [
            finding.help.clone(),
            chain::witness(finding),
            chain::heirs(finding),
            narration.omission,
        ];
        let lines: Vec<_> =
            [finding.message.clone()].into_iter().chain(remarks.into_iter().flatten()).collect();

        let labels = finding.labels.iter().filter(|label| label.location != location);
        let labels = labels.map(|label| (label.location, label.text.clone()));
        let related = narration.steps.into_iter().chain(labels).map(|(location, message)| {
            let (location, message) = (self.place(location), printable(&message).into_owned());
            DiagnosticRelatedInformation { location, message }
        });
        let diagnostic = Diagnostic {
            related_information: Some(related.collect()),
            ..self.diagnostic(location, rule.name(), severity, &lines.join("\n"))
        };

        let file = self.file(location.file);
        let suggestion = finding.suggestion.clone().map(|(span, new_text)| {
            (
                file.source.text[span.range()].to_owned(),
                TextEdit { range: file.range(span), new_text },
            )
        });
        Entry { diagnostic, rule: Some(rule), suggestion }
    }

    fn diagnostic(
        &self,
        at: Location,
        code: &str,
        severity: Severity,
        message: &str,
    ) -> Diagnostic {
        let lines: Vec<_> = message.split('\n').map(printable).collect();
        Diagnostic {
            range: self.place(at).range,
            severity: Some(match severity {
                Severity::Error => DiagnosticSeverity::Error,
                Severity::Warning => DiagnosticSeverity::Warning,
                Severity::Note => DiagnosticSeverity::Information,
            }),
            code: Some(code.to_owned().into()),
            code_description: None,
            source: Some("odin".to_owned()),
            message: lines.join("\n").into(),
            tags: None,
            related_information: None,
            data: None,
        }
    }

    /// Only the first line, or a finding at an object would underline all of its body.
    fn place(&self, location: Location) -> lsp_types::Location {
        let file = self.file(location.file);
        file.location(file.source.first_line_of(location.span))
    }
}
