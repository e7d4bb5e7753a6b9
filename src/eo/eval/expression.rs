//! Dataizing one expression, for `odin eval`.

use super::loops::{Describer, EndlessLoop};
use super::machine::{Demand, Failure, Machine, Running, Stop, Value};
use super::proof::Outcome;
use super::{missing, shortcuts};
use crate::eo::budget;
use crate::eo::calls::{Holders, Program};
use crate::eo::data::Class;
use crate::eo::link::{Image, Shortcuts};
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::name::Name;
use crate::source::Location;

/// `Report` tells of a loop.
pub struct Evaluation<Report> {
    /// What the program wrote to `stdout` and `stderr`.
    pub printed: String,
    pub ending: Ending<Report>,
}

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
    Unknown {
        location: Option<Location>,
        has_library: bool,
        meant: Option<String>,
    },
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
    machine.printed = Some(Vec::new());
    // A runtime that is being checked is run as it is written.
    let allowed = if program.holds_the_runtime() { Shortcuts::NONE } else { trusted };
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
) -> Evaluation<R> {
    let (machine, outcome) = run(program, attribute, max_steps);
    let ending = match outcome {
        Outcome::Returned(Value::Data(datum)) if !datum.is_symbolic() => {
            Ending::Returned(machine.heap.bytes.spell(datum))
        }
        Outcome::Endless(trip) => {
            let (holders, value) = (Holders::new(program.code), program.code[attribute].value);
            let witness = program.witness(program.source_text(value).to_owned(), value);
            let describer = Describer { program, holders: &holders };
            Ending::Endless(report(&describer.describe(&trip, attribute, Some(witness))))
        }
        Outcome::Stopped(Stop::Failed(failure)) => failed(program, &machine, failure),
        Outcome::Stopped(Stop::Unknown(node)) if is_external(machine.code, node) => {
            unknown(program, &machine, node)
        }
        Outcome::Stopped(Stop::OutOfSteps) => Ending::OutOfSteps,
        Outcome::Stopped(Stop::OutOfMemory) => {
            Ending::OutOfMemory { mebibytes: budget::MEMORY >> 20 }
        }
        Outcome::Stopped(Stop::Unknown(node)) => {
            unknown(program, &machine, machine.memory.unknown_text.unwrap_or(node))
        }
        Outcome::Returned(_) | Outcome::Stopped(_) => {
            unknown(program, &machine, machine.memory.unknown_text.unwrap_or(machine.site.op))
        }
    };
    let printed =
        String::from_utf8_lossy(machine.printed.as_deref().unwrap_or_default()).into_owned();
    Evaluation { printed, ending }
}

fn is_external(code: &Image, node: NodeId) -> bool {
    code.user_node(node).is_some()
        && matches!(code.op(node), Op::Name(_) | Op::Runtime(_) | Op::External | Op::Formation(_))
}

/// The place of `node`, or else that of the program's last call.
fn place(program: &Program<'_>, machine: &Machine<'_>, node: NodeId) -> Option<Location> {
    let mut nodes = [node].into_iter().chain(machine.activations().rev().map(|it| it.site.op));
    nodes.find_map(|it| machine.code.user_node(it)).map(|it| program.location(it))
}

fn unknown<R>(program: &Program<'_>, machine: &Machine<'_>, node: NodeId) -> Ending<R> {
    let meant = match (&machine.miss, machine.code.op(node)) {
        (Some(miss), _) if miss.site == node => missing::similar(program, &miss.objects, miss.name),
        (_, Op::Name(name)) if machine.code.user_node(node).is_some() => {
            program.world.similar_global(name)
        }
        _ => None,
    };
    let has_library = machine.code.library.is_some() || program.holds_the_runtime();
    Ending::Unknown { location: place(program, machine, node), has_library, meant }
}

fn failed<R>(program: &Program<'_>, machine: &Machine<'_>, failure: Failure) -> Ending<R> {
    let (store, mut node) = (&machine.heap.bytes, machine.site.op);
    let text = |name| machine.code.text(name, &program.world.names);
    let message = match failure {
        Failure::Raised(Some(it)) if it.class == Class::Text && !it.is_symbolic() => {
            String::from_utf8_lossy(store.get(&it)).into_owned()
        }
        Failure::Raised(Some(datum)) if !datum.is_symbolic() => {
            format!("The computation is terminated with {}", store.spell(datum))
        }
        Failure::Raised(_) | Failure::Thrown(_) => "The computation is terminated".to_owned(),
        Failure::Absent(Name::DECORATEE) => "An object with no `@` has no data".to_owned(),
        Failure::Absent(name)
            if let Some(miss) = machine.miss.as_ref().filter(|it| it.name == name) =>
        {
            node = miss.site;
            let meant = missing::similar(program, &miss.objects, name)
                .map(|it| format!(". Did you mean `{it}`?"));
            format!("The attribute `{}` is missing{}", text(name), meant.unwrap_or_default())
        }
        Failure::Absent(name) => format!("The attribute `{}` was given no argument", text(name)),
        Failure::Invalid(message) => message.to_owned(),
    };
    Ending::Failed { message, location: place(program, machine, node) }
}
