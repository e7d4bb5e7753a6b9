//! Evaluating an expression among some files, for `odin eval`.

use super::calls::Program;
use super::eval::{self, Ending};
use super::lower::AttributeId;
use super::rules::infinite_recursion;
use crate::diagnostic::Finding;
use crate::source::FileId;

pub type Evaluation = eval::Evaluation<Box<Finding>>;

/// The last top-level expression of `file`.
pub fn last_in(program: &Program<'_>, file: FileId) -> Option<AttributeId> {
    let root = program.roots().find(|&root| program.file(program.code[root].node).id == file)?;
    program.code[root].attributes().next_back()
}

/// Dataizes the last top-level expression of `file`.
pub fn evaluate(program: &Program<'_>, file: FileId, max_steps: u64) -> Evaluation {
    let report = |found: &_| Box::new(infinite_recursion::of_evaluation(program, found));
    let empty = Evaluation { printed: String::new(), ending: Ending::Empty };
    last_in(program, file).map_or(empty, |it| eval::dataize(program, it, max_steps, report))
}
