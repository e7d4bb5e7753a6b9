//! The code that a silencing comment is about.

use rustc_hash::FxHashMap;

use crate::diagnostic::Outline;
use crate::source::{SourceFile, Span};

pub struct Targets<'a> {
    file: &'a SourceFile,
    outline: &'a Outline,
    /// For each comment, the line of code beside it, or else the line below its run of comments.
    code_lines: Vec<u32>,
    /// All of the definitions that start on each line.
    starting_on: FxHashMap<u32, Span>,
    /// The definitions by what holds them and their name.
    members: FxHashMap<(Option<usize>, &'a str), Vec<usize>>,
}

impl<'a> Targets<'a> {
    pub fn new(file: &'a SourceFile, outline: &'a Outline) -> Self {
        let mut starting_on = FxHashMap::<_, Span>::default();
        let mut members = FxHashMap::<_, Vec<_>>::default();
        for (index, definition) in outline.definitions.iter().enumerate() {
            let span = definition.span;
            let all = starting_on.entry(file.position(span.start).line).or_insert(span);
            *all = all.cover(span);
            members.entry((definition.parent, definition.name.as_str())).or_default().push(index);
        }
        Self {
            file,
            outline,
            code_lines: code_lines(file, &outline.comments),
            starting_on,
            members,
        }
    }

    /// The line of code that the comment is about, with all that starts on that line.
    pub fn of_comment(&self, index: usize) -> Result<Span, String> {
        let number = self.code_lines[index];
        let line =
            self.file.line(number).filter(|it| !self.file.text[it.range()].trim().is_empty());
        let line = line.ok_or(
            "This comment silences nothing, because no code stands directly below it. \
             `odin: ignore-file` covers the whole file.",
        )?;
        Ok(self.starting_on.get(&number).map_or(line, |&definitions| line.cover(definitions)))
    }

    /// The definitions that have this dotted path.
    pub fn named(&self, path: &str) -> Result<Vec<Span>, String> {
        let mut found = vec![None];
        let compact = path.replace(' ', "");
        for name in compact.split('.') {
            let members = found.iter().filter_map(|&holder| self.members.get(&(holder, name)));
            found = members.flatten().copied().map(Some).collect();
        }
        if found.is_empty() {
            return Err(format!(
                "This comment silences nothing, because the file has no \"{path}\"."
            ));
        }
        Ok(found.into_iter().flatten().map(|index| self.outline.definitions[index].span).collect())
    }
}

fn code_lines(file: &SourceFile, comments: &[Span]) -> Vec<u32> {
    let mut lines = vec![0; comments.len()];
    // The comment after the current one: its line, and its line of code.
    let mut below = None;
    for (index, comment) in comments.iter().enumerate().rev() {
        let line = file.position(comment.start).line;
        let before = Span { end: comment.start, ..file.line(line).unwrap_or(*comment) };
        let stands_alone = matches!(file.text[before.range()].trim(), "#" | "//");
        lines[index] = match below {
            _ if !stands_alone => line,
            Some((next, code)) if next == line + 1 => code,
            _ => line + 1,
        };
        below = Some((line, lines[index]));
    }
    lines
}
