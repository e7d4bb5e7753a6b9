//! KIRPITCH: an integer language with modules, which Odin both checks and runs.

mod code;
mod compile;
mod console;
mod crash;
mod emit;
mod grammar;
mod lost_operators;
mod machine;
mod modules;
mod overlap;
mod programs;
mod resolve;
#[cfg(test)]
mod tests;

use std::io;

use super::FrontEnd;
use super::syntax::{Function, Tree};
use super::unit::Unit;
use crate::base::workers;
use crate::diagnostic::rules::unreadable_input;
use crate::diagnostic::{Finding, Notice};
use crate::source::{Language, Sources};
use code::Code;
pub use console::{Console, parse_number};
pub use crash::{Crash, Frame};
pub use machine::Invocation;
use modules::Modules;
pub use modules::imports;
pub(super) use programs::analyze;

pub(super) const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Kirpitch,
    parse: grammar::parse,
    check: |units| _ = resolve::resolve(units),
    function_name,
};

/// A program without errors, ready to run.
pub struct Executable {
    code: Code,
    pub notices: Vec<Notice>,
}

/// Why a program cannot start.
#[derive(Debug)]
pub enum Refusal {
    Invalid(Vec<Finding>),
    NoMain,
}

/// Why a run gave no result.
#[derive(Debug)]
pub enum Failure {
    Crashed(Crash),
    Output(io::Error),
}

impl Executable {
    /// Checks and compiles the program of the first checked file.
    pub fn new(sources: &Sources) -> Result<Self, Refusal> {
        workers::run(|| {
            let modules = Modules::new(sources);
            let &entry = modules.entries().first().ok_or(Refusal::NoMain)?;
            let mut units = modules.program(entry);
            let places = resolve::resolve(&mut units);
            let mut errors: Vec<_> = unreadable_input::check(sources).collect();
            errors.extend(modules.syntax_errors());
            if errors.is_empty() && !units.iter().any(Unit::is_faulty) {
                let code = compile::compile(&units, &places).ok_or(Refusal::NoMain)?;
                return Ok(Self { code, notices: modules.notices() });
            }
            errors.extend(units.into_iter().flat_map(Unit::into_findings));
            errors.sort_by_key(|error| error.location);
            Err(Refusal::Invalid(errors))
        })
    }

    /// The result of `main`.
    pub fn run(&self, invocation: Invocation) -> Result<i32, Failure> {
        machine::execute(&self.code, invocation)
    }
}

fn function_name(tree: &Tree, function: Function) -> String {
    format!("{}/{}", tree.text(function.name), function.parameters.len())
}
