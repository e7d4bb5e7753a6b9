//! `;` is optional, so `n f(n - 1)` parses as two statements. Its author meant `n * f(n - 1)`.

use crate::diagnostic::Notice;
use crate::procedural::syntax::{NodeId, Tree};
use crate::source::{FileId, Location, Span};

const MESSAGE: &str = "Two statements share this line with no `;` between them. \
                       Add the operator that was lost, or a `;`.";

/// A notice at the second statement of each such pair, in source order.
pub fn notices(file: FileId, tree: &Tree) -> Vec<Notice> {
    let blocks = tree.ids().filter(|&id| id != tree.root()).map(|id| tree.statements(id));
    let pairs = blocks.flat_map(|statements| statements.windows(2));
    let mut spans: Vec<_> =
        pairs.filter(|it| run_together(tree, it[0], it[1])).map(|it| tree.span(it[1])).collect();
    spans.sort_unstable();
    let notice = |span| Notice { location: Location { file, span }, message: MESSAGE.to_owned() };
    spans.into_iter().map(notice).collect()
}

fn run_together(tree: &Tree, first: NodeId, second: NodeId) -> bool {
    let gap = Span { start: tree.span(first).end, end: tree.span(second).start };
    !tree.text(tree.span(first)).ends_with([';', '}']) && !tree.text(gap).contains('\n')
}
