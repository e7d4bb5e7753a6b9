//! `--max-chains`. It caps what is reported, so it comes after silencing and the baseline, and the
//! front ends search somewhat past it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::finding::Notice;
use crate::source::Location;

/// How many steps of loops past the cap one program may have searched for.
const SPARE_STEPS: usize = 10_000;

/// What loops are counted together for: an object, or functions that all reach each other.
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

    /// Counts a loop of this many `steps` for the family at `location`, if there is room for it.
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

/// Keeps the `max_chains` most severe loops of each family, and says where that drops any.
pub fn apply(analysis: &mut Analysis, max_chains: usize) {
    let Analysis { findings, notices, .. } = analysis;
    let mut families = FxHashMap::<_, Vec<_>>::default();
    for (index, finding) in findings.iter().enumerate() {
        if let Some(family) = &finding.family {
            families.entry(family).or_default().push(index);
        }
    }
    let mut is_dropped = vec![false; findings.len()];
    for (family, mut members) in
        families.into_iter().filter(|(_, members)| members.len() > max_chains)
    {
        members.sort_by_key(|&index| Reverse(findings[index].severity));
        members[max_chains..].iter().for_each(|&index| is_dropped[index] = true);
        notices.push(family.notice(max_chains));
    }
    let mut is_dropped = is_dropped.into_iter();
    findings.retain(|_| is_dropped.next() == Some(false));
    notices.sort();
    notices.dedup();
}
