//! What a front end tells about a file so that its comments can silence findings.

use crate::source::Span;

#[derive(Debug, Default)]
pub struct Outline {
    /// The text of each line comment after its `#` or `//`, in source order.
    pub comments: Vec<Span>,
    /// What follows each `+unlint` meta.
    pub unlinted: Vec<Span>,
    /// What a comment can stand above. Each comes after the one that holds it.
    pub definitions: Vec<Definition>,
}

/// An object, method, attribute or function.
#[derive(Debug)]
pub struct Definition {
    /// Its own name, without the objects around it.
    pub name: String,
    /// The index of the definition that holds it.
    pub parent: Option<usize>,
    /// All of it, the body too.
    pub span: Span,
}
