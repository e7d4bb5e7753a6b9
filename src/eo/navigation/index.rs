//! One file's definitions, and the names in it that refer to a definition.

use std::ops::Range;

use crate::source::{FileId, Release, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId {
    pub file: FileId,
    pub(super) index: u32,
}

/// An attribute, an anonymous object or a file.
pub struct Symbol {
    pub kind: SymbolKind,
    /// Empty, and at the start of `extent`, if the text gives it no name.
    pub name: Span,
    /// All of it, the name and the body too.
    pub extent: Span,
    /// Whether it can be a caller or a callee, as a node of the graph can.
    pub is_routine: bool,
    pub(super) holder: Option<u32>,
    pub(super) members: Range<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    File,
    /// A formation that is neither a method nor a test.
    Object,
    Method,
    Test,
    Void,
    /// An attribute whose value is no formation.
    Value,
}

impl Symbol {
    pub fn is_named(&self) -> bool {
        self.name.start < self.name.end
    }
}

#[derive(Default)]
pub struct FileIndex {
    /// The file itself comes last.
    pub symbols: Vec<Symbol>,
    pub references: Vec<Reference>,
    /// Each object with one that it may decorate, and each value with one that it may be. Sorted.
    pub decoratees: Vec<(u32, SymbolId)>,
    /// Each attribute with an inherited one that it takes the place of. Sorted.
    pub redefined: Vec<(u32, SymbolId)>,

    pub package: String,
    pub release: Option<Release>,
}

/// A name that may mean several things is one reference for each.
pub struct Reference {
    pub name: Span,
    pub target: Target,
    /// The innermost routine around it, or else the file.
    pub caller: u32,
    /// Whether it only leads to another name, as `a` does in `a.b` and in `+alias a`.
    pub is_qualifier: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Symbol(SymbolId),
    /// What a decorator of `owner` defines under the name, which a method of `owner` takes from `self`.
    OnSelf {
        owner: SymbolId,
        has_it: bool,
    },
}
