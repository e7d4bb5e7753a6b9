//! A program's objects, functions and calls, as a front end describes them for drawing.
//!
//! The location of a definition identifies it, here and in the steps of a finding. Every step of
//! a reported loop is in the structure: an [`Object`] for a decoration cycle, else a [`Function`].

use crate::source::{FileId, Location};

#[derive(Debug, Default)]
pub struct Structure {
    /// Each comes after the one that holds it.
    pub objects: Vec<Object>,
    pub functions: Vec<Function>,
    /// The calls of one function stand in the order in which it makes them.
    pub calls: Vec<Call>,
    pub decorations: Vec<Decoration>,
    /// The named objects that would only clutter a picture. The page's search finds them too.
    pub minor_objects: Vec<Object>,
    /// Of each file that has one.
    pub packages: Vec<(FileId, String)>,
    /// Those whose top-level objects are all tests.
    pub test_files: Vec<FileId>,
}

impl Structure {
    pub fn append(&mut self, mut other: Self) {
        self.objects.append(&mut other.objects);
        self.functions.append(&mut other.functions);
        self.calls.append(&mut other.calls);
        self.decorations.append(&mut other.decorations);
        self.minor_objects.append(&mut other.minor_objects);
        self.packages.append(&mut other.packages);
        self.test_files.append(&mut other.test_files);
    }
}

#[derive(Debug)]
pub struct Object {
    /// Its own name. Its path is its parent's path, a dot, and this.
    pub name: String,
    pub parent: Option<Location>,
    pub definition: Location,
}

/// A method, a function, a test or a computed attribute.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// The object that holds it.
    pub owner: Option<Location>,
    pub definition: Location,
    pub is_test: bool,
}

#[derive(Debug)]
pub struct Call {
    pub caller: Location,
    pub callee: Location,
    pub site: Location,
    /// The object whose redefinition makes the call land in `callee`, if it takes one.
    pub for_object: Option<Location>,
}

#[derive(Debug)]
pub struct Decoration {
    pub decorator: Location,
    pub decoratee: Location,
    pub site: Location,
}
