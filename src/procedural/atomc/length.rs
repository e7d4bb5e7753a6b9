//! The length of an array: arithmetic on integers, as in `[20 / 4 + 5]`.

use crate::procedural::syntax::{Event, Kind, Node, NodeId, Tree};

/// The first part of `length` that may not stand in one.
pub fn not_constant(tree: &Tree, length: NodeId) -> Option<NodeId> {
    let is_allowed = |id| match tree[id] {
        Node::Literal(Kind::Integer) | Node::Group(_) => true,
        Node::Prefix { operator, .. } | Node::Binary { operator, .. } => {
            matches!(operator.kind, Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash)
        }
        _ => false,
    };
    tree.walk(length).find_map(|event| match event {
        Event::Enter(id) if !is_allowed(id) => Some(id),
        _ => None,
    })
}

/// `None` for a division by zero. Only the sign matters, so a number too large saturates.
pub fn value(tree: &Tree, length: NodeId) -> Option<i64> {
    let mut operands: Vec<i64> = Vec::new();
    for event in tree.walk(length) {
        let Event::Leave(id) = event else { continue };
        let value = match tree[id] {
            Node::Literal(_) => integer(tree.text(tree.span(id))),
            Node::Prefix { .. } => operands.pop()?.saturating_neg(),
            Node::Binary { operator, .. } => {
                let (right, left) = (operands.pop()?, operands.pop()?);
                match operator.kind {
                    Kind::Plus => left.saturating_add(right),
                    Kind::Minus => left.saturating_sub(right),
                    Kind::Star => left.saturating_mul(right),
                    _ => left.checked_div(right)?,
                }
            }
            _ => continue,
        };
        operands.push(value);
    }
    operands.pop()
}

/// `09` is no octal number, but the specification allows it as a decimal one.
fn integer(literal: &str) -> i64 {
    let (digits, radix) = match literal.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&literal[2..], 16),
        [b'0', ..] if !literal.contains(['8', '9']) => (literal, 8),
        _ => (literal, 10),
    };
    i64::from_str_radix(digits, radix).unwrap_or(i64::MAX)
}
