//! What each notification changes.

use std::path::PathBuf;
use std::sync::Arc;

use lsp_server::Notification;
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, LspNotificationMethod as Method, WorkspaceFolder,
};
use serde_json::from_value;

use super::document::Document;
use super::{Snapshot, uri};
use crate::source::Language;

pub enum Change {
    Editor(Snapshot),
    Disk,
}

/// `None` for a notification that changes nothing.
pub fn change(old: &Snapshot, notification: Notification) -> serde_json::Result<Option<Change>> {
    let Notification { method, params } = notification;
    let new = match Method::from(method.as_str()) {
        Method::TextDocumentDidOpen => open(old, from_value(params)?),
        Method::TextDocumentDidChange => edit(old, from_value(params)?),
        Method::TextDocumentDidClose => close(old, &from_value(params)?),
        Method::WorkspaceDidChangeWorkspaceFolders => {
            Some(change_folders(old, &from_value(params)?))
        }
        // The watcher sees these too, but not on every file system.
        Method::TextDocumentDidSave | Method::WorkspaceDidChangeWatchedFiles => {
            return Ok(Some(Change::Disk));
        }
        _ => None,
    };
    Ok(new.map(Change::Editor))
}

/// A client may also send files that are no programs, such as `odin.toml`.
fn open(old: &Snapshot, params: DidOpenTextDocumentParams) -> Option<Snapshot> {
    let item = params.text_document;
    let key = uri::to_key(&item.uri);
    let is_source = Language::of(&key).may_be_in(&key) || item.language_id.to_string() == "eo";
    is_source.then(|| {
        let mut documents = old.documents.clone();
        documents.insert(key, Arc::new(Document::new(item.uri, item.version, item.text)));
        old.reloaded(old.folders.clone(), documents)
    })
}

fn edit(old: &Snapshot, params: DidChangeTextDocumentParams) -> Option<Snapshot> {
    let DidChangeTextDocumentParams { text_document, content_changes } = params;
    let mut documents = old.documents.clone();
    let document = documents.get_mut(&uri::to_key(&text_document.text_document_identifier.uri))?;
    *document =
        document.changed(text_document.version, content_changes, old.client.encoding).into();
    Some(old.edited(documents))
}

fn close(old: &Snapshot, params: &DidCloseTextDocumentParams) -> Option<Snapshot> {
    let mut documents = old.documents.clone();
    documents.remove(&uri::to_key(&params.text_document.uri))?;
    Some(old.reloaded(old.folders.clone(), documents))
}

fn change_folders(old: &Snapshot, params: &DidChangeWorkspaceFoldersParams) -> Snapshot {
    let paths = |folders: &[WorkspaceFolder]| -> Vec<PathBuf> {
        folders.iter().filter_map(|folder| uri::to_path(folder.uri.as_ref())).collect()
    };
    let removed = paths(&params.event.removed);
    let kept = old.folders.iter().filter(|folder| !removed.contains(folder)).cloned();
    old.reloaded(kept.chain(paths(&params.event.added)).collect(), old.documents.clone())
}
