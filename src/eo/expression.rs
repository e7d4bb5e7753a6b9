//! Evaluating an expression among some files, for `odin eval`.

use super::calls::Program;
use super::eval::{self, Ending};
use super::lower::{AttributeId, NodeId};
use super::rules::infinite_recursion;
use crate::diagnostic::Finding;
use crate::source::{FileId, Location};

pub enum Evaluation {
    /// The value, as an EO literal.
    Returned(String),
    /// An EO error, and where it was raised if that is known.
    Failed {
        message: String,
        location: Option<Location>,
    },
    Endless(Box<Finding>),
    /// It needs what stands here, which is not among the files or reaches outside them.
    Unknown(Option<Location>),
    OutOfSteps,
    OutOfMemory {
        mebibytes: usize,
    },
    /// The file holds no expression.
    Empty,
}

/// The last top-level expression of `file`.
pub fn last_in(program: &Program<'_>, file: FileId) -> Option<AttributeId> {
    let root = program.roots().find(|&root| program.file(program.code[root].node).id == file)?;
    program.code[root].attributes().next_back()
}

/// Dataizes the last top-level expression of `file`.
pub fn evaluate(program: &Program<'_>, file: FileId, max_steps: u64) -> Evaluation {
    let Some(last) = last_in(program, file) else { return Evaluation::Empty };
    let location = |node: Option<NodeId>| node.map(|node| program.location(node));
    match eval::dataize(program, last, max_steps) {
        Ending::Returned(value) => Evaluation::Returned(value),
        Ending::Failed(message, node) => Evaluation::Failed { message, location: location(node) },
        Ending::Endless(found) => {
            Evaluation::Endless(Box::new(infinite_recursion::of_evaluation(program, &found)))
        }
        Ending::Unknown(node) => Evaluation::Unknown(location(node)),
        Ending::OutOfSteps => Evaluation::OutOfSteps,
        Ending::OutOfMemory(mebibytes) => Evaluation::OutOfMemory { mebibytes },
    }
}
