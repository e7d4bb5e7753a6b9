//! The tree as `odin ast` shows it.
//!
//! An expression is a column of lines: what it starts from, then each `dispatch`, `apply` or mark
//! on the result so far. So a chain of any length takes no more depth, in the text or the stack.

use std::fmt::{Arguments, Write};

use rustc_hash::FxHashMap;

use super::Meta;
use super::tree::{AttributeId, AttributeRole, Body, Kind, Literal, Mark, NodeId, ObjectId, Tree};
use crate::eo::name::{Name, Names};

pub fn print(tree: &Tree, metas: &[Meta<'_>], names: &Names<'_>, text: &str) -> String {
    let named = tree.attributes.iter().map(|attribute| (attribute.value, attribute.name)).collect();
    let mut printer = Printer { tree, names, text, named, output: String::new() };
    for meta in metas {
        printer
            .line(0, format_args!("{}", format!("meta {} {}", meta.name, meta.value).trim_end()));
    }
    printer.attributes(tree.root(), 0);
    printer.output
}

struct Printer<'a> {
    tree: &'a Tree,
    names: &'a Names<'a>,
    text: &'a str,
    /// A named expression is printed once, as an attribute. Elsewhere its name stands for it.
    named: FxHashMap<NodeId, Name>,
    output: String,
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, line: Arguments<'_>) {
        let _ = writeln!(self.output, "{:indent$}{line}", "", indent = 2 * depth);
    }

    fn attributes(&mut self, object: ObjectId, depth: usize) {
        for attribute in self.tree[object].attributes() {
            self.attribute(attribute, depth);
        }
    }

    fn attribute(&mut self, id: AttributeId, depth: usize) {
        let attribute = self.tree[id];
        let role = match attribute.role {
            AttributeRole::Void => "void",
            AttributeRole::Varargs => "varargs",
            AttributeRole::Bound => "attribute",
            AttributeRole::Constant => "constant",
            AttributeRole::Local => "local",
            AttributeRole::LocalConstant => "local constant",
            AttributeRole::Test => "test",
            AttributeRole::ThrowingTest => "throwing test",
        };
        self.line(depth, format_args!("{role} {}", self.names.text(attribute.name)));
        if !attribute.is_void() {
            self.chain(attribute.value, depth + 1);
        }
    }

    fn chain(&mut self, last: NodeId, depth: usize) {
        let mut links = vec![last];
        while let Some(inner) = links.last().and_then(|&link| self.inner(link)) {
            if let Some(&name) = self.named.get(&inner) {
                self.line(depth, format_args!("name {}", self.names.text(name)));
                break;
            }
            links.push(inner);
        }
        for link in links.into_iter().rev() {
            self.link(link, depth);
        }
    }

    /// The expression that `node` goes on from.
    fn inner(&self, node: NodeId) -> Option<NodeId> {
        match self.tree[node].kind {
            Kind::Dispatch { receiver, .. } => Some(receiver),
            Kind::Application(application) => Some(self.tree[application].head),
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => Some(value),
            _ => None,
        }
    }

    fn link(&mut self, node: NodeId, depth: usize) {
        let (tree, names) = (self.tree, self.names);
        match tree[node].kind {
            Kind::Formation(object) => {
                let kind = if tree[object].body == Body::Atom { "atom" } else { "formation" };
                self.line(depth, format_args!("{kind}"));
                self.attributes(object, depth + 1);
            }
            Kind::Application(application) => {
                self.line(depth, format_args!("apply"));
                for &argument in tree.arguments(application) {
                    self.argument(argument, depth + 1);
                }
            }
            Kind::Name(name) => self.line(depth, format_args!("name {}", names.text(name))),
            Kind::Dispatch { name, .. } => {
                self.line(depth, format_args!("dispatch {}", names.text(name)));
            }
            Kind::Labelled { label, .. } => {
                self.line(depth, format_args!("label {}", names.text(label)));
            }
            Kind::Marked { mark, .. } => self.line(depth, format_args!("{}", mark_name(mark))),
            Kind::Literal(literal) => {
                let text = &self.text[tree[node].span.range()];
                self.line(depth, format_args!("{}", literal_text(literal, text)));
            }
            _ => self.line(depth, format_args!("unknown")),
        }
    }

    fn argument(&mut self, argument: NodeId, depth: usize) {
        self.line(depth, format_args!("argument"));
        match self.named.get(&argument) {
            Some(&name) => self.line(depth + 1, format_args!("name {}", self.names.text(name))),
            None => self.chain(argument, depth + 1),
        }
    }
}

fn mark_name(mark: Mark) -> &'static str {
    match mark {
        Mark::Constant => "constant",
        Mark::Copy => "copy",
        Mark::Spread => "spread",
        Mark::Fragile => "fragile",
    }
}

/// A literal on one line, however many it took.
fn literal_text(literal: Literal, text: &str) -> String {
    match literal {
        Literal::Number => format!("number {text}"),
        Literal::Character => format!("character {text}"),
        Literal::Regex => format!("regex {text}"),
        Literal::Bytes => format!("bytes {}", text.split_whitespace().collect::<String>()),
        Literal::String if !text.contains('\n') => format!("string {text}"),
        Literal::String => {
            let lines: Vec<_> = text.trim_matches('"').trim().lines().map(str::trim).collect();
            format!("string \"{}\"", lines.join("\\n"))
        }
    }
}
