//! A walk through a tree, off the call stack. It goes in source order, but for what runs later than
//! it stands: the step of a `for`, and an anonymous function before its arguments.

use super::{Function, Lambda, Node, NodeId, Tree};

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Enter(NodeId),
    /// One child of `parent` is done, and `next` follows.
    Between {
        parent: NodeId,
        next: NodeId,
    },
    Leave(NodeId),
}

pub struct Walk<'t> {
    tree: &'t Tree<'t>,
    /// The nodes that were entered and not left, each with the number of children taken.
    path: Vec<(NodeId, usize)>,
    to_enter: Option<NodeId>,
}

impl Tree<'_> {
    pub fn walk(&self, from: NodeId) -> Walk<'_> {
        Walk { tree: self, path: Vec::new(), to_enter: Some(from) }
    }

    fn child(&self, parent: NodeId, position: usize) -> Option<NodeId> {
        let among = |children: &[NodeId]| children.get(position).copied();
        match self[parent] {
            Node::Literal(_)
            | Node::Name
            | Node::Break
            | Node::Parameter { .. }
            | Node::Import { .. } => None,
            Node::Group(only)
            | Node::Compound(only)
            | Node::Discard(only)
            | Node::Prefix { operand: only, .. }
            | Node::Postfix { operand: only, .. }
            | Node::Cast { operand: only, .. }
            | Node::Field { record: only, .. }
            | Node::Typed { value: only, .. } => among(&[only]),
            Node::Return(value) | Node::Variable { value, .. } => among(value.as_slice()),
            Node::Binary { left, right, .. } => among(&[left, right]),
            Node::Assign { target, value, .. } => among(&[target, value]),
            Node::Index { array, index } => among(&[array, index]),
            Node::While { condition, body } => among(&[condition, body]),
            Node::For { start, condition, step, body } => {
                [start, condition, Some(body), step].into_iter().flatten().nth(position)
            }
            Node::If { condition, then, otherwise: None } => among(&[condition, then]),
            Node::If { condition, then, otherwise: Some(other) } => {
                among(&[condition, then, other])
            }
            Node::Block(list)
            | Node::Body(list)
            | Node::Variables(list)
            | Node::Call { arguments: list, .. }
            | Node::Struct { fields: list, .. } => among(&self[list]),
            Node::Function(Function { parameters: list, body: last, .. })
            | Node::Lambda(Lambda { parameters: list, body: last, .. })
            | Node::Apply { arguments: list, lambda: last } => {
                among(&self[list]).or((position == list.len()).then_some(last))
            }
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        if let Some(id) = self.to_enter.take() {
            self.to_enter = self.tree.child(id, 0);
            self.path.push((id, 1));
            return Some(Event::Enter(id));
        }
        let (parent, taken) = self.path.pop()?;
        let Some(next) = self.tree.child(parent, taken) else { return Some(Event::Leave(parent)) };
        self.path.push((parent, taken + 1));
        self.to_enter = Some(next);
        Some(Event::Between { parent, next })
    }
}
