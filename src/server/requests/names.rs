//! Go to definition, and find references.

use lsp_types::{DefinitionParams, Location, ReferenceParams};

use super::{Context, Cursor};
use crate::source;

pub fn definition(context: &Context, params: DefinitionParams) -> Option<Vec<Location>> {
    let Cursor { view, symbols, .. } = context.cursor(&params.text_document_position_params)?;
    Some(symbols.into_iter().map(|symbol| view.location(symbol)).collect())
}

pub fn references(context: &Context, params: ReferenceParams) -> Option<Vec<Location>> {
    let Cursor { view, symbols, .. } = context.cursor(&params.text_document_position_params)?;
    let mut places = Vec::new();
    for symbol in symbols {
        let declaration =
            source::Location { file: symbol.file, span: view.navigation[symbol].name };
        places.extend(params.context.include_declaration.then_some(declaration));
        places.append(&mut view.navigation.references(symbol));
    }
    places.sort_unstable();
    places.dedup();
    Some(places.into_iter().map(|place| view.file(place.file).location(place.span)).collect())
}
