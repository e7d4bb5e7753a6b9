//! Quick fixes: take the "did you mean", or silence the finding.

use std::collections::HashMap;

use lsp_types::{CodeAction, CodeActionKind, CodeActionParams, TextEdit, WorkspaceEdit};

use super::Context;
use crate::filter::silence::Insertion;
use crate::server::diagnostics::Entry;
use crate::server::file::File;
use crate::source::{Release, Span};
use crate::workspace;

pub fn quick_fixes(context: &Context, params: CodeActionParams) -> Option<Vec<CodeAction>> {
    let CodeActionParams { text_document, range: selected, .. } = params;
    // The client asks again when it gets the diagnostics of the new text.
    let is_current = context.published.is_about(&context.snapshot, &text_document.uri);
    let is_wanted = is_current
        && context.snapshot.client.takes_code_actions
        && params.context.only.is_none_or(|it| it.contains(&CodeActionKind::QuickFix));
    let is_selected = |entry: &&Entry| {
        let range = entry.diagnostic.range;
        is_wanted && range.start.line <= selected.end.line && selected.start.line <= range.end.line
    };
    let (project, id) = context.snapshot.find(&text_document.uri)?;
    let source = project.source(id);
    let file = project.file(id, &source);
    let entries = context.published.in_file(&file.uri()).iter().filter(is_selected);
    let mut actions = Vec::new();
    for entry in entries {
        actions.extend(correction(entry, file));
        actions.extend(silencing(entry, file, || project.navigation().release(id)));
    }
    Some(actions)
}

fn correction(entry: &Entry, file: File<'_>) -> Option<CodeAction> {
    let (misspelt, edit) = entry.suggestion.as_ref()?;
    // A file that is not open may have changed since it was analyzed.
    let span = Span { start: file.offset(edit.range.start)?, end: file.offset(edit.range.end)? };
    (file.source.text[span.range()] == *misspelt).then(|| {
        let title = format!("Change `{misspelt}` to `{}`", edit.new_text);
        CodeAction { is_preferred: Some(true), ..action(title, entry, file, edit.clone()) }
    })
}

fn silencing(
    entry: &Entry,
    file: File<'_>,
    release: impl FnOnce() -> Option<Release>,
) -> Option<CodeAction> {
    let rule = entry.rule.filter(|rule| !rule.is_always_on())?;
    let offset = file.offset(entry.diagnostic.range.start)?;
    let outline = workspace::outline(file.source);
    let comment = Insertion::new(file.source, &outline, release(), rule, offset);
    let edit = TextEdit {
        range: file.range(Span { start: comment.offset, end: comment.offset }),
        new_text: comment.text.replace('\n', file.document.map_or("\n", |it| it.newline())),
    };
    let title = format!("Silence {} {}", rule.name(), comment.scope);
    Some(action(title, entry, file, edit))
}

fn action(title: String, entry: &Entry, file: File<'_>, edit: TextEdit) -> CodeAction {
    let changes = Some(HashMap::from([(file.uri(), vec![edit])]));
    CodeAction {
        title,
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![entry.diagnostic.clone()]),
        edit: Some(WorkspaceEdit { changes, ..<_>::default() }),
        ..<_>::default()
    }
}
