//! Odin finds recursion that never ends in EO programs.

mod analysis;
mod baseline;
pub mod cli;
mod eo;
mod export;
mod finding;
mod fingerprint;
mod graph;
mod id;
mod json;
mod language;
mod limits;
mod options;
mod outline;
mod printable;
mod procedural;
mod report;
mod rules;
mod silence;
mod source;
mod spelling;
mod workers;
