//! A tree in the node notation of language X, which serves the other three as well.

use super::{Function, Lambda, List, Node, NodeId, Tree, TypeId};
use crate::source::Span;

/// Deeper nodes share one line, or a long chain would print in quadratic space.
const DEEPEST_INDENT: usize = 40;

pub fn print(tree: &Tree) -> String {
    let mut printer = Printer { tree, out: String::new(), depth: 0, pending: Vec::new() };
    for &item in tree.statements(tree.root()) {
        printer.pending.push(Piece::Node(item));
        while let Some(piece) = printer.pending.pop() {
            printer.write(piece);
        }
        printer.out.push('\n');
    }
    printer.out
}

#[derive(Clone, Copy)]
enum Piece {
    Node(NodeId),
    List(List),
    Type(TypeId),
    Quoted(Span),
    Null,
    /// The start of a field, or of a list's item if it has no label.
    Entry {
        label: Option<&'static str>,
        is_first: bool,
    },
    Close(char),
}

macro_rules! pieces {
    ($($variant:ident($part:ty)),*) => {
        $(impl From<$part> for Piece {
            fn from(part: $part) -> Self {
                Self::$variant(part)
            }
        })*
    };
}

pieces!(Node(NodeId), List(List), Type(TypeId), Quoted(Span));

impl<T: Into<Self>> From<Option<T>> for Piece {
    fn from(part: Option<T>) -> Self {
        part.map_or(Self::Null, T::into)
    }
}

struct Printer<'t> {
    tree: &'t Tree<'t>,
    out: String,
    depth: usize,
    /// What is left to write, the next piece last.
    pending: Vec<Piece>,
}

impl Printer<'_> {
    fn write(&mut self, piece: Piece) {
        match piece {
            Piece::Node(id) => self.node(id),
            Piece::List(list) if list.len() == 0 => self.out.push_str("[]"),
            Piece::List(list) => {
                let items = self.tree[list].iter().map(|&item| (None, Piece::Node(item)));
                self.open(['[', ']'], items);
            }
            Piece::Type(ty) => self.written_type(ty),
            Piece::Quoted(span) => self.out += &format!("{:?}", self.tree.text(span)),
            Piece::Null => self.out.push_str("null"),
            Piece::Entry { label, is_first } => {
                self.out.extend((!is_first).then_some(','));
                self.break_line(self.depth);
                self.out.extend(label.into_iter().flat_map(|label| [label, ": "]));
            }
            Piece::Close(bracket) => {
                self.break_line(self.depth - 1);
                self.depth -= 1;
                self.out.push(bracket);
            }
        }
    }

    fn node(&mut self, id: NodeId) {
        let text = self.tree.text(self.tree.span(id));
        match notation(self.tree[id]) {
            Notation::Leaf(name) => self.out += &format!("{name} {{ value: {text:?} }}"),
            Notation::Bare(name) => self.out.push_str(name),
            Notation::SameAs(inner) => self.pending.push(Piece::Node(inner)),
            Notation::Record(name, fields) => {
                self.out.extend([name, " "]);
                self.open(['{', '}'], fields.into_iter().map(|(label, it)| (Some(label), it)));
            }
        }
    }

    fn open(
        &mut self,
        [opening, closing]: [char; 2],
        entries: impl DoubleEndedIterator<Item = (Option<&'static str>, Piece)> + ExactSizeIterator,
    ) {
        self.out.push(opening);
        self.depth += 1;
        self.pending.push(Piece::Close(closing));
        for (position, (label, value)) in entries.enumerate().rev() {
            self.pending.extend([value, Piece::Entry { label, is_first: position == 0 }]);
        }
    }

    fn break_line(&mut self, indent: usize) {
        if self.depth > DEEPEST_INDENT {
            self.out.push(' ');
        } else {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("    ", indent));
        }
    }

    fn written_type(&mut self, ty: TypeId) {
        let (tree, ty) = (self.tree, self.tree[ty]);
        self.out.push_str(ty.keyword.kind.text());
        if let Some(name) = ty.name {
            self.out.extend([" ", tree.text(name)]);
        }
        if let Some(dimension) = ty.dimension {
            let length = dimension.length.map_or("", |length| tree.text(tree.span(length)));
            self.out.push('[');
            self.out.extend(length.split_whitespace().chain(["]"]));
        }
    }
}

enum Notation {
    Leaf(&'static str),
    Bare(&'static str),
    SameAs(NodeId),
    Record(&'static str, Vec<(&'static str, Piece)>),
}

/// `record!("ret", value: piece)` is the node `ret { value: … }`.
macro_rules! record {
    ($name:literal, $($label:ident: $piece:expr),*) => {
        Notation::Record($name, vec![$((stringify!($label), Piece::from($piece))),*])
    };
}

fn notation(node: Node) -> Notation {
    match node {
        Node::Literal(_) => Notation::Leaf("l"),
        Node::Name => Notation::Leaf("i"),
        Node::Group(it) | Node::Compound(it) | Node::Discard(it) => Notation::SameAs(it),
        Node::Call { name, arguments } => record!("call", name: name, args: arguments),
        Node::Prefix { operator, operand } => record!("op", name: operator.span, operand: operand),
        Node::Postfix { operator, operand } => {
            record!("postfix", name: operator.span, operand: operand)
        }
        Node::Binary { operator, left, right } => {
            record!("op", name: operator.span, left: left, right: right)
        }
        Node::Assign { operator, target, value } => {
            record!("assign", op: operator.span, target: target, value: value)
        }
        Node::Index { array, index } => record!("index", array: array, index: index),
        Node::Field { record, name } => record!("field", of: record, name: name),
        Node::Cast { ty, operand } => record!("cast", type: ty, value: operand),
        Node::Typed { ty, value } => record!("typed", type: ty, value: value),
        Node::Lambda(Lambda { parameters, result, body, .. }) => {
            record!("fun", type: result, name: Piece::Null, params: parameters, body: body)
        }
        Node::Apply { lambda, arguments } => record!("call", fun: lambda, args: arguments),
        Node::Block(statements) | Node::Body(statements) => record!("block", stmts: statements),
        Node::If { condition, then, otherwise } => {
            record!("if", cond: condition, then: then, else: otherwise)
        }
        Node::While { condition, body } => record!("while", cond: condition, body: body),
        Node::For { start, condition, step, body } => {
            record!("for", init: start, cond: condition, step: step, body: body)
        }
        Node::Break => Notation::Bare("break {}"),
        Node::Return(value) => record!("ret", value: value),
        Node::Variable { name, ty, value } => record!("decl", type: ty, name: name, value: value),
        Node::Variables(variables) => record!("vars", decls: variables),
        Node::Parameter { name, ty } => record!("decl", type: ty, name: name, value: Piece::Null),
        Node::Function(Function { name, parameters, result, body }) => {
            record!("fun", type: result, name: name, params: parameters, body: body)
        }
        Node::Struct { name, fields } => record!("struct", name: name, fields: fields),
        Node::Import { path } => record!("import", path: path),
    }
}
