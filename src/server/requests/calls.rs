//! The call hierarchy. An item is found again by the place of its name.

use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyIncomingCallsParams, CallHierarchyItem,
    CallHierarchyOutgoingCall, CallHierarchyOutgoingCallsParams, CallHierarchyPrepareParams, Range,
};

use super::{Context, Cursor, View, symbols};
use crate::source::{FileId, Span};
use crate::workspace::SymbolId;

pub fn prepare(
    context: &Context,
    params: CallHierarchyPrepareParams,
) -> Option<Vec<CallHierarchyItem>> {
    let Cursor { view, symbols, .. } = context.cursor(&params.text_document_position_params)?;
    let callable = symbols.into_iter().filter(|&symbol| view.navigation[symbol].is_routine);
    Some(callable.map(|symbol| item(view, symbol)).collect::<Vec<_>>()).filter(|it| !it.is_empty())
}

pub fn incoming(
    context: &Context,
    params: CallHierarchyIncomingCallsParams,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let (view, callee) = symbol_of(context, &params.item)?;
    let call = |(caller, sites): (SymbolId, Vec<Span>)| CallHierarchyIncomingCall {
        from: item(view, caller),
        from_ranges: ranges(view, caller.file, &sites),
    };
    Some(view.navigation.incoming_calls(callee).into_iter().map(call).collect())
}

pub fn outgoing(
    context: &Context,
    params: CallHierarchyOutgoingCallsParams,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let (view, caller) = symbol_of(context, &params.item)?;
    let call = |(callee, sites): (SymbolId, Vec<Span>)| CallHierarchyOutgoingCall {
        to: item(view, callee),
        from_ranges: ranges(view, caller.file, &sites),
    };
    Some(view.navigation.outgoing_calls(caller).into_iter().map(call).collect())
}

fn symbol_of<'c>(context: &'c Context, item: &CallHierarchyItem) -> Option<(View<'c>, SymbolId)> {
    let (project, file) = context.snapshot.find(&item.uri)?;
    let view = View::of(project);
    let offset = view.file(file).offset(item.selection_range.start)?;
    let is_there = |&symbol: &SymbolId| {
        view.navigation[symbol].name.start == offset
            && symbols::kind(&view.navigation[symbol]) == item.kind
    };
    Some((view, view.navigation.symbols(file).find(is_there)?))
}

fn item(view: View<'_>, id: SymbolId) -> CallHierarchyItem {
    let (navigation, file) = (view.navigation, view.file(id.file));
    let symbol = &navigation[id];
    let file_name = || file.source.path.file_name().unwrap_or_default().to_string_lossy();
    CallHierarchyItem {
        name: if symbol.is_named() { navigation.name(id).into() } else { file_name().into() },
        kind: symbols::kind(symbol),
        tags: None,
        detail: symbols::container(navigation, id),
        uri: file.uri(),
        range: file.range(symbol.extent),
        selection_range: file.range(symbol.name),
        data: None,
    }
}

fn ranges(view: View<'_>, file: FileId, spans: &[Span]) -> Vec<Range> {
    spans.iter().map(|&span| view.file(file).range(span)).collect()
}
