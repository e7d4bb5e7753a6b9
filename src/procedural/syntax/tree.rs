//! One flat syntax tree for the four languages. Each uses the nodes that it has syntax for.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::{Kind, Token};
use crate::base::id::id;
use crate::source::Span;

id!(NodeId for Node);
id!(TypeId for WrittenType);

#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Node {
    Literal(Kind),
    Name,
    /// An expression in parentheses.
    Group(NodeId),
    Call { name: Span, arguments: List },
    Prefix { operator: Token, operand: NodeId },
    Postfix { operator: Token, operand: NodeId },
    Binary { operator: Token, left: NodeId, right: NodeId },
    Assign { operator: Token, target: NodeId, value: NodeId },
    Index { array: NodeId, index: NodeId },
    Field { record: NodeId, name: Span },
    Cast { ty: TypeId, operand: NodeId },
    /// A block or an `if` used as a value. A `return` inside it leaves only that.
    Compound(NodeId),
    /// A [`Node::Compound`] with its type in front.
    Typed { ty: TypeId, value: NodeId },
    Lambda(Lambda),
    /// A call of the [`Node::Lambda`] in parentheses before the arguments.
    Apply { lambda: NodeId, arguments: List },

    /// Statements in a scope of their own.
    Block(List),
    /// Statements in the scope of what holds them: a file's, or a function's with its parameters.
    Body(List),
    /// A statement, or an expression if its branches are.
    If { condition: NodeId, then: NodeId, otherwise: Option<NodeId> },
    While { condition: NodeId, body: NodeId },
    For { start: Option<NodeId>, condition: Option<NodeId>, step: Option<NodeId>, body: NodeId },
    Break,
    Return(Option<NodeId>),
    /// An expression whose value is not used.
    Discard(NodeId),

    Variable { name: Span, ty: Option<TypeId>, value: Option<NodeId> },
    /// Variables that one keyword or type declares.
    Variables(List),
    Parameter { name: Span, ty: Option<TypeId> },
    Function(Function),
    Struct { name: Span, fields: List },
    /// The path is without its quotes.
    Import { path: Span },
}

#[derive(Clone, Copy, Debug)]
pub struct Function {
    pub name: Span,
    pub parameters: List,
    pub result: Option<TypeId>,
    pub body: NodeId,
}

/// An anonymous function.
#[derive(Clone, Copy, Debug)]
pub struct Lambda {
    pub parameters: List,
    pub result: TypeId,
    pub body: NodeId,
    /// No variable can hold it, so it runs where it stands or never.
    pub is_called: bool,
}

/// A type as the source spells it.
#[derive(Clone, Copy, Debug)]
pub struct WrittenType {
    pub keyword: Token,
    /// The name after `struct`.
    pub name: Option<Span>,
    pub dimension: Option<Dimension>,
}

/// The brackets of an array type.
#[derive(Clone, Copy, Debug)]
pub struct Dimension {
    pub brackets: Span,
    pub length: Option<NodeId>,
}

/// Sibling nodes, read by indexing their [`Tree`].
#[derive(Clone, Copy, Debug)]
pub struct List {
    start: u32,
    len: u32,
}

impl List {
    pub fn len(self) -> usize {
        self.len as usize
    }
}

/// A node comes after its children, so the root is the last.
#[derive(Debug, Default)]
pub struct Tree<'s> {
    source: &'s str,
    nodes: Vec<Node>,
    spans: Vec<Span>,
    lists: Vec<NodeId>,
    types: Vec<WrittenType>,
    dropped: FxHashMap<NodeId, Span>,
    /// The text of each line comment, after its `//`.
    pub(super) comments: Vec<Span>,
}

impl<'s> Tree<'s> {
    pub(super) fn new(source: &'s str, comments: Vec<Span>) -> Self {
        Self { source, comments, ..Self::default() }
    }

    pub(super) fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push(node);
        self.spans.push(span);
        NodeId::new(self.nodes.len() - 1)
    }

    pub fn add_list(&mut self, items: &[NodeId]) -> List {
        let list = List { start: self.lists.len() as u32, len: items.len() as u32 };
        self.lists.extend(items);
        list
    }

    pub fn add_type(&mut self, ty: WrittenType) -> TypeId {
        self.types.push(ty);
        TypeId::new(self.types.len() - 1)
    }

    pub fn replace(&mut self, id: NodeId, node: Node) {
        self.nodes[id] = node;
    }

    /// Ends `block` with its statement at position `last`.
    pub fn drop_statements_after(&mut self, block: NodeId, last: usize) {
        let dropped = self.statements(block)[last + 1..].iter().map(|&it| self.span(it));
        self.dropped.extend(dropped.reduce(Span::cover).map(|span| (block, span)));
        if let Node::Block(statements) = &mut self.nodes[block] {
            statements.len = last as u32 + 1;
        }
    }

    /// The text of the statements that were dropped from `block`.
    pub fn dropped_from(&self, block: NodeId) -> Option<Span> {
        self.dropped.get(&block).copied()
    }

    pub fn root(&self) -> NodeId {
        NodeId::new(self.nodes.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.spans[id.index()]
    }

    pub fn text(&self, span: Span) -> &'s str {
        &self.source[span.range()]
    }

    /// The statements of a block or a body. Any other node has none.
    pub fn statements(&self, id: NodeId) -> &[NodeId] {
        match self[id] {
            Node::Block(statements) | Node::Body(statements) => &self[statements],
            _ => &[],
        }
    }

    pub fn without_parentheses(&self, mut id: NodeId) -> NodeId {
        while let Node::Group(inner) = self[id] {
            id = inner;
        }
        id
    }

    /// The name that a node defines.
    pub fn defined_name(&self, id: NodeId) -> Option<Span> {
        match self[id] {
            Node::Variable { name, .. }
            | Node::Parameter { name, .. }
            | Node::Struct { name, .. }
            | Node::Function(Function { name, .. }) => Some(name),
            _ => None,
        }
    }

    /// The keyword that starts the type of each of a function's parameters.
    pub fn parameter_types(&self, function: Function) -> impl Iterator<Item = Kind> {
        self[function.parameters].iter().filter_map(|&parameter| match self[parameter] {
            Node::Parameter { ty, .. } => Some(self[ty?].keyword.kind),
            _ => None,
        })
    }

    /// The `if` or the `{` that starts an `if` or a block.
    pub fn opening(&self, id: NodeId) -> Span {
        let start = self.span(id).start;
        let token = if let Node::If { .. } = self[id] { Kind::If } else { Kind::LeftBrace };
        Span { start, end: start + token.text().len() as u32 }
    }

    /// The last character of a node: the `}` of a block.
    pub fn closing(&self, id: NodeId) -> Span {
        let end = self.span(id).end;
        Span { start: self.source.floor_char_boundary(end as usize - 1) as u32, end }
    }

    pub fn per_node<T: Clone>(&self, initial: T) -> PerNode<T> {
        PerNode(vec![initial; self.nodes.len()])
    }
}

impl Index<NodeId> for Tree<'_> {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Index<TypeId> for Tree<'_> {
    type Output = WrittenType;

    fn index(&self, id: TypeId) -> &WrittenType {
        &self.types[id]
    }
}

impl Index<List> for Tree<'_> {
    type Output = [NodeId];

    fn index(&self, list: List) -> &[NodeId] {
        &self.lists[list.start as usize..][..list.len()]
    }
}

/// What a pass knows about each node of a tree.
pub struct PerNode<T>(Vec<T>);

impl<T> Index<NodeId> for PerNode<T> {
    type Output = T;

    fn index(&self, id: NodeId) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<NodeId> for PerNode<T> {
    fn index_mut(&mut self, id: NodeId) -> &mut T {
        &mut self.0[id.index()]
    }
}
