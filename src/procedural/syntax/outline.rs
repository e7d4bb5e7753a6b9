//! The comments and definitions of a tree, for `// odin: ignore`.

use super::{Event, Function, Node, Tree};
use crate::diagnostic::{Definition, Outline};

/// Lists each function twice: under its path, and under its name in reports without the spaces.
pub fn outline(tree: &Tree, printed_name: fn(&Tree, Function) -> String) -> Outline {
    let mut definitions = Vec::new();
    let mut around = Vec::new();
    let name_of = |id| match tree[id] {
        Node::Parameter { .. } => None,
        _ => tree.defined_name(id),
    };
    for event in tree.walk(tree.root()) {
        match event {
            Event::Enter(id) if let Some(name) = name_of(id) => {
                let (name, parent) = (tree.text(name).to_owned(), around.last().copied());
                around.push(definitions.len());
                definitions.push(Definition { name, parent, span: tree.span(id) });
                if let Node::Function(function) = tree[id] {
                    let name = printed_name(tree, function).replace(' ', "");
                    definitions.push(Definition { name, parent: None, span: tree.span(id) });
                }
            }
            Event::Leave(id) if name_of(id).is_some() => {
                around.pop();
            }
            _ => {}
        }
    }
    Outline { comments: tree.comments.clone(), unlinted: Vec::new(), definitions }
}
