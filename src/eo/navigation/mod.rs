//! What an editor asks about names: definitions, references, redefinitions and calls.
//!
//! A [`Navigation`] is plain data, so it outlives the programs that it was read from. No
//! rule runs to build it.

mod build;
mod calls;
mod completion;
mod hierarchy;
mod index;
mod members;
#[cfg(test)]
mod tests;
mod text;

use std::ops::Index;
use std::sync::OnceLock;

pub(super) use build::add_files;
pub use completion::Completion;
pub(super) use completion::{Draft, complete};
pub use index::{Symbol, SymbolId, SymbolKind};

use crate::source::{FileId, Location, Release, Sources, Span};
use index::{FileIndex, Reference};

/// Every definition in some files, and every use of one.
pub struct Navigation {
    pub sources: Sources,
    /// Parallel to `sources`. That of a file in another language is empty.
    files: Vec<FileIndex>,
    /// Each decoratee with an object that decorates it, sorted.
    decorators: OnceLock<Vec<(SymbolId, SymbolId)>>,
}

impl Navigation {
    /// `indexed` is what [`add_files`] gave for the programs in `sources`.
    pub(super) fn new(
        sources: Sources,
        indexed: impl Iterator<Item = (FileId, FileIndex)>,
    ) -> Self {
        let mut files: Vec<_> = sources.iter().map(|_| FileIndex::default()).collect();
        for (file, index) in indexed {
            files[file.index()] = index;
        }
        Self { sources, files, decorators: OnceLock::new() }
    }

    /// Empty if the file has none.
    pub fn package(&self, file: FileId) -> &str {
        &self.files[file.index()].package
    }

    /// `None` for a file that is not EO.
    pub fn release(&self, file: FileId) -> Option<Release> {
        self.files[file.index()].release
    }

    /// The name at `offset`, and what it defines or may stand for. A cursor just past a name is
    /// still on it.
    pub fn name_at(&self, file: FileId, offset: u32) -> Option<(Span, Vec<SymbolId>)> {
        let touches = |name: Span| (name.start..=name.end).contains(&offset);
        let references = self.files[file.index()].references.iter();
        let used: Vec<_> = references.filter(|it| touches(it.name)).collect();
        if let Some(first) = used.first() {
            let targets = used.iter().flat_map(|reference| self.definitions(file, reference));
            return Some((first.name, sorted(targets)));
        }
        let defined =
            self.symbols(file).find(|&id| self[id].is_named() && touches(self[id].name))?;
        Some((self[defined].name, vec![defined]))
    }

    /// The names that stand for `symbol`, with the calls on `self` that may land in it.
    pub fn references(&self, symbol: SymbolId) -> Vec<Location> {
        sorted(self.uses(symbol).map(|(file, it)| Location { file, span: it.name }))
    }

    pub fn symbols(&self, file: FileId) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.files[file.index()].symbols.len() as u32)
            .map(move |index| SymbolId { file, index })
    }

    /// The symbol for the file itself. `None` for a file that is not EO.
    pub fn root(&self, file: FileId) -> Option<SymbolId> {
        self.symbols(file).last()
    }

    pub fn members(&self, object: SymbolId) -> impl Iterator<Item = SymbolId> + use<> {
        self[object].members.clone().map(move |index| SymbolId { index, ..object })
    }

    /// The void attributes that an application of `object` fills.
    pub fn parameters(&self, object: SymbolId) -> impl Iterator<Item = &str> {
        let voids = self.members(object).filter(|&it| self[it].kind == SymbolKind::Void);
        voids.map(|it| self.name(it)).filter(|&name| name != "^")
    }

    /// The object around `symbol`. Only a file has none.
    pub fn holder(&self, symbol: SymbolId) -> Option<SymbolId> {
        self[symbol].holder.map(|index| SymbolId { index, ..symbol })
    }

    /// `symbol` and the objects around it, out to its file.
    fn scopes(&self, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
        std::iter::successors(Some(symbol), |&inner| self.holder(inner))
    }

    /// Empty for a file and for an anonymous object.
    pub fn name(&self, symbol: SymbolId) -> &str {
        self.text(symbol.file, self[symbol].name)
    }

    /// The symbol's path inside its file, as reports spell it. Empty for the file itself.
    pub fn path(&self, symbol: SymbolId) -> String {
        let name = |id| if self[id].is_named() { self.name(id) } else { "(anonymous)" };
        let inside_file = self.scopes(symbol).filter(|&id| self[id].kind != SymbolKind::File);
        let mut names: Vec<_> = inside_file.map(name).collect();
        names.reverse();
        names.join(".")
    }

    /// The line that gives `symbol` its name, without its indentation.
    pub fn header(&self, symbol: SymbolId) -> &str {
        let file = &self.sources[symbol.file];
        let line = file.line(file.position(self[symbol].name.start).line).unwrap_or_default();
        self.text(symbol.file, line).trim()
    }

    /// The lines of the comment that documents `symbol`, each with its `#`.
    pub fn comment(&self, symbol: SymbolId) -> Vec<&str> {
        let file = &self.sources[symbol.file];
        let above = text::comment_above(&file.text, self[symbol].extent.start);
        let is_first_in_file =
            || self.root(symbol.file).and_then(|root| self.members(root).next()) == Some(symbol);
        // In older releases the comment at the top is the licence.
        let is_at_top = self.release(symbol.file).is_some_and(|it| !it.allows_inner_comments());
        if above.is_empty() && is_at_top && is_first_in_file() {
            return text::top_comment(&file.text);
        }
        above
    }

    fn text(&self, file: FileId, span: Span) -> &str {
        &self.sources[file].text[span.range()]
    }

    fn all_references(&self) -> impl Iterator<Item = (FileId, &Reference)> {
        self.files.iter().enumerate().flat_map(|(file, index)| {
            index.references.iter().map(move |reference| (FileId::new(file), reference))
        })
    }
}

impl Index<SymbolId> for Navigation {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.files[id.file.index()].symbols[id.index as usize]
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// `pairs` are sorted by their keys.
fn values_of<K: Ord + Copy>(pairs: &[(K, SymbolId)], key: K) -> impl Iterator<Item = SymbolId> {
    let from_key = &pairs[pairs.partition_point(|pair| pair.0 < key)..];
    from_key.iter().take_while(move |pair| pair.0 == key).map(|pair| pair.1)
}
