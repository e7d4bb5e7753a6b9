//! Odin finds recursion that never ends in EO programs.

mod analysis;
mod eo;
mod finding;
mod graph;
mod id;
mod language;
mod limits;
mod options;
mod outline;
mod rules;
mod source;
mod spelling;
mod workers;
