//! Odin finds recursion that never ends in EO programs.

mod analysis;
pub mod cli;
mod eo;
mod finding;
mod graph;
mod id;
mod json;
mod language;
mod limits;
mod options;
mod outline;
mod printable;
mod report;
mod rules;
mod source;
mod spelling;
mod workers;
