//! Evaluating an expression among some files, for `odin eval`.

use super::eval::{self, Ending};
use super::refine::Program;
use super::rules::infinite_recursion;
use super::syntax::{Kind, NodeId};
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

/// Dataizes the last top-level expression of `file`.
pub fn evaluate(program: &Program<'_>, file: FileId, max_steps: u64) -> Evaluation {
    let tree = &program.tree;
    let root = program.roots().find(|&root| program.file(tree[root].node).id == file);
    let Some((root, last)) =
        root.and_then(|root| Some((root, tree[root].attributes().next_back()?)))
    else {
        return Evaluation::Empty;
    };
    // Its literals are those of the release that it calls.
    let named = |node: NodeId| match tree[node].kind {
        Kind::Attribute(attribute) if !tree[root].contains(tree[attribute].value) => {
            Some(tree[attribute].value)
        }
        _ => None,
    };
    let mut nodes = tree[root].inner_nodes();
    if let Some(called) = nodes.find_map(named) {
        program.file(tree[root].node).release.get_or_init(|| program.release(called));
    }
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
