//! Keeps the many entries of one large recursion from each doing the same long run.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::entries::{Entry, Role};
use super::verdict::{self, Witnessed};
use super::{Explored, Searched};
use crate::diagnostic::{Missing, Notice};
use crate::eo::budget;
use crate::eo::calls::{Program, Recursion};

use crate::eo::eval::Trigger;
use crate::eo::lower::AttributeId;

/// A shorter loop is cheap to find again, and another entry may give it a plainer witness.
const LONG_LOOP: usize = 64;

/// The entries in rounds. Each round takes twice as many from every recursion as the one before.
pub fn waves(mut entries: Vec<Entry>) -> Vec<Vec<Entry>> {
    entries.sort_by_key(|entry| entry.recursion);
    let mut waves = Vec::new();
    for of_recursion in entries.chunk_by(|a, b| a.recursion == b.recursion) {
        for (rank, &entry) in (2usize..).zip(of_recursion) {
            let wave = rank.ilog2() as usize - 1;
            waves.resize_with(waves.len().max(wave + 1), Vec::new);
            waves[wave].push(entry);
        }
    }
    waves
}

#[derive(Default)]
pub struct Progress {
    loops: Vec<Witnessed>,
    on_long_loops: FxHashSet<AttributeId>,
    recursions: BTreeMap<Recursion, Spent>,
}

#[derive(Default)]
struct Spent {
    /// The steps of the long runs, those of tests aside.
    steps: u64,
    /// The entries that were left undecided, each with its run if it had one.
    undecided: Vec<(AttributeId, Option<String>)>,
    missing: Vec<Missing>,
    /// Whether the program itself runs into a loop there, so that no more needs to be said.
    has_hung: bool,
}

impl Progress {
    /// Whether `entry` is to be run. A test always is.
    pub fn admits(&mut self, entry: &Entry) -> bool {
        let spent = self.recursions.entry(entry.recursion).or_default();
        if self.on_long_loops.contains(&entry.attribute) {
            return false;
        }
        let is_admitted = entry.role == Role::Test || spent.steps < budget::LONG_RUNS_OF_RECURSION;
        spent.undecided.extend((!is_admitted).then_some((entry.attribute, None)));
        is_admitted
    }

    pub fn add(&mut self, explored: Explored) {
        let Explored { entry, loops, long_steps, unfinished, missing } = explored;
        let spent = self.recursions.entry(entry.recursion).or_default();
        spent.steps += if entry.role == Role::Test { 0 } else { long_steps };
        if loops.is_empty() && unfinished.is_some() {
            spent.undecided.push((entry.attribute, unfinished));
        }
        if loops.is_empty() && entry.recursion.is_evident() {
            spent.missing.extend(missing);
        }
        spent.has_hung |= loops.iter().any(|it| it.found.trigger <= Trigger::OwnInput);
        let long = loops.iter().map(|it| &it.found.steps).filter(|steps| steps.len() > LONG_LOOP);
        self.on_long_loops.extend(long.flatten().map(|step| step.0));
        self.loops.extend(loops);
    }

    /// The loops, and one notice for each recursion that has undecided entries.
    pub fn finish(self, program: &Program<'_>) -> Searched {
        let notice = |Spent { undecided, .. }: &Spent| {
            let (attribute, run) = undecided.first()?;
            let value = program.code[*attribute].value;
            let first = run.clone().unwrap_or_else(|| program.step(*attribute, value).path());
            let others = match undecided.len() - 1 {
                0 => String::new(),
                count => format!("; the same holds for {count} more in this recursion"),
            };
            let message = format!(
                "The budget ran out before `{first}` returned or was proved endless{others}"
            );
            Some(Notice { location: program.location(value), message })
        };
        let notices = self.recursions.values().filter_map(notice).collect();
        let missing =
            self.recursions.into_values().filter(|it| !it.has_hung).flat_map(|it| it.missing);
        Searched { loops: verdict::distinct(self.loops), notices, missing: missing.collect() }
    }
}
