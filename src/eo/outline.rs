//! A file's comments and objects, for silencing.

use super::name::Interner;
use super::syntax::{self, Builder, Kind};
use crate::diagnostic::{Definition, Outline};

pub fn outline(text: &str) -> Outline {
    let interner = Interner::new();
    let (tree, notes) = syntax::parse(text, &mut interner.cache(), &mut Builder::default());
    let names = interner.finish();
    let mut definitions = Vec::new();
    let mut pending = vec![(tree.root(), None)];
    while let Some((object, parent)) = pending.pop() {
        for attribute in tree[object].attributes().map(|attribute| &tree[attribute]) {
            if attribute.is_void() {
                continue;
            }
            if let Kind::Formation(inner) = tree[attribute.value].kind {
                pending.push((inner, Some(definitions.len())));
            }
            let name = names.text(attribute.name).to_owned();
            definitions.push(Definition { name, parent, span: tree[attribute.value].span });
        }
    }
    let unlinted =
        notes.metas.iter().filter(|meta| meta.name == "unlint").map(|meta| meta.span).collect();
    let mut comments = notes.comments;
    // Lines below a late error are read twice.
    comments.sort_unstable();
    comments.dedup();
    Outline { comments, unlinted, definitions }
}
