//! Which of the runtime's definitions the core's atoms may stand in for.
//!
//! The runtime compares numbers and adds `i64`s bit by bit, which takes up most steps of its own
//! tests. An atom replaces such a definition only if the two agree on a set of probes, and a loop
//! that is found with shortcuts is confirmed without them.

use rayon::prelude::*;

use super::machine::{Demand, Machine, Running, Slot, Stop, Task, Value};
use super::proof::{self, Outcome};
use crate::eo::budget;
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::link::native::{Function, Native, OnBytes};
use crate::eo::link::{Globals, Image, Shortcuts};
use crate::eo::lower::AttributeId;
use crate::eo::name::Name;

const NUMBERS: [f64; 11] =
    [0.0, 7.0, -2.5, f64::NAN, f64::INFINITY, 1.0, -0.0, f64::NEG_INFINITY, -3.0, 0.5, 1e17];
const INTEGERS: [i64; 5] = [0, 7, -2, (1 << 54) - 1, (1 << 54) + 6];

/// A receiver, one of its attributes, and the arguments.
struct Probe(Datum, Name, Vec<Datum>);

pub fn trusted(code: &Image) -> Shortcuts {
    let Some(library) = &code.library else { return probed(code) };
    // Probing runs on other threads too, so nothing may wait for it under a lock.
    let trusted = library.trusted.get().copied().unwrap_or_else(|| probed(code));
    *library.trusted.get_or_init(|| trusted)
}

fn probed(code: &Image) -> Shortcuts {
    let mut trusted = Shortcuts::ALL;
    loop {
        let disagrees =
            |member: &&AttributeId| !agrees(&mut Machine::new(code, Running), **member, trusted);
        let wrong: Vec<_> = code.shortened.par_iter().filter(disagrees).collect();
        let flags = wrong.iter().filter_map(|&&member| code.shortcut(member));
        let left = flags.fold(trusted, |left, shortcut| left.without(shortcut.flag));
        // A definition that is wrong may make others wrong that use it.
        if std::mem::replace(&mut trusted, left) == left {
            return trusted;
        }
    }
}

/// Runs what `start` sets up, with the `allowed` shortcuts. A run that a library's atom stops is tried
/// on the core alone, so that a library never makes Odin know less.
pub fn run(
    machine: &mut Machine<'_>,
    allowed: Shortcuts,
    trusted: Shortcuts,
    start: impl Fn(&mut Machine<'_>),
) -> Outcome {
    let code = machine.code;
    let mut run_on = |sources| {
        machine.sources = sources;
        run_until_none_declines(machine, allowed, trusted, &start)
    };
    match run_on(&code.runtime) {
        Outcome::Stopped(Stop::Unknown(atom)) if code.hides_the_core(atom) => {
            match run_on(Globals::none()) {
                // Only the first run can tell what is missing.
                Outcome::Stopped(Stop::Unknown(_)) => run_on(&code.runtime),
                outcome => outcome,
            }
        }
        outcome => outcome,
    }
}

/// If a shortcut has no result, as for an `i64` of the wrong size, the run starts over with the
/// runtime's own definition.
fn run_until_none_declines(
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
        if left == allowed {
            return outcome;
        }
        if let Outcome::Endless(_) = outcome {
            // The definitions may fail where a shortcut went on with a symbol. They are too slow for a proof.
            machine.shortcuts = left;
            start(machine);
            machine.last_step = machine.last_step.min(machine.steps + budget::CONFIRMATION);
            if let ended @ (Outcome::Stopped(Stop::Failed(_)) | Outcome::Returned(_)) =
                proof::run(machine, trusted)
            {
                return ended;
            }
            machine.shortcuts = allowed;
            start(machine);
            return proof::run(machine, trusted);
        }
        allowed = left;
    }
}

fn agrees(machine: &mut Machine<'_>, member: AttributeId, trusted: Shortcuts) -> bool {
    let shortcut = machine.code.shortcut(member);
    let Some(shortcut) = shortcut.filter(|it| trusted.contains(it.flag)) else { return true };
    let others = trusted.without(shortcut.flag);
    probes(machine.code, shortcut.replacement).iter().all(|probe| {
        let expected = answer(machine, probe, Shortcuts::ALL, budget::PROBE);
        // Without any shortcut, a loop through several definitions shows too.
        let unaided = budget::UNAIDED_PROBES
            .checked_sub(machine.steps)
            .filter(|_| machine.code.library.is_none());
        let actual = unaided.and_then(|steps| answer(machine, probe, Shortcuts::NONE, steps));
        // Where the atom has no result, a run takes the definition anyway.
        expected == Some(Answer::Other)
            || expected.is_some()
                && actual.or_else(|| answer(machine, probe, others, budget::PROBE)) == expected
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
    let Probe(receiver, name, arguments) = probe;
    machine.reset(steps);
    (machine.shortcuts, machine.explains_errors) = (shortcuts, false);
    machine.start(Task::Return(Value::Data(*receiver)));
    machine.then_ask(Demand::Dataize);
    let mut arguments: Vec<_> = arguments.iter().map(|&argument| Value::Data(argument)).collect();
    if *name == Name::SPLIT {
        // A tuple has no data, so it is compared with the probe's other arguments.
        let pieces = machine.tuple_value(arguments.drain(1..).map(Slot::Ready).collect());
        machine.then_apply(pieces);
        machine.then_ask(Demand::Take(Name::EQ.into()));
    } else if matches!(*name, Name::PRINTF | Name::JOINED) {
        arguments = vec![machine.tuple_value(arguments.into_iter().map(Slot::Ready).collect())];
    }
    arguments.into_iter().rev().for_each(|argument| machine.then_apply(argument));
    machine.then_ask(Demand::Take((*name).into()));
    Some(match machine.resume() {
        Ok(Value::Data(datum)) => Answer::Bytes(machine.heap.bytes.get(&datum).to_vec()),
        Err(Stop::Failed(_)) => Answer::Failure,
        Err(Stop::OutOfSteps) => return None,
        _ => Answer::Other,
    })
}

fn probes(code: &Image, replacement: AttributeId) -> Vec<Probe> {
    let member = &code[replacement];
    let atom = code.formation(replacement).and_then(|it| code.built_in(it).atom);
    if code.built_in(member.owner).class == Some(Class::Text) {
        return text_probes(member.name, atom);
    }
    let (Some(Native::Function(function)), Some(class)) = (atom, code.built_in(member.owner).class)
    else {
        return boolean_probes();
    };
    let operands: Vec<_> = match class {
        Class::I64 => INTEGERS.iter().map(|it| Datum::word(it.cast_unsigned(), class)).collect(),
        _ => NUMBERS.iter().map(|&number| Datum::number(number).as_class(class)).collect(),
    };
    if function.arity() == 0 {
        return operands.iter().map(|&it| Probe(it, member.name, Vec::new())).collect();
    }
    let argument = |at: usize| match operands[at % operands.len()] {
        datum if class == Class::Bytes => datum.as_class(Class::Number),
        datum => datum,
    };
    let with_neighbours = |(at, &receiver): (usize, &Datum)| {
        [at, at + 1, at + operands.len() - 1]
            .map(|at| Probe(receiver, member.name, vec![argument(at)]))
    };
    operands.iter().enumerate().flat_map(with_neighbours).collect()
}

fn text_probes(name: Name, atom: Option<Native>) -> Vec<Probe> {
    // Each fits into a datum, and needs no store.
    let text = |text: &str| ByteStore::default().add(text.as_bytes(), Class::Text);
    let number = Datum::number;
    let probes = match atom {
        Some(Native::Function(Function::Bytes(OnBytes::TextLength))) => {
            vec![("", vec![]), ("aéb", vec![])]
        }
        Some(Native::Function(Function::Bytes(OnBytes::TextSlice))) => {
            [(1.0, 2.0), (3.0, 0.0), (2.0, 2.0)]
                .map(|(start, length)| ("aéb", vec![number(start), number(length)]))
                .into()
        }
        Some(Native::Function(Function::Bytes(OnBytes::AsNumber))) => vec![("12", vec![])],
        Some(_) => ["a", "ab", "c", "", "éaéaé"].map(|needle| ("éaba", vec![text(needle)])).into(),
        None if name == Name::SPLIT => {
            let split =
                |(whole, pieces): (_, &[_])| (whole, pieces.iter().map(|&it| text(it)).collect());
            [(",é,,", &[",", "", "é", "", ""][..]), ("aaa", &["aa", "", "a"]), ("", &[",", ""])]
                .map(split)
                .into()
        }
        None if name == Name::JOINED => {
            vec![(",", vec![]), (",", vec![text("a"), text(""), text("é")])]
        }
        None => vec![("%s %d%%", vec![text("é"), number(-12.0)])],
    };
    probes.into_iter().map(|(receiver, arguments)| Probe(text(receiver), name, arguments)).collect()
}

fn boolean_probes() -> Vec<Probe> {
    let mut probes = Vec::new();
    for (name, arity) in [(Name::NOT, 0), (Name::AND, 1), (Name::OR, 1), (Name::IF, 2)] {
        for (receiver, first) in [(false, false), (false, true), (true, false), (true, true)] {
            let arguments = [first, !first].map(Datum::bool)[..arity].to_vec();
            probes.push(Probe(Datum::bool(receiver), name, arguments));
        }
    }
    probes
}
