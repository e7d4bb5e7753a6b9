//! From text to a tree. A language supplies a [`Grammar`], and gets the rest from here.
//!
//! Only the parser recurses, and only on nesting. Every later pass is a loop over [`Tree::walk`].

mod expressions;
pub mod lexer;
mod outline;
mod parser;
mod print;
mod statements;
mod token;
mod tree;
mod walk;

pub use outline::outline;
pub use parser::{Grammar, Parse, Parser, parse, parse_with};
pub use print::print;
pub use statements::Arm;
pub use token::{Kind, Token};
pub use tree::{
    Dimension, Function, Lambda, List, Node, NodeId, PerNode, Tree, TypeId, WrittenType,
};
pub use walk::Event;
