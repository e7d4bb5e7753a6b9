//! Drops findings: first those that comments silence, then those that a baseline knows, then those
//! past the cap on chains.

pub mod baseline;
pub mod cap;
pub mod severity;
pub mod silence;
