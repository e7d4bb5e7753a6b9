//! Which of the runtime's definitions the core's atoms may stand in for.
//!
//! The runtime compares numbers and adds `i64`s bit by bit, which takes up most steps of its own
//! tests. An atom replaces such a definition only if the two agree on a set of probes, and a loop
//! that is found with shortcuts is confirmed without them.

use rayon::prelude::*;

use super::code::{Code, Label, MemberId, Shortcuts};
use super::data::{Class, Datum};
use super::machine::{Demand, Machine, Stop, Task, Value};
use super::native::Native;
use super::proof::{self, Outcome};

const STEPS_PER_PROBE: u64 = 400_000;

/// After so many steps on one definition, its other probes use the other shortcuts.
const STEPS_PER_DEFINITION: u64 = 20_000;

const NUMBERS: [f64; 11] =
    [0.0, 7.0, -2.5, f64::NAN, f64::INFINITY, 1.0, -0.0, f64::NEG_INFINITY, -3.0, 0.5, 1e17];
const INTEGERS: [i64; 5] = [0, 7, -2, (1 << 54) - 1, (1 << 54) + 6];

/// A receiver, one of its attributes, and the arguments.
struct Probe(Datum, Label, Vec<Datum>);

pub fn trusted(code: &Code) -> Shortcuts {
    let mut trusted = Shortcuts::ALL;
    loop {
        let disagrees = |member: &&MemberId| !agrees(&mut Machine::new(code), **member, trusted);
        let wrong: Vec<_> = code.shortened.par_iter().filter(disagrees).collect();
        let flags = wrong.iter().filter_map(|&&member| code.members[member].shortcut);
        let left = flags.fold(trusted, |left, shortcut| left.without(shortcut.flag));
        // A definition that is wrong may make others wrong that use it.
        if std::mem::replace(&mut trusted, left) == left {
            return trusted;
        }
    }
}

/// Runs what `start` sets up, with the `allowed` shortcuts. If one has no result, as for an `i64` of
/// the wrong size, the run starts over with the runtime's own definition.
pub fn run(
    machine: &mut Machine<'_>,
    mut allowed: Shortcuts,
    trusted: Shortcuts,
    start: impl Fn(&mut Machine<'_>),
) -> Outcome {
    loop {
        machine.shortcuts = allowed;
        start(machine);
        let outcome = proof::run(machine, trusted);
        let left = allowed.without(machine.declined);
        if std::mem::replace(&mut allowed, left) == left || matches!(outcome, Outcome::Endless(_)) {
            return outcome;
        }
    }
}

fn agrees(machine: &mut Machine<'_>, member: MemberId, trusted: Shortcuts) -> bool {
    let shortcut = machine.code.members[member].shortcut;
    let Some(shortcut) = shortcut.filter(|it| trusted.contains(it.flag)) else { return true };
    let others = trusted.without(shortcut.flag);
    probes(machine.code, shortcut.replacement).iter().all(|probe| {
        let expected = answer(machine, probe, Shortcuts::ALL, STEPS_PER_PROBE);
        // Without any shortcut, a loop through several definitions shows too.
        let unaided = STEPS_PER_DEFINITION.checked_sub(machine.steps);
        let actual = unaided.and_then(|steps| answer(machine, probe, Shortcuts::NONE, steps));
        expected.is_some()
            && actual.or_else(|| answer(machine, probe, others, STEPS_PER_PROBE)) == expected
    })
}

#[derive(PartialEq)]
enum Answer {
    Bytes(Vec<u8>),
    Failure,
    Other,
}

/// `None` if the steps do not suffice.
fn answer(
    machine: &mut Machine<'_>,
    probe: &Probe,
    shortcuts: Shortcuts,
    steps: u64,
) -> Option<Answer> {
    let Probe(receiver, label, arguments) = probe;
    machine.reset(steps);
    (machine.shortcuts, machine.explains_errors) = (shortcuts, false);
    machine.start(Task::Return(Value::Data(*receiver)));
    machine.then_ask(Demand::Dataize);
    arguments.iter().rev().for_each(|&argument| machine.then_apply(Value::Data(argument)));
    machine.then_ask(Demand::Take(*label));
    Some(match proof::run(machine, shortcuts) {
        Outcome::Returned(Value::Data(datum)) => {
            Answer::Bytes(machine.heap.bytes.get(&datum).to_vec())
        }
        Outcome::Stopped(Stop::Failed(_)) => Answer::Failure,
        Outcome::Stopped(Stop::OutOfSteps) => return None,
        _ => Answer::Other,
    })
}

fn probes(code: &Code, replacement: MemberId) -> Vec<Probe> {
    let member = &code.members[replacement];
    let atom = code.formation_at(replacement).and_then(|it| code.formations[it].atom);
    let (Some(Native::Function(function)), Some(class)) =
        (atom, code.formations[member.owner].class)
    else {
        return boolean_probes();
    };
    let operands: Vec<_> = match class {
        Class::I64 => INTEGERS.iter().map(|it| Datum::word(it.cast_unsigned(), class)).collect(),
        _ => NUMBERS.iter().map(|&number| Datum::number(number).as_class(class)).collect(),
    };
    if function.arity() == 0 {
        return operands.iter().map(|&it| Probe(it, member.label, Vec::new())).collect();
    }
    let argument = |at: usize| match operands[at % operands.len()] {
        datum if class == Class::Bytes => datum.as_class(Class::Number),
        datum => datum,
    };
    let with_neighbours = |(at, &receiver): (usize, &Datum)| {
        [at, at + 1, at + operands.len() - 1]
            .map(|at| Probe(receiver, member.label, vec![argument(at)]))
    };
    operands.iter().enumerate().flat_map(with_neighbours).collect()
}

fn boolean_probes() -> Vec<Probe> {
    let mut probes = Vec::new();
    for (text, arity) in [("not", 0), ("and", 1), ("or", 1), ("if", 2)] {
        let Some(label) = Code::core_label(text) else { continue };
        for (receiver, first) in [(false, false), (false, true), (true, false), (true, true)] {
            let arguments = [first, !first].map(Datum::bool)[..arity].to_vec();
            probes.push(Probe(Datum::bool(receiver), label, arguments));
        }
    }
    probes
}
