//! The `odin` command, run as its users run it. One binary, because linking is the slow part.

mod baseline;
mod calls;
mod config;
mod conformance;
mod eval;
mod files;
mod formats;
mod graph;
mod habits;
mod library;
mod maven;
mod output;
mod page;
mod procedural;
mod project;
mod pull;
mod releases;
mod replay;
mod rules;
mod samples;
mod silencing;
mod svg;
mod text;
mod usage;
mod watch;
