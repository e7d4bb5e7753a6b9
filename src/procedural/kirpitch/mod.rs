//! KIRPITCH: an integer language with modules, which Odin both checks and runs.

mod code;
mod compile;
mod crash;
mod emit;
mod grammar;
mod machine;
mod modules;
mod resolve;
#[cfg(test)]
mod tests;

use std::hash::Hash;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::FrontEnd;
use super::syntax::{Function, Tree};
use super::unit::Unit;
use crate::base::workers;
use crate::diagnostic::rules::unreadable_input;
use crate::diagnostic::{Analysis, Finding, Options};
use crate::source::{Language, Sources};
pub use crash::{Crash, Frame};
use modules::Modules;
pub use modules::imports;

pub(super) const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Kirpitch,
    parse: grammar::parse,
    check: |units| _ = resolve::resolve(units),
    function_name,
};

/// Few enough that the copies of what programs share never pile up.
const PROGRAMS_AT_ONCE: usize = 64;

/// Why a program gave no result.
#[derive(Debug)]
pub enum Failure {
    Invalid(Vec<Finding>),
    NoMain,
    Crashed(Crash),
}

/// Checks the program of the first checked file, and gives the result of its `main`.
pub fn run(sources: &Sources, max_depth: usize) -> Result<i32, Failure> {
    let code = workers::run(|| {
        let modules = Modules::new(sources);
        let &entry = modules.entries().first().ok_or(Failure::NoMain)?;
        let mut units = modules.program(entry);
        let places = resolve::resolve(&mut units);
        let mut errors: Vec<_> = unreadable_input::check(sources).collect();
        errors.extend(modules.syntax_errors());
        if errors.is_empty() && !units.iter().any(Unit::is_faulty) {
            return compile::compile(&units, &places).ok_or(Failure::NoMain);
        }
        errors.extend(units.into_iter().flat_map(Unit::into_findings));
        errors.sort_by_key(|error| error.location);
        Err(Failure::Invalid(errors))
    })?;
    machine::execute(&code, max_depth).map_err(Failure::Crashed)
}

/// Each checked file is one program. What several find in a shared module is reported once.
pub(super) fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let modules = Modules::new(sources);
    let mut merged =
        Analysis { findings: modules.syntax_errors().collect(), ..Analysis::default() };
    let mut findings = FxHashSet::default();
    let mut functions = FxHashSet::default();
    let mut calls = FxHashSet::default();
    let mut recursive = FxHashSet::default();
    for entries in modules.entries().chunks(PROGRAMS_AT_ONCE) {
        let analyze = |&entry| FRONT_END.analyze_program(modules.program(entry), options);
        for mut part in entries.par_iter().map(analyze).collect::<Vec<_>>() {
            part.findings.retain(|it| findings.insert(identity(it)));
            part.structure.functions.retain(|it| functions.insert(it.definition));
            part.structure.calls.retain(|it| calls.insert((it.site, it.callee)));
            part.walk.functions.retain(|it| recursive.insert(it.definition));
            merged.append(part);
        }
    }
    merged
}

/// Programs that load the same modules in another order start the same loop elsewhere.
fn identity(finding: &Finding) -> impl Eq + Hash + use<> {
    let mut calls: Vec<_> = finding.chain.iter().map(|step| step.call).collect();
    calls.sort_unstable();
    (calls.is_empty().then_some(finding.location), finding.rule, calls)
}

fn function_name(tree: &Tree, function: Function) -> String {
    format!("{}/{}", tree.text(function.name), function.parameters.len())
}
