//! Source files: finding them, decoding them, and places in them.

mod file;
mod position;

pub use file::{FileId, Role, SourceFile, Sources};
pub use position::{Location, Position, Span};
