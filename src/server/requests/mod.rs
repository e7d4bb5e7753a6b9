//! The answers to requests. A place that holds no name gets null, and wrong parameters an error.

mod calls;
mod completion;
mod fixes;
mod hover;
mod names;
mod symbols;

use std::sync::Arc;

use lsp_server::{ErrorCode, Request};
use lsp_types::{Location, LspRequestMethod as Method, Position, TextDocumentPositionParams, Uri};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::file::File;
use super::project::Project;
use super::transport::Reply;
use super::{Diagnostics, Snapshot, error};
use crate::base::workers::Interrupted;
use crate::source::{FileId, Span};
use crate::workspace::{Navigation, SymbolId};

/// The state of things when a request came.
pub struct Context {
    pub snapshot: Arc<Snapshot>,
    pub published: Arc<Diagnostics>,
}

pub fn answer(context: &Context, Request { method, params, .. }: Request) -> Reply {
    match Method::from(method.as_str()) {
        Method::TextDocumentDefinition => call(names::definition, context, params),
        Method::TextDocumentReferences => call(names::references, context, params),
        Method::TextDocumentCompletion => call(completion::completion, context, params),
        Method::TextDocumentHover => call(hover::hover, context, params),
        Method::TextDocumentPrepareCallHierarchy => call(calls::prepare, context, params),
        Method::CallHierarchyIncomingCalls => call(calls::incoming, context, params),
        Method::CallHierarchyOutgoingCalls => call(calls::outgoing, context, params),
        Method::TextDocumentDocumentSymbol => call(symbols::in_document, context, params),
        Method::WorkspaceSymbol => call(symbols::in_workspace, context, params),
        Method::TextDocumentCodeAction => call(fixes::quick_fixes, context, params),
        // It waits its turn, so that every request before it gets its answer.
        Method::Shutdown => Ok(Value::Null),
        _ => Err(error(ErrorCode::MethodNotFound, format!("Odin does not know `{method}`."))),
    }
}

fn call<P: DeserializeOwned, R: Serialize>(
    handler: fn(&Context, P) -> R,
    context: &Context,
    params: Value,
) -> Reply {
    let params = serde_json::from_value(params)
        .map_err(|cause| error(ErrorCode::InvalidParams, format!("Wrong parameters: {cause}")))?;
    reply(handler(context, params))
}

pub fn reply(result: impl Serialize) -> Reply {
    serde_json::to_value(result).map_err(|cause| error(ErrorCode::InternalError, cause.to_string()))
}

pub fn interrupted(why: Interrupted) -> Reply {
    Err(match why {
        Interrupted::Cancelled => error(ErrorCode::RequestCanceled, "The request was cancelled."),
        Interrupted::Panicked(cause) => {
            error(ErrorCode::InternalError, format!("This is a bug in Odin: {cause}"))
        }
    })
}

/// A project's names, and their places as the editor counts them.
#[derive(Clone, Copy)]
struct View<'a> {
    project: &'a Project,
    navigation: &'a Navigation,
}

/// The name under the cursor.
struct Cursor<'a> {
    view: View<'a>,
    file: FileId,
    name: Span,
    /// What it defines or may stand for.
    symbols: Vec<SymbolId>,
}

impl Context {
    fn cursor(&self, params: &TextDocumentPositionParams) -> Option<Cursor<'_>> {
        self.name_at(&params.text_document.uri, params.position)
    }

    fn name_at(&self, uri: &Uri, position: Position) -> Option<Cursor<'_>> {
        let (project, file) = self.snapshot.find(uri)?;
        let view = View::of(project);
        let (name, symbols) = view.navigation.name_at(file, view.file(file).offset(position)?)?;
        (!symbols.is_empty()).then_some(Cursor { view, file, name, symbols })
    }
}

impl<'a> View<'a> {
    fn of(project: &'a Project) -> Self {
        Self { project, navigation: project.navigation() }
    }

    fn file(self, file: FileId) -> File<'a> {
        self.project.file(file, &self.navigation.sources[file])
    }

    /// Where `symbol` gets its name.
    fn location(self, symbol: SymbolId) -> Location {
        self.file(symbol.file).location(self.navigation[symbol].name)
    }
}
