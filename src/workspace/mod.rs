//! Runs a whole analysis. It knows no terminal and no protocol.

mod front_ends;

pub use front_ends::{analyze, imports, syntax_tree};
