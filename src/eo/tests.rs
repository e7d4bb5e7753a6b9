//! What the tests of the stages share.

use super::calls::Program;
use super::load;
use super::lower::NodeId;
use crate::base::workers;
use crate::source::{Language, Role, SourceFile, Sources, Span};

/// One file for each of `texts`.
pub fn sources(texts: &[&str]) -> Sources {
    let file = |(index, text): (usize, &&str)| {
        SourceFile::new(
            format!("{index}.eo").into(),
            Ok((*text).into()),
            Language::Eo,
            Role::Checked,
        )
    };
    texts.iter().enumerate().map(file).collect()
}

pub fn with_program<T: Send>(texts: &[&str], job: impl FnOnce(&Program<'_>) -> T + Send) -> T {
    let (errors, result) = workers::run(|| load::as_one_program(&sources(texts), None, job));
    assert!(errors.is_empty(), "{errors:?}");
    result
}

/// Runs `job` on a program, and on the expression that stands between `‹` and `›` in its first file.
/// A line of `---` starts another file.
pub fn at_mark<T: Send>(marked: &str, job: impl FnOnce(&Program<'_>, NodeId) -> T + Send) -> T {
    let span = Span::new(marked.find('‹').unwrap(), marked.find('›').unwrap() - '‹'.len_utf8());
    let text = marked.replace(['‹', '›'], "");
    with_program(&text.split("---\n").collect::<Vec<_>>(), |program| {
        let node = program.code.node_ids().find(|&it| program.code[it].span == span);
        job(program, node.expect("no expression has just the marked text"))
    })
}
