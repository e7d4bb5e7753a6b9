//! A document's outline, and the search for a symbol in the workspace.
#![expect(deprecated, reason = "the protocol's types still have a `deprecated` field to fill in")]

use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse,
    SymbolInformation, WorkspaceSymbolParams,
};

use super::{Context, View};
use crate::server::file::File;
use crate::source::FileId;
use crate::workspace::{self, Navigation, Symbol, SymbolId, SymbolKind};

/// The editor asks again with each letter, so the best are enough.
const MAX_MATCHES: usize = 256;

/// Editors ask for this after every edit, so it reads the one file alone.
pub fn in_document(
    context: &Context,
    params: DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    let (project, id) = context.snapshot.find(&params.text_document.uri)?;
    let (navigation, only) =
        (workspace::navigation(vec![project.source(id)], None), FileId::new(0));
    let file = project.file(id, &navigation.sources[only]);
    if context.snapshot.client.nests_symbols {
        return Some(outline(&navigation, file, navigation.root(only)?).into());
    }
    let listed = in_text_order(&navigation, navigation.symbols(only));
    Some(listed.map(|symbol| information(&navigation, file, symbol)).collect::<Vec<_>>().into())
}

fn outline(navigation: &Navigation, file: File<'_>, object: SymbolId) -> Vec<DocumentSymbol> {
    let entry = |id: SymbolId| DocumentSymbol {
        name: navigation.name(id).to_owned(),
        detail: None,
        kind: kind(&navigation[id]),
        tags: None,
        deprecated: None,
        range: file.range(navigation[id].extent),
        selection_range: file.range(navigation[id].name),
        children: Some(outline(navigation, file, id)),
    };
    in_text_order(navigation, navigation.members(object)).map(entry).collect()
}

fn in_text_order(
    navigation: &Navigation,
    symbols: impl Iterator<Item = SymbolId>,
) -> impl Iterator<Item = SymbolId> {
    let mut listed: Vec<_> = symbols.filter(|&symbol| is_listed(navigation, symbol)).collect();
    listed.sort_by_key(|&symbol| navigation[symbol].name);
    listed.into_iter()
}

fn is_listed(navigation: &Navigation, symbol: SymbolId) -> bool {
    navigation[symbol].kind != SymbolKind::Void && !matches!(navigation.name(symbol), "" | "@")
}

/// A query with a dot is matched against whole paths, with and without their packages.
pub fn in_workspace(context: &Context, params: WorkspaceSymbolParams) -> Vec<SymbolInformation> {
    let query = params.query.to_lowercase();
    let mut matches = Vec::new();
    for view in context.snapshot.projects().iter().map(View::of) {
        let navigation = view.navigation;
        let all = (0..navigation.sources.len()).flat_map(|it| navigation.symbols(FileId::new(it)));
        matches.extend(all.filter(|&symbol| is_listed(navigation, symbol)).filter_map(|symbol| {
            Some((Match::of_symbol(&query, navigation, symbol)?, view, symbol))
        }));
    }
    matches.sort_by_key(|&(quality, ..)| quality);
    let mut found = Vec::new();
    for (_, view, symbol) in matches.into_iter().take(MAX_MATCHES) {
        // Two projects may share a file.
        let entry = information(view.navigation, view.file(symbol.file), symbol);
        if !found.contains(&entry) {
            found.push(entry);
        }
    }
    found
}

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Whole,
    Prefix,
    Substring,
    Subsequence,
}

impl Match {
    fn of_symbol(query: &str, navigation: &Navigation, symbol: SymbolId) -> Option<Self> {
        let of = |text: &str| Self::of(query, &text.to_lowercase());
        if !query.contains('.') {
            return of(navigation.name(symbol));
        }
        let path = navigation.path(symbol);
        let qualified = format!("{}.{path}", navigation.package(symbol.file));
        of(&path).into_iter().chain(of(&qualified)).min()
    }

    fn of(query: &str, text: &str) -> Option<Self> {
        let mut letters = text.chars();
        query.chars().all(|wanted| letters.any(|it| it == wanted)).then(|| match text.find(query) {
            Some(0) if text.len() == query.len() => Self::Whole,
            Some(0) => Self::Prefix,
            Some(_) => Self::Substring,
            None => Self::Subsequence,
        })
    }
}

fn information(navigation: &Navigation, file: File<'_>, symbol: SymbolId) -> SymbolInformation {
    SymbolInformation {
        deprecated: None,
        location: file.location(navigation[symbol].extent),
        base_symbol_information: BaseSymbolInformation {
            name: navigation.name(symbol).to_owned(),
            kind: kind(&navigation[symbol]),
            tags: None,
            container_name: container(navigation, symbol),
        },
    }
}

/// The path of the object around `symbol`, or at the top level its package.
pub fn container(navigation: &Navigation, symbol: SymbolId) -> Option<String> {
    let path = navigation.path(navigation.holder(symbol)?);
    [&path, navigation.package(symbol.file)]
        .into_iter()
        .find(|it| !it.is_empty())
        .map(str::to_owned)
}

pub fn kind(symbol: &Symbol) -> lsp_types::SymbolKind {
    match symbol.kind {
        SymbolKind::File => lsp_types::SymbolKind::File,
        SymbolKind::Object => lsp_types::SymbolKind::Class,
        SymbolKind::Method => lsp_types::SymbolKind::Method,
        SymbolKind::Test => lsp_types::SymbolKind::Function,
        SymbolKind::Void => lsp_types::SymbolKind::Variable,
        SymbolKind::Value => lsp_types::SymbolKind::Field,
    }
}
