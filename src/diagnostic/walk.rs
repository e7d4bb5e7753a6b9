//! What the walk of `--format plain` must know besides the findings.
//!
//! The walk meets every loop, while only the shortest ones are findings. So it decides by a loop's
//! functions whether the rule `recursion` would report it.

use crate::source::Location;

#[derive(Debug, Default)]
pub struct WalkFilter {
    /// The functions on loops that `recursion` looked at. A loop stands at the earliest of them.
    pub functions: Vec<RecursiveFunction>,
    /// The functions of each loop that a baseline hid, from the one where it stands.
    pub baselined: Vec<Vec<Location>>,
}

#[derive(Debug)]
pub struct RecursiveFunction {
    pub definition: Location,
    /// A loop of such functions alone is left to `infinite-recursion`.
    pub is_endless: bool,
    /// Whether the loops that stand at it are not reported.
    pub is_silenced: bool,
}
