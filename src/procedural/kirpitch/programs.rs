//! Each checked file is one program. What several find in a shared module is reported once.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::modules::{ModuleId, Modules};
use super::overlap::Overlap;
use super::{FRONT_END, resolve};
use crate::diagnostic::{Analysis, Finding, Notice, Options, Rule};
use crate::source::{FileId, Location, Sources};

/// Few enough that the copies of what programs share never pile up.
const PROGRAMS_AT_ONCE: usize = 64;

/// How often each module may be analyzed, on average, in search of programs to leave out.
const TRIALS_PER_MODULE: usize = 8;

pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let modules = Modules::new(sources);
    let mut merger = Merger::new(&modules, options);
    let (imported, roots): (Vec<_>, Vec<_>) =
        modules.entries().into_iter().partition(|&entry| modules.is_imported(entry));
    let mut redundant = merger.merge(&roots);
    merger.find_redundant(&imported, &mut redundant);
    let rest: Vec<_> = imported.into_iter().filter(|entry| !redundant.contains(entry)).collect();
    merger.merge(&rest);
    merger.merged
}

/// The same without the short cut, to test that against.
#[cfg(test)]
pub fn analyze_every_program(sources: &Sources, options: &Options) -> Analysis {
    let modules = Modules::new(sources);
    let mut merger = Merger::new(&modules, options);
    merger.merge(&modules.entries());
    merger.merged
}

/// Keeps each fact as the first program to find it has it.
struct Merger<'m> {
    modules: &'m Modules<'m>,
    options: &'m Options,
    merged: Analysis,
    seen: FxHashSet<Fact>,
}

/// The identity of a part of an [`Analysis`].
#[derive(PartialEq, Eq, Hash)]
enum Fact {
    Error(Rule, Location),
    /// Its calls, sorted: programs that load modules in another order start a loop elsewhere.
    Loop(Rule, Vec<Location>),
    Notice(Location),
    Function(Location),
    Call {
        site: Location,
        callee: Location,
    },
    Recursive(Location),
}

impl<'m> Merger<'m> {
    fn new(modules: &'m Modules, options: &'m Options) -> Self {
        let (findings, notices) = (modules.syntax_errors().collect(), modules.notices());
        let merged = Analysis { findings, notices, ..Analysis::default() };
        Self { modules, options, merged, seen: FxHashSet::default() }
    }

    /// Adds the programs of `entries`, and gives the entries that have nothing to add after them.
    fn merge(&mut self, entries: &[ModuleId]) -> FxHashSet<ModuleId> {
        let mut redundant = FxHashSet::default();
        for entries in entries.chunks(PROGRAMS_AT_ONCE) {
            let parts: Vec<_> = entries.par_iter().map(|&entry| self.analyze(entry)).collect();
            for (mut part, overlap) in parts {
                retain_facts(&mut part, |fact, _| self.seen.insert(fact));
                self.merged.append(part);
                redundant.extend(overlap.redundant(&FxHashSet::default()));
            }
        }
        redundant
    }

    /// Tries out `entries` from the top of each chain of imports, to rule out those below.
    fn find_redundant(&self, entries: &[ModuleId], redundant: &mut FxHashSet<ModuleId>) {
        let mut budget = TRIALS_PER_MODULE * self.modules.len();
        for entry in self.modules.importers_first(entries) {
            if budget > 0 && !redundant.contains(&entry) && self.modules.base(entry).is_some() {
                let (mut part, overlap) = self.analyze(entry);
                budget = budget.saturating_sub(overlap.len());
                let mut with_news = FxHashSet::default();
                retain_facts(&mut part, |fact, file| {
                    with_news.extend((!self.seen.contains(&fact)).then_some(file));
                    false
                });
                redundant.extend(overlap.redundant(&with_news));
            }
        }
    }

    fn analyze(&self, entry: ModuleId) -> (Analysis, Overlap) {
        let mut units = self.modules.program(entry);
        resolve::resolve(&mut units);
        let overlap = Overlap::new(self.modules, entry, &units);
        (FRONT_END.apply_rules(units, self.options), overlap)
    }
}

/// `keep` gets each fact with the file where it stands.
fn retain_facts(part: &mut Analysis, mut keep: impl FnMut(Fact, FileId) -> bool) {
    let Analysis { findings, notices, structure, walk, .. } = part;
    findings.retain(|it| keep(identity(it), it.location.file));
    notices.retain(|&Notice { location, .. }| keep(Fact::Notice(location), location.file));
    structure.functions.retain(|it| keep(Fact::Function(it.definition), it.definition.file));
    structure
        .calls
        .retain(|it| keep(Fact::Call { site: it.site, callee: it.callee }, it.site.file));
    walk.functions.retain(|it| keep(Fact::Recursive(it.definition), it.definition.file));
}

fn identity(finding: &Finding) -> Fact {
    if finding.chain.is_empty() {
        return Fact::Error(finding.rule, finding.location);
    }
    let mut calls: Vec<_> = finding.chain.iter().map(|step| step.call).collect();
    calls.sort_unstable();
    Fact::Loop(finding.rule, calls)
}
