//! Turns each file into a [`Unit`], once. No later stage reads a syntax tree.
//!
//! A unit depends on its text alone. Its free names and its release are left to `link`, since the
//! guess at a release depends on which of those names are the runtime's.

mod attribute;
mod code;
mod emit;
mod idioms;
mod join;
mod literal;
mod print;
mod scopes;
#[cfg(test)]
mod tests;

pub use attribute::{Access, Attribute, AttributeId, Definition};
pub use code::{
    Application, ApplicationId, Code, Formation, FormationId, Label, Mark, Node, NodeId, Op, Sign,
};
pub use idioms::Idiom;
pub use join::{Offsets, Threads};
pub use literal::trimmed_block;
pub use print::print;

pub use super::syntax::{AttributeRole, Body, is_name};

use super::name::{Interner, Name, NameCache, split_path};
use super::syntax::{self, Builder, Meta, Notes};
use crate::source::{Span, SyntaxError};
use scopes::{Scopes, Unbound};

pub struct Unit<'s> {
    pub code: Code,
    /// Empty for a file without `+package`.
    pub package: &'s str,
    /// Sorted by name.
    pub aliases: Vec<Alias<'s>>,
    pub metas: Vec<Meta<'s>>,
    /// See [`Unbound`].
    pub free: Vec<Name>,
    pub written: Vec<Name>,
    /// The top-level attributes that other files can name.
    pub exports: Vec<(Name, AttributeId)>,
    pub errors: Vec<SyntaxError>,
    /// See [`syntax::Notes::doubtful`].
    pub doubtful: Vec<&'s str>,
}

impl Unit<'_> {
    /// The place of the first alias of this name.
    pub fn alias(&self, name: Name) -> Option<usize> {
        let first = self.aliases.partition_point(|alias| alias.name < name);
        (self.aliases.get(first)?.name == name).then_some(first)
    }
}

/// `+alias name target`
pub struct Alias<'s> {
    pub name: Name,
    /// A dotted path from the root package.
    pub target: &'s str,
    pub span: Span,
}

/// Lowers one file after another, on one thread.
pub struct Lowerer<'i, 's> {
    names: NameCache<'i, 's>,
    builder: Builder,
    scopes: Scopes,
}

impl<'i, 's> Lowerer<'i, 's> {
    pub fn new(interner: &'i Interner<'s>) -> Self {
        Self { names: interner.cache(), builder: Builder::default(), scopes: Scopes::default() }
    }

    pub fn lower(&mut self, text: &'s str) -> Unit<'s> {
        let (tree, notes) = syntax::parse(text, &mut self.names, &mut self.builder);
        let Notes { metas, errors, doubtful, .. } = notes;
        let mut code = emit::emit(&tree, text, &self.names);
        let Unbound { free, written } = self.scopes.bind(&mut code);
        let named = |name| metas.iter().filter(move |meta| meta.name == name);
        let package = named("package").find_map(|meta| words(meta).next()).unwrap_or_default();
        let mut aliases: Vec<_> = named("alias").filter_map(|meta| self.alias(meta)).collect();
        aliases.sort_by_key(|alias| alias.name);
        let top_level = code[code.root()].attributes();
        let visible = top_level.filter(|&id| code[id].is_nameable() && !code[id].is_private());
        let exports = visible.map(|id| (code[id].name, id)).collect();
        Unit { code, package, aliases, metas, free, written, exports, errors, doubtful }
    }

    fn alias(&mut self, meta: &Meta<'s>) -> Option<Alias<'s>> {
        let mut words = words(meta);
        let first = words.next()?;
        let (name, path) = match words.next() {
            Some(path) => (first, path),
            None => (split_path(first).1, first),
        };
        let length = path.as_ptr().addr() - meta.value.as_ptr().addr() + path.len();
        let span = Span { end: meta.span.start + length as u32, ..meta.span };
        let target = path.strip_prefix("Q.").unwrap_or(path);
        is_name(name).then(|| Alias { name: self.names.intern(name), target, span })
    }
}

fn words<'s>(meta: &Meta<'s>) -> impl Iterator<Item = &'s str> + use<'s> {
    meta.value.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}
