//! The lines of a file that the page holds.

use std::ops::RangeInclusive;

/// The most lines that are kept of one definition.
pub const LONGEST: u32 = 60;

/// Lines count from 1.
pub struct Excerpts<'a> {
    lines: Vec<Line<'a>>,
}

struct Line<'a> {
    text: &'a str,
    /// The last line of the block that it opens, or its own number.
    block_end: u32,
    is_kept: bool,
}

impl<'a> Excerpts<'a> {
    /// It keeps no line yet.
    pub fn of(text: &'a str) -> Self {
        let line = |(text, block_end)| Line { text, block_end, is_kept: false };
        let mut lines: Vec<_> = text.split('\n').zip(1..).map(line).collect();
        let mut below: Vec<(usize, u32)> = Vec::new();
        for line in lines.iter_mut().rev() {
            let Some(depth) = depth(line.text) else { continue };
            while let Some((_, end)) = below.pop_if(|(inner, _)| *inner > depth) {
                line.block_end = end;
            }
            below.push((depth, line.block_end));
        }
        Self { lines }
    }

    /// Keeps the start of the definition on this line, and returns the definition's last line.
    pub fn keep_definition(&mut self, first: u32) -> u32 {
        let last = self.lines.get(first as usize - 1).map_or(first, |line| line.block_end);
        self.keep(first..=last.min(first + LONGEST - 1));
        last
    }

    pub fn keep(&mut self, lines: RangeInclusive<u32>) {
        let from_first = self.lines.iter_mut().skip(*lines.start() as usize - 1);
        from_first.zip(lines).for_each(|(line, _)| line.is_kept = true);
    }

    /// The other lines are left empty, so that each keeps its number.
    pub fn text(&self) -> String {
        let lines = self.lines.iter().map(|line| if line.is_kept { line.text } else { "" });
        lines.collect::<Vec<_>>().join("\n")
    }
}

/// Indentation tells where a definition ends in every language, with no second parse. A brace
/// counts as inside the block that it opens or closes. Blank lines and comments have no depth.
fn depth(line: &str) -> Option<usize> {
    let code = line.trim_ascii_start();
    let is_code = !(code.is_empty() || code.starts_with('#') || code.starts_with("//"));
    is_code.then(|| 2 * (line.len() - code.len()) + usize::from(code.starts_with(['{', '}'])))
}

#[cfg(test)]
mod tests {
    use super::{Excerpts, LONGEST};

    fn definition(text: &str, line: u32) -> (u32, String) {
        let mut excerpts = Excerpts::of(text);
        (excerpts.keep_definition(line), excerpts.text())
    }

    #[test]
    fn a_definition_ends_with_its_indentation() {
        let text = "# a\n[] > a\n  [] > b\n\n# note\n    1 > @\n  # c\n  2 > c\n";
        assert_eq!(definition(text, 3), (6, "\n\n  [] > b\n\n# note\n    1 > @\n\n\n".into()));
        assert_eq!(definition(text, 2).0, 8);
        assert_eq!(definition(text, 8).0, 8);
    }

    #[test]
    fn a_function_has_its_braces() {
        let text = "f()\n{\n\tg();\n}\ng() {\n\tf();\n}\nint x;";
        assert_eq!([1, 5].map(|line| definition(text, line).0), [4, 7]);
    }

    #[test]
    fn a_long_definition_is_cut() {
        let (last, kept) = definition(&format!("[] > a\n{}", "  x\n".repeat(100)), 1);
        assert_eq!((last, kept.trim_end().lines().count()), (101, LONGEST as usize));
    }
}
