//! One lenient grammar for every EO release. The parser never gives up on a file.

mod block;
mod builder;
mod expression;
mod layout;
mod parser;
mod plain;
mod print;
mod suffix;
mod term;
#[cfg(test)]
mod tests;
mod token;
mod tree;

pub use builder::Builder;
pub use print::print;
pub use token::is_name;
pub use tree::{
    ApplicationId, Attribute, AttributeRole, Body, Kind, Literal, Mark, Node, NodeId, ObjectId,
    Tree,
};

use super::name::{Name, NameCache};
use crate::source::{Span, SyntaxError};
use parser::Parser;

/// What a file holds besides its tree.
#[derive(Debug, Default)]
pub struct Notes<'s> {
    pub metas: Vec<Meta<'s>>,
    /// Each comment after its `#`.
    pub comments: Vec<Span>,
    pub errors: Vec<SyntaxError>,
    /// The words in text that was skipped after an error. Any of them may be defined there.
    pub doubtful: Vec<&'s str>,
}

impl<'s> Notes<'s> {
    fn doubt(&mut self, skipped: &'s str) {
        let words = skipped.split(|c: char| c.is_whitespace() || "[]()>.:!'\"".contains(c));
        self.doubtful.extend(words.filter(|word| !word.is_empty()));
    }
}

/// `+name value`
#[derive(Debug)]
pub struct Meta<'s> {
    pub name: &'s str,
    pub value: &'s str,
    /// The span of `value`.
    pub span: Span,
}

pub fn parse<'s>(
    text: &'s str,
    names: &mut NameCache<'_, 's>,
    builder: &mut Builder,
) -> (Tree, Notes<'s>) {
    let mut read = |expands_identity| {
        let mut parser = Parser {
            text,
            rest: text,
            names: &mut *names,
            builder: &mut *builder,
            notes: Notes::default(),
            indent: None,
            indent_unit: None,
            margin: 0,
            tab_width: layout::tab_width(text),
            line_end: 0,
            depth: 0,
            deepest: 0,
            expands_identity,
        };
        parser.file();
        (parser.builder.finish(), parser.notes, parser.indent_unit.is_none())
    };
    let mut parsed = read(true);
    // A program translated from Java may have an `I` of its own.
    if parsed.0.attributes.iter().any(|attribute| attribute.name == Name::IDENTITY) {
        parsed = read(false);
    }
    let (tree, mut notes, is_flat) = parsed;
    if is_flat && let Some(error) = lost_indentation(&tree) {
        notes.errors = vec![error];
        notes.doubt(text);
        return (parse("", names, builder).0, notes);
    }
    (tree, notes)
}

/// In a file without indentation, the first `> @` below the header of an object.
fn lost_indentation(tree: &Tree) -> Option<SyntaxError> {
    let attributes = tree[tree.root()].attributes().map(|attribute| &tree[attribute]);
    let is_header =
        |attribute: &Attribute| matches!(tree[attribute.value].kind, Kind::Formation(_));
    let mut below_header = attributes.skip_while(|attribute| !is_header(attribute)).skip(1);
    let stray = below_header.find(|attribute| attribute.name == Name::DECORATEE)?;
    let message = "This `> @` belongs to no object: the file's indentation may have been lost";
    Some(SyntaxError { span: tree[stray.value].span, message: message.into() })
}
