//! Which loops `--format plain` may print for a procedural program.
//!
//! That format walks the call graph and meets every loop, but only the shortest are findings.
//! So it cannot look a loop up, and decides by the loop's functions.

use crate::source::Location;

#[derive(Debug, Default)]
pub struct WalkFilter {
    /// The functions on loops that `recursion` looked at. A loop belongs to its earliest one.
    pub functions: Vec<RecursiveFunction>,
    /// The functions of each loop that a baseline hid, starting with the earliest.
    pub baselined: Vec<Vec<Location>>,
}

#[derive(Debug)]
pub struct RecursiveFunction {
    pub definition: Location,
    /// A loop of such functions alone is left to `infinite-recursion`.
    pub is_endless: bool,
    /// Whether the loops that belong to it are left out.
    pub is_silenced: bool,
}
