//! `check_return`: whether a compound statement always returns, and what it may return.

use crate::procedural::rules::missing_return::Turn;
use crate::procedural::syntax::{List, Node, NodeId, Tree};
use crate::source::Span;

/// A report shows only this many turns of a path, the last ones.
const TURNS_SHOWN: usize = 4;

/// The turns of a path that does not return.
pub type Escape = Vec<(Turn, Span)>;

#[derive(Default)]
pub struct Returns {
    /// `None` if the statement always returns.
    pub escape: Option<Escape>,
    /// What it may return, in source order.
    pub values: Vec<NodeId>,
    /// The blocks in which statements follow one that always returns, and that one's position.
    cut_blocks: Vec<(NodeId, usize)>,
}

/// The returns inside a nested value belong to that value, so no statement is visited for two.
pub fn check_return(tree: &Tree, compound: NodeId) -> Returns {
    let mut returns = Returns::default();
    returns.escape = returns.statement(tree, compound);
    returns
}

/// Takes what `check_return` drops out of every value, so that no later stage sees it.
pub fn without_dropped_statements(mut tree: Tree) -> Tree {
    for id in tree.ids() {
        if let Node::Compound(compound) = tree[id] {
            for (block, last) in check_return(&tree, compound).cut_blocks {
                tree.drop_statements_after(block, last);
            }
        }
    }
    tree
}

impl Returns {
    fn statement(&mut self, tree: &Tree, id: NodeId) -> Option<Escape> {
        match tree[id] {
            Node::Block(statements) => self.block(tree, id, statements),
            Node::If { .. } => self.if_chain(tree, id),
            Node::Return(value) => {
                self.values.extend(value);
                None
            }
            // Only as a branch does an expression stand bare, without a `Discard` around it.
            Node::Literal(_)
            | Node::Name
            | Node::Group(_)
            | Node::Call { .. }
            | Node::Prefix { .. }
            | Node::Binary { .. }
            | Node::Assign { .. }
            | Node::Cast { .. }
            | Node::Lambda(_)
            | Node::Apply { .. }
            | Node::Compound(_)
            | Node::Typed { .. } => {
                self.values.push(id);
                None
            }
            Node::Discard(_) | Node::Variable { .. } | Node::Function(_) => {
                Some(vec![(Turn::End, tree.span(id))])
            }
            other => unreachable!("language X has no statement {other:?}"),
        }
    }

    fn block(&mut self, tree: &Tree, block: NodeId, statements: List) -> Option<Escape> {
        let mut path = Escape::new();
        for (position, &statement) in tree[statements].iter().enumerate() {
            let values_before = self.values.len();
            let Some(turns) = self.statement(tree, statement) else {
                self.cut_blocks
                    .extend((position + 1 < statements.len()).then_some((block, position)));
                return None;
            };
            // Only a statement that might have returned explains the path.
            if self.values.len() > values_before {
                extend(&mut path, turns.into_iter().filter(|turn| !matches!(turn.0, Turn::End)));
            }
        }
        extend(&mut path, [(Turn::End, tree.closing(block))]);
        Some(path)
    }

    fn if_chain(&mut self, tree: &Tree, first: NodeId) -> Option<Escape> {
        let (mut passed, mut escape) = (Escape::new(), None);
        let mut rest = Some(first);
        while let Some(Node::If { condition, then, otherwise }) = rest.map(|id| tree[id]) {
            if let (Some(turns), None) = (self.statement(tree, then), &escape) {
                let mut path = passed.clone();
                extend(&mut path, [(Turn::ConditionHolds, tree.span(condition))]);
                extend(&mut path, turns);
                escape = Some(path);
            }
            extend(&mut passed, [(Turn::ConditionFails, tree.span(condition))]);
            rest = otherwise;
        }
        let last_branch = rest.map_or(Some(Escape::new()), |branch| self.statement(tree, branch));
        escape.or_else(|| {
            extend(&mut passed, last_branch?);
            Some(passed)
        })
    }
}

fn extend(path: &mut Escape, turns: impl IntoIterator<Item = (Turn, Span)>) {
    path.extend(turns);
    path.drain(..path.len().saturating_sub(TURNS_SHOWN));
}
