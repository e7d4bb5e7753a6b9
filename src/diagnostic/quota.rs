//! How far the front ends search for loops. They go somewhat past `--max-chains`, because silencing
//! and the baseline drop findings before the cap applies.

use rustc_hash::FxHashMap;

use super::Notice;
use crate::source::Location;

/// The total length of the loops past the cap that one program may hand over.
const SPARE_STEPS: usize = 10_000;

/// What `--max-chains` counts loops for: an object, or functions that all reach each other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    pub name: String,
    pub location: Location,
}

impl Family {
    pub fn notice(&self, max_chains: usize) -> Notice {
        let message = format!(
            "\"{}\" has more than {max_chains} loops; raise --max-chains to see the rest",
            self.name
        );
        Notice { location: self.location, message }
    }
}

/// Tells a front end when to stop searching.
pub struct Quota {
    max_chains: usize,
    spare_steps: usize,
    counts: FxHashMap<Location, usize>,
}

impl Quota {
    pub fn new(max_chains: usize) -> Self {
        Self { max_chains, spare_steps: SPARE_STEPS, counts: FxHashMap::default() }
    }

    /// Counts a loop of `steps` steps for the family at `location`. `false` ends the search.
    pub fn admits(&mut self, location: Location, steps: usize) -> bool {
        let count = self.counts.entry(location).or_default();
        *count += 1;
        if *count <= self.max_chains {
            return true;
        }
        let has_room = steps <= self.spare_steps;
        self.spare_steps = self.spare_steps.saturating_sub(steps);
        has_room
    }
}
