//! Writes the comment that silences a finding, where the file's language and release allow one.

use super::directive::MARK;
use crate::diagnostic::{Definition, Outline, Rule};
use crate::source::{Release, SourceFile};

/// Whole lines to put into a file.
pub struct Insertion {
    pub offset: u32,
    pub text: String,
    /// What they cover, in words: "in `shop.cart`".
    pub scope: String,
}

impl Insertion {
    /// For a finding of `rule` at `offset`. A file that is not EO has no `release`.
    pub fn new(
        file: &SourceFile,
        outline: &Outline,
        release: Option<Release>,
        rule: Rule,
        offset: u32,
    ) -> Self {
        let rule = rule.name();
        let Some(release) = release else {
            return Self::above(
                file,
                offset,
                &format!("// {MARK} ignore {rule}"),
                "on this line".into(),
            );
        };
        let objects = objects_around(file, outline, offset);
        let names: Vec<_> = objects.iter().map(|object| object.name.as_str()).collect();
        let path = names.join(".");
        let top = top_comment_length(&file.text);
        // A guessed release is the newest possible, so the file's own comments count too.
        let has_inner_comments = outline.comments.iter().any(|it| it.start as usize > top);
        match objects.last() {
            None => {
                Self::at_top(file, &format!("# {MARK} ignore-file {rule}"), "in this file".into())
            }
            Some(object) if release.allows_inner_comments() || has_inner_comments => {
                let comment = format!("# {MARK} ignore {rule}");
                Self::above(file, object.span.start, &comment, format!("in `{path}`"))
            }
            Some(_) => {
                let comment = format!("# {MARK} ignore-file {rule} in {path}");
                Self::at_top(file, &comment, format!("in `{path}`"))
            }
        }
    }

    fn above(file: &SourceFile, offset: u32, comment: &str, scope: String) -> Self {
        let before = line_before(file, offset);
        let indentation = &before[..before.len() - before.trim_start().len()];
        Self {
            offset: offset - before.len() as u32,
            text: format!("{indentation}{comment}\n"),
            scope,
        }
    }

    /// A file has one block of comments at its top, and a blank line follows it.
    fn at_top(file: &SourceFile, comment: &str, scope: String) -> Self {
        let offset = top_comment_length(&file.text);
        let gap = if offset == 0 && !file.text.starts_with('\n') { "\n" } else { "" };
        Self { offset: offset as u32, text: format!("{comment}\n{gap}"), scope }
    }
}

/// The named definitions around `offset`, from the top level down to the innermost formation that
/// starts its line. Every release before 0.62 allows a comment above the last of them.
fn objects_around<'o>(file: &SourceFile, outline: &'o Outline, offset: u32) -> Vec<&'o Definition> {
    let (mut around, mut parent) = (Vec::new(), None);
    for (index, definition) in outline.definitions.iter().enumerate() {
        let is_named = definition.name != ">>";
        let holds_it = definition.span.range().contains(&(offset as usize));
        let is_formation = || {
            file.text[definition.span.range()].starts_with('[')
                && line_before(file, definition.span.start).trim().is_empty()
        };
        if definition.parent == parent
            && is_named
            && holds_it
            && (parent.is_none() || is_formation())
        {
            around.push(definition);
            parent = Some(index);
        }
    }
    around
}

/// The text from the start of a line up to `offset`.
fn line_before(file: &SourceFile, offset: u32) -> &str {
    file.text[..offset as usize].rsplit('\n').next().unwrap_or_default()
}

fn top_comment_length(text: &str) -> usize {
    text.split_inclusive('\n').take_while(|line| line.starts_with('#')).map(str::len).sum()
}
