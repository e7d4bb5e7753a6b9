//! Objects, decoration and calls as a graph, one file per format.

mod build;
pub mod dot;
mod drawing;
pub mod html;
pub mod json;
mod legend;
pub mod mermaid;
mod names;
mod narrow;
mod palette;
pub mod svg;

pub use drawing::Drawing;
pub use narrow::UnknownFocus;
