//! Completion: the names in scope, or the attributes after a dot.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionParams, TextEdit};

use super::Context;
use crate::workspace::{Completion, SymbolKind};

pub fn completion(context: &Context, params: CompletionParams) -> Option<Vec<CompletionItem>> {
    let place = params.text_document_position_params;
    let (project, id) = context.snapshot.find(&place.text_document.uri)?;
    let source = project.source(id);
    let file = project.file(id, &source);
    let (typed, names) = project.complete(id, file.offset(place.position)?)?;
    let item =
        |(rank, Completion { name, kind, parameters }): (usize, Completion)| CompletionItem {
            kind: Some(match kind {
                SymbolKind::Method => CompletionItemKind::Method,
                SymbolKind::Void => CompletionItemKind::Variable,
                SymbolKind::Value => CompletionItemKind::Field,
                SymbolKind::Object | SymbolKind::File | SymbolKind::Test => {
                    CompletionItemKind::Class
                }
            }),
            detail: (!parameters.is_empty()).then(|| format!("[{}]", parameters.join(" "))),
            sort_text: Some(format!("{rank:06}")),
            // An editor's own idea of a word ends at a hyphen.
            text_edit: Some(TextEdit { range: file.range(typed), new_text: name.clone() }.into()),
            label: name,
            ..<_>::default()
        };
    Some(names.into_iter().enumerate().map(item).collect())
}
