//! Makes each `+alias` line a reference to the object that it imports.

use rustc_hash::FxHashMap;

use super::index::{FileIndex, Reference, SymbolId, Target};
use crate::eo::name::split_path;
use crate::source::{FileId, Sources, Span};

/// The top-level objects, by package and name.
type Exports<'s> = FxHashMap<(&'s str, &'s str), Vec<SymbolId>>;

pub fn link_aliases(sources: &Sources, files: &mut [FileIndex]) {
    let exports = exports(sources, files);
    for (index, (source, file)) in sources.iter().zip(files).enumerate() {
        let Some(root) = file.symbols.len().checked_sub(1) else { continue };
        let mut aliases = metas(&source.text, "+alias").peekable();
        if aliases.peek().is_none() {
            continue;
        }
        let imported = imported_names(FileId::new(index), &source.text, file);
        for words in aliases {
            let [name, path] =
                [words[0], words[words.len() - 1]].map(|it| &source.text[it.range()]);
            let path = path.strip_prefix("Q.").unwrap_or(path);
            // Where the file uses the alias, linking has already chosen among objects of one name.
            let used = imported.get(split_path(name).1).map(std::slice::from_ref);
            let targets = used.or(exports.get(&split_path(path)).map(Vec::as_slice));
            file.references.extend(targets.into_iter().flatten().map(|&target| Reference {
                name: words[0].cover(words[words.len() - 1]),
                target: Target::Symbol(target),
                holder: root as u32,
                is_qualifier: true,
            }));
        }
    }
}

fn exports<'s>(sources: &'s Sources, files: &[FileIndex]) -> Exports<'s> {
    let mut exports = Exports::default();
    for (file, (source, FileIndex { symbols, .. })) in sources.iter().zip(files).enumerate() {
        let Some(root) = symbols.last() else { continue };
        let text = |span: Span| &source.text[span.range()];
        let package = metas(&source.text, "+package").next().map_or("", |words| text(words[0]));
        for index in root.members.clone() {
            let id = SymbolId { file: FileId::new(file), index };
            exports.entry((package, text(symbols[index as usize].name))).or_default().push(id);
        }
    }
    exports
}

/// What each name that stands alone and leads to another file means.
fn imported_names<'t>(id: FileId, text: &'t str, file: &FileIndex) -> FxHashMap<&'t str, SymbolId> {
    let imported = |reference: &Reference| match reference.target {
        Target::Symbol(target) if target.file != id => {
            let follows_a_dot = text[..reference.name.start as usize].ends_with('.');
            (!follows_a_dot).then(|| (&text[reference.name.range()], target))
        }
        _ => None,
    };
    file.references.iter().filter_map(imported).collect()
}

/// The one or two words after `meta`, on each such line above the first object.
fn metas(text: &str, meta: &str) -> impl Iterator<Item = Vec<Span>> {
    let span = |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start, start + word.len())
    };
    let is_in_head = |line: &&str| line.is_empty() || line.starts_with(['+', '#']);
    text.lines().map(str::trim).take_while(is_in_head).filter_map(move |line| {
        let mut words = line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        words.next().filter(|&first| first == meta)?;
        Some(words.take(2).map(span).collect::<Vec<_>>()).filter(|words| !words.is_empty())
    })
}
