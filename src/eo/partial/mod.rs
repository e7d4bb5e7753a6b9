//! What one file says by itself: its partial objects, with each local name bound, and its imports.

mod packed;
mod scopes;
mod summary;

use std::borrow::Cow;

pub use summary::{Class, Decoratee, Summary};

use super::name::{Interner, Name, NameCache, split_path};
use super::syntax::{self, AttributeId, Builder, Meta, Notes, Sizes, Tree};
use crate::source::SyntaxError;
use packed::PackedTree;
use scopes::{Scopes, Unbound};

pub struct PartialFile<'s> {
    content: Content,
    /// Empty for a file without `+package`.
    pub package: &'s str,
    /// Sorted by name.
    pub aliases: Vec<Alias<'s>>,
    /// See [`Unbound`].
    pub free: Vec<Name>,
    pub written: Vec<Name>,
    /// The top-level attributes that other files can name.
    pub exports: Vec<(Name, AttributeId)>,
    pub errors: Vec<SyntaxError>,
    /// See [`syntax::Notes::doubtful`].
    pub doubtful: Vec<&'s str>,
}

enum Content {
    Tree(Tree),
    Packed(PackedTree),
    Summary(Summary),
}

impl<'s> PartialFile<'s> {
    /// Trades the tree for a summary, if the file is plain.
    pub fn summarize(&mut self) {
        if let Content::Tree(tree) = &self.content
            && let Some(summary) = Summary::of(tree)
        {
            self.content = Content::Summary(summary);
        }
    }

    /// Packs the tree, if it is small enough.
    pub fn pack(&mut self) {
        if let Content::Tree(tree) = &self.content
            && let Some(packed) = PackedTree::new(tree)
        {
            self.content = Content::Packed(packed);
        }
    }

    pub fn summary(&self) -> Option<&Summary> {
        match &self.content {
            Content::Summary(summary) => Some(summary),
            _ => None,
        }
    }

    /// Empty if the file has a summary.
    pub fn tree(&self) -> Cow<'_, Tree> {
        match &self.content {
            Content::Tree(tree) => Cow::Borrowed(tree),
            Content::Packed(packed) => Cow::Owned(packed.unpack()),
            Content::Summary(_) => Cow::default(),
        }
    }

    pub fn take_tree(&mut self) -> Tree {
        match std::mem::replace(&mut self.content, Content::Tree(Tree::default())) {
            Content::Tree(tree) => tree,
            Content::Packed(packed) => packed.unpack(),
            Content::Summary(_) => Tree::default(),
        }
    }

    pub fn sizes(&self) -> Sizes {
        match &self.content {
            Content::Tree(tree) => tree.sizes(),
            Content::Packed(packed) => packed.sizes(),
            Content::Summary(_) => Sizes::default(),
        }
    }

    /// The target of the first alias of this name.
    pub fn alias(&self, name: Name) -> Option<&'s str> {
        let first = self.aliases.get(self.aliases.partition_point(|alias| alias.name < name))?;
        (first.name == name).then_some(first.target)
    }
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
        let Unbound { free, written } = self.scopes.bind(&mut tree);
        let metas = |name| notes.metas.iter().filter(move |meta| meta.name == name);
        let package = metas("package").find_map(|meta| words(meta).next()).unwrap_or_default();
        let mut aliases: Vec<_> = metas("alias").filter_map(|meta| self.alias(meta)).collect();
        aliases.sort_by_key(|alias| alias.name);
        let top_level = tree[tree.root()].attributes();
        let visible = top_level.filter(|&id| tree[id].is_nameable() && !tree[id].is_local());
        let exports = visible.map(|id| (tree[id].name, id)).collect();
        let Notes { errors, doubtful, .. } = notes;
        PartialFile {
            content: Content::Tree(tree),
            package,
            aliases,
            free,
            written,
            exports,
            errors,
            doubtful,
        }
    }

    fn alias(&mut self, meta: &Meta<'s>) -> Option<Alias<'s>> {
        let mut words = words(meta);
        let first = words.next()?;
        let (name, target) = match words.next() {
            Some(target) => (first, target),
            None => (split_path(first).1, first),
        };
        let target = target.strip_prefix("Q.").unwrap_or(target);
        syntax::is_name(name).then(|| Alias { name: self.names.intern(name), target })
    }
}

fn words<'s>(meta: &Meta<'s>) -> impl Iterator<Item = &'s str> + use<'s> {
    meta.value.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}
