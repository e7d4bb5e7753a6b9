//! What `initialize` settles: what the client can do, and what the server offers.
//!
//! Only the fields that matter are read, so that a client's slip in another costs nothing.

use std::path::PathBuf;

use lsp_types::{
    CompletionOptions, InitializeResult, PositionEncodingKind, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions, WorkspaceFoldersServerCapabilities,
    WorkspaceOptions,
};
use serde_json::Value;

use super::document::Encoding;
use super::uri;

#[derive(Clone, Copy)]
pub struct Client {
    pub encoding: Encoding,
    pub renders_markdown: bool,
    pub nests_symbols: bool,
    /// Any other client takes only commands, and Odin has none.
    pub takes_code_actions: bool,
}

impl Client {
    pub fn new(params: &Value) -> Self {
        let capabilities = &params["capabilities"];
        let lists = |list: &Value, item| items(list).any(|it| it == item);
        let offers_utf_8 = lists(&capabilities["general"]["positionEncodings"], "utf-8");
        let document = &capabilities["textDocument"];
        Self {
            encoding: if offers_utf_8 { Encoding::Utf8 } else { Encoding::Utf16 },
            renders_markdown: lists(&document["hover"]["contentFormat"], "markdown"),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            takes_code_actions: document["codeAction"]["codeActionLiteralSupport"].is_object(),
        }
    }
}

/// The workspace folders, or else the root that older clients send.
pub fn folders(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| uri::to_path(uri.as_str()?);
    let listed: Vec<_> =
        items(&params["workspaceFolders"]).filter_map(|it| path(&it["uri"])).collect();
    let root = path(&params["rootUri"]).or_else(|| params["rootPath"].as_str().map(PathBuf::from));
    if listed.is_empty() { Vec::from_iter(root) } else { listed }
}

pub fn handshake(params: &Value) -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..<_>::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(true.into()),
    };
    let client = Client::new(params);
    let completion =
        CompletionOptions { trigger_characters: Some(vec![".".into()]), ..<_>::default() };
    let capabilities = ServerCapabilities {
        position_encoding: Some(match client.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        hover_provider: Some(true.into()),
        call_hierarchy_provider: Some(true.into()),
        document_symbol_provider: Some(true.into()),
        workspace_symbol_provider: Some(true.into()),
        completion_provider: Some(completion),
        code_action_provider: Some(client.takes_code_actions.into()),
        workspace: Some(WorkspaceOptions { workspace_folders: Some(folders), ..<_>::default() }),
        ..<_>::default()
    };
    let info = ServerInfo { name: "odin".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    InitializeResult { capabilities, server_info: Some(info) }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}
