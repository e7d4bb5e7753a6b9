//! Dataizing one expression, for `odin eval`.

use super::code::{Code, Label, OpId, Shortcuts};
use super::data::Class;
use super::holders::Holders;
use super::loops::{Describer, EndlessLoop, Trigger};
use super::machine::{Demand, Failure, MAX_MEMORY, Machine, Stop, Value};
use super::proof::Outcome;
use super::shortcuts;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId};

pub enum Ending {
    /// With this value, spelled as an EO literal.
    Returned(String),
    /// In an EO error with this message, at the last expression of the program that was at work.
    Failed(String, Option<NodeId>),
    Endless(EndlessLoop),
    /// It needs what this expression leads to, which is not among the files or is outside them.
    Unknown(Option<NodeId>),
    OutOfSteps,
    /// With the limit in mebibytes.
    OutOfMemory(usize),
}

/// Dataizes the top-level `attribute`.
pub fn dataize(program: &Program<'_>, attribute: AttributeId, max_steps: u64) -> Ending {
    let code = Code::new(program);
    let trusted = shortcuts::trusted(&code);
    let mut machine = Machine::new(&code);
    // A runtime that is being checked is run as it is written.
    let is_checked = program.runtime_globals().any(|it| program.is_checked(program.tree[it].value));
    let allowed = if is_checked { Shortcuts::NONE } else { trusted };
    let outcome = shortcuts::run(&mut machine, allowed, trusted, |machine| {
        machine.reset(max_steps);
        let task = machine.top_level(code.member_of(attribute));
        machine.start(task);
        machine.then_ask(Demand::Dataize);
    });
    let node = |op: OpId| {
        code.node(op).or_else(|| machine.activations().rev().find_map(|it| code.node(it.site.op)))
    };
    match outcome {
        Outcome::Returned(Value::Data(datum)) => match machine.memory.output {
            _ if datum.is_symbolic() => Ending::Unknown(machine.memory.unknown_text.and_then(node)),
            Some(output) => Ending::Unknown(node(output)),
            None => Ending::Returned(machine.heap.bytes.spell(datum)),
        },
        Outcome::Endless(trip) => {
            let holders = Holders::new(&program.tree);
            let describer = Describer { program, code: &code, holders: &holders };
            let value = program.tree[attribute].value;
            let mut found = describer.describe(
                &trip,
                Trigger::OwnInput,
                Some(program.source_text(value).to_owned()),
            );
            if found.steps.is_empty() {
                let of_while = describer.while_around(&trip);
                found.exits.extend(of_while.map(|(_, condition)| condition));
                let caller = of_while.map(|(step, _)| step);
                let caller =
                    caller.or_else(|| trip.approach.iter().find_map(|&it| describer.step(it)));
                found.steps.push(caller.unwrap_or((attribute, value)));
            }
            Ending::Endless(found)
        }
        Outcome::Stopped(Stop::Failed(failure)) => {
            Ending::Failed(message(failure, &machine, program), code.node(machine.site.op))
        }
        Outcome::Stopped(Stop::Unknown(op)) => {
            let op = machine
                .memory
                .unknown_text
                .filter(|_| !is_external(&code, op, program))
                .unwrap_or(op);
            Ending::Unknown(node(op))
        }
        Outcome::Stopped(Stop::OutOfSteps) => Ending::OutOfSteps,
        Outcome::Stopped(Stop::OutOfMemory) => Ending::OutOfMemory(MAX_MEMORY >> 20),
        Outcome::Returned(_) | Outcome::Stopped(_) => Ending::Unknown(None),
    }
}

fn is_external(code: &Code, op: OpId, program: &Program<'_>) -> bool {
    code.node(op).is_some_and(|node| {
        matches!(
            program.tree[node].kind,
            Kind::Name(_) | Kind::Runtime(_) | Kind::External | Kind::Formation(_)
        )
    })
}

fn message(failure: Failure, machine: &Machine<'_>, program: &Program<'_>) -> String {
    match failure {
        Failure::Raised(Some(text)) if text.class == Class::Text && !text.is_symbolic() => {
            String::from_utf8_lossy(machine.heap.bytes.get(&text)).into_owned()
        }
        Failure::Raised(Some(datum)) if !datum.is_symbolic() => machine.heap.bytes.spell(datum),
        Failure::Raised(_) => "The computation is terminated".to_owned(),
        Failure::Absent(Label::DECORATEE) => "An object with no `@` has no data".to_owned(),
        Failure::Absent(label) => {
            format!(
                "The attribute `{}` is missing, or was given no argument",
                Code::label_text(label, program)
            )
        }
        Failure::Invalid(message) => message.to_owned(),
    }
}
