//! Writes the comment that silences a finding, where the file's language and release allow one.

use super::directive::MARK;
use crate::diagnostic::{Definition, Outline, Rule};
use crate::source::{Release, SourceFile};

/// Starts a comment where EO's linter would refuse the directive alone.
const OPENING: &str = "# Odin's finding below is known, and accepted.";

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
            let (offset, indentation) = start_of_line(file, offset);
            let text = format!("{indentation}// {MARK} ignore {rule}\n");
            return Self { offset, text, scope: "on this line".into() };
        };
        let objects = objects_around(file, outline, offset);
        let names: Vec<_> = objects.iter().map(|object| object.name.as_str()).collect();
        let path = names.join(".");
        let top = end_of_top_comment(&file.text);
        // A guessed release is the newest possible, so the file's own comments count too.
        let allows_inner_comments = release.allows_inner_comments()
            || file.release.is_none() && outline.comments.iter().any(|it| it.start > top);
        let (at, directive) = match objects.last() {
            Some(object) if allows_inner_comments => {
                (Some(object.span.start), format!("ignore {rule}"))
            }
            Some(_) => (None, format!("ignore-file {rule} in {path}")),
            None => (None, format!("ignore-file {rule}")),
        };
        let (offset, indentation) = at.map_or((top, ""), |at| start_of_line(file, at));
        let mut text = eo_comment(file, release, offset, indentation, &directive);
        // A blank line ends the comment at the top.
        if at.is_none() && top == 0 && !file.text.starts_with('\n') {
            text.push('\n');
        }
        let scope = if path.is_empty() { "in this file".into() } else { format!("in `{path}`") };
        Self { offset, text, scope }
    }
}

/// The lines to insert at `offset`. They end the comment above that place, or else make a new one.
fn eo_comment(
    file: &SourceFile,
    release: Release,
    offset: u32,
    indentation: &str,
    directive: &str,
) -> String {
    let line = format!("{indentation}# {MARK} {directive}");
    let above = file.text[..offset as usize].lines().next_back().unwrap_or_default();
    if !release.lints_comments() {
        format!("{line}\n")
    } else if above.trim_start().starts_with('#') {
        format!("{line}.\n")
    } else {
        format!("{indentation}{OPENING}\n{line}.\n")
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

/// Where the line with `offset` starts, and its indentation.
fn start_of_line(file: &SourceFile, offset: u32) -> (u32, &str) {
    let before = line_before(file, offset);
    (offset - before.len() as u32, &before[..before.len() - before.trim_start().len()])
}

/// Zero if there is none. Blank lines may stand above it.
fn end_of_top_comment(text: &str) -> u32 {
    let rest = text.trim_start_matches('\n');
    let lines = rest.split_inclusive('\n').take_while(|line| line.starts_with('#'));
    match lines.map(str::len).sum::<usize>() {
        0 => 0,
        length => (text.len() - rest.len() + length) as u32,
    }
}
