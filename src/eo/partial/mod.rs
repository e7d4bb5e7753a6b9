//! What one file says by itself: its partial objects, with each local name bound, and its imports.

mod scopes;

use super::name::{Interner, Name, NameCache};
use super::syntax::{self, Builder, Meta, NodeId, Tree};
use crate::rules::syntax_error::SyntaxError;
use scopes::Scopes;

pub struct PartialFile<'s> {
    pub tree: Tree,
    /// Empty for a file without `+package`.
    pub package: &'s str,
    pub aliases: Vec<Alias<'s>>,
    /// The names that the file uses and does not define.
    pub free: Vec<NodeId>,
    pub errors: Vec<SyntaxError>,
    /// See [`syntax::Notes::doubtful`].
    pub doubtful: Vec<&'s str>,
}

/// `+alias name target`
pub struct Alias<'s> {
    pub name: Name,
    /// A dotted path from the root package.
    pub target: &'s str,
}

/// Reads one file after another, on one thread.
pub struct Reader<'i, 's> {
    names: NameCache<'i, 's>,
    builder: Builder,
    scopes: Scopes,
}

impl<'i, 's> Reader<'i, 's> {
    pub fn new(interner: &'i Interner<'s>) -> Self {
        Self { names: interner.cache(), builder: Builder::default(), scopes: Scopes::default() }
    }

    pub fn read(&mut self, text: &'s str) -> PartialFile<'s> {
        let (mut tree, notes) = syntax::parse(text, &mut self.names, &mut self.builder);
        let free = self.scopes.bind(&mut tree);
        let metas = |name| notes.metas.iter().filter(move |meta| meta.name == name);
        let package = metas("package").find_map(|meta| words(meta).next()).unwrap_or_default();
        let aliases = metas("alias").filter_map(|meta| self.alias(meta)).collect();
        PartialFile { tree, package, aliases, free, errors: notes.errors, doubtful: notes.doubtful }
    }

    fn alias(&mut self, meta: &Meta<'s>) -> Option<Alias<'s>> {
        let mut words = words(meta);
        let first = words.next()?;
        let (name, target) = match words.next() {
            Some(target) => (first, target),
            None => (first.rsplit('.').next()?, first),
        };
        let target = target.strip_prefix("Q.").unwrap_or(target);
        Some(Alias { name: self.names.intern(name), target })
    }
}

fn words<'s>(meta: &Meta<'s>) -> impl Iterator<Item = &'s str> + use<'s> {
    meta.value.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}
