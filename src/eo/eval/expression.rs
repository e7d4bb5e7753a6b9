//! Dataizing one expression, for `odin eval`.

use super::loops::{Describer, EndlessLoop, Trigger};
use super::machine::{Demand, Failure, Machine, Running, Stop, Value};
use super::proof::Outcome;
use super::shortcuts;
use crate::eo::budget;
use crate::eo::calls::{Holders, Program};
use crate::eo::data::Class;
use crate::eo::link::{Image, Shortcuts};
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::name::Name;
use crate::source::Location;

/// `Report` tells of a loop.
pub enum Ending<Report> {
    /// The value, as an EO literal.
    Returned(String),
    /// An EO error, and the last expression of the program that was at work.
    Failed {
        message: String,
        location: Option<Location>,
    },
    Endless(Report),
    /// It needs what stands here, which is not among the files or reaches outside them.
    Unknown(Option<Location>),
    OutOfSteps,
    OutOfMemory {
        mebibytes: usize,
    },
    /// There is no expression.
    Empty,
}

/// Dataizes the top-level `attribute`, and gives the machine as that left it.
pub(super) fn run<'a>(
    program: &'a Program<'a>,
    attribute: AttributeId,
    max_steps: u64,
) -> (Machine<'a>, Outcome) {
    let trusted = shortcuts::trusted(program.image());
    let mut machine = Machine::new(program.image(), Running);
    // A runtime that is being checked is run as it is written.
    let is_checked =
        machine.code.shortened.iter().any(|&it| program.is_checked(program.code[it].value));
    let allowed = if is_checked { Shortcuts::NONE } else { trusted };
    let outcome = shortcuts::run(&mut machine, allowed, trusted, |machine| {
        machine.reset(max_steps);
        let task = machine.top_level(attribute);
        machine.start(task);
        machine.then_ask(Demand::Dataize);
    });
    (machine, outcome)
}

/// Dataizes the top-level `attribute`.
pub fn dataize<R>(
    program: &Program<'_>,
    attribute: AttributeId,
    max_steps: u64,
    report: impl FnOnce(&EndlessLoop) -> R,
) -> Ending<R> {
    let (code, (machine, outcome)) = (program.image(), run(program, attribute, max_steps));
    let place = |node| code.user_node(node).map(|node| program.location(node));
    let node =
        |op| place(op).or_else(|| machine.activations().rev().find_map(|it| place(it.site.op)));
    match outcome {
        Outcome::Returned(Value::Data(datum)) => match machine.memory.output {
            _ if datum.is_symbolic() => Ending::Unknown(machine.memory.unknown_text.and_then(node)),
            Some(output) => Ending::Unknown(node(output)),
            None => Ending::Returned(machine.heap.bytes.spell(datum)),
        },
        Outcome::Endless(trip) => {
            let holders = Holders::new(program.code);
            let describer = Describer { program, holders: &holders };
            let value = program.code[attribute].value;
            let mut found = describer.describe(
                &trip,
                Trigger::OwnInput,
                Some(program.source_text(value).to_owned()),
            );
            if found.steps.is_empty() {
                found.steps.push(describer.way_in(&trip, attribute));
            }
            Ending::Endless(report(&found))
        }
        Outcome::Stopped(Stop::Failed(failure)) => Ending::Failed {
            message: message(failure, &machine, program),
            location: place(machine.site.op),
        },
        Outcome::Stopped(Stop::Unknown(op)) => {
            let op = machine.memory.unknown_text.filter(|_| !is_external(code, op)).unwrap_or(op);
            Ending::Unknown(node(op))
        }
        Outcome::Stopped(Stop::OutOfSteps) => Ending::OutOfSteps,
        Outcome::Stopped(Stop::OutOfMemory) => {
            Ending::OutOfMemory { mebibytes: budget::MEMORY >> 20 }
        }
        Outcome::Returned(_) | Outcome::Stopped(_) => Ending::Unknown(None),
    }
}

fn is_external(code: &Image, node: NodeId) -> bool {
    code.user_node(node).is_some()
        && matches!(code.op(node), Op::Name(_) | Op::Runtime(_) | Op::External | Op::Formation(_))
}

fn message(failure: Failure, machine: &Machine<'_>, program: &Program<'_>) -> String {
    match failure {
        Failure::Raised(Some(text)) if text.class == Class::Text && !text.is_symbolic() => {
            String::from_utf8_lossy(machine.heap.bytes.get(&text)).into_owned()
        }
        Failure::Raised(Some(datum)) if !datum.is_symbolic() => machine.heap.bytes.spell(datum),
        Failure::Raised(_) => "The computation is terminated".to_owned(),
        Failure::Absent(Name::DECORATEE) => "An object with no `@` has no data".to_owned(),
        Failure::Absent(name) => {
            format!("The attribute `{}` is missing, or was given no argument", program.text(name))
        }
        Failure::Invalid(message) => message.to_owned(),
    }
}
