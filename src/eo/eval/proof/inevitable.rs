//! Proofs about every input. Arguments are arbitrary objects, on which arithmetic, comparisons and
//! `if` have their usual meaning.

use super::{Outcome, nesting, on_every_path, run};
use crate::eo::budget;
use crate::eo::eval::machine::{
    Demand, Entrance, Goal, Machine, ObjectRef, Slot, Stop, Task, Value,
};
use crate::eo::eval::symbolic::Reliance;
use crate::eo::link::Shortcuts;
use crate::eo::lower::{AttributeId, FormationId};

/// How many of a loop's entrances are tried.
const ENTRANCES: usize = 12;

/// Proves that a run that has gone round the loop with these `entrances` once can never stop, as
/// long as its arguments are fixed. Tells what it uses them for.
pub fn cannot_stop(
    machine: &mut Machine<'_>,
    entrances: &[Entrance],
    trusted: Shortcuts,
) -> Option<Reliance> {
    let is_own = |entrance: &&Entrance| machine.code.user_formation(entrance.formation).is_some();
    let own: Vec<_> = entrances.iter().filter(is_own).copied().collect();
    own.iter().take(ENTRANCES).find_map(|&watched| {
        let is_start = |it: &&Entrance| {
            it.formation == watched.formation && !matches!(it.goal, Goal::Result(..))
        };
        let start = if is_start(&&watched) { Some(&watched) } else { own.iter().find(is_start) };
        comes_again(machine, *start.unwrap_or(&watched), watched, trusted)
    })
}

/// Proves that each call at `start` that goes on to `watched` comes there again from inside. Then so
/// does the call that it makes, and so on.
fn comes_again(
    machine: &mut Machine<'_>,
    start: Entrance,
    watched: Entrance,
    trusted: Shortcuts,
) -> Option<Reliance> {
    let outermost = usize::from(start == watched);
    let mut reliance = None;
    let goes_on = |machine: &mut Machine<'_>| {
        machine.shortcuts = trusted;
        let object = arbitrary(machine, start.formation);
        machine.start_at(object, start.goal);
        machine.watch(watched);
        let mut deepest = outermost;
        while deepest < outermost + 2 {
            match machine.resume() {
                Err(Stop::Entered(_)) => deepest = deepest.max(nesting(machine, watched)),
                Ok(_) | Err(Stop::Failed(_)) => return deepest == outermost,
                Err(_) => return false,
            }
        }
        reliance = reliance.max(machine.symbols.path.as_ref().map(|path| path.reliance));
        // The cells of an arbitrary call hold anything, and these held their first values.
        !machine.memory.has_been_read
    };
    on_every_path(machine, machine.steps + budget::GENERAL_PROOF, goes_on).then_some(reliance)?
}

/// Whether dataizing `member` never returns, whatever it and the objects around it are given.
pub fn never_returns(machine: &mut Machine<'_>, member: AttributeId, trusted: Shortcuts) -> bool {
    on_every_path(machine, machine.steps + budget::GENERAL_PROOF, |machine| {
        machine.shortcuts = trusted;
        let task = match machine.code.formation(member) {
            Some(formation) => Task::Return(Value::Object(arbitrary(machine, formation))),
            None => Task::Read(arbitrary(machine, machine.code[member].owner), member),
        };
        machine.start(task);
        machine.then_ask(Demand::Dataize);
        matches!(run(machine, trusted), Outcome::Endless(_)) && !machine.memory.has_been_read
    })
}

fn arbitrary(machine: &mut Machine<'_>, id: FormationId) -> ObjectRef {
    let code = machine.code;
    let formation = &code[id];
    let Some(home) = formation.parent else { return machine.file(id) };
    let home = arbitrary(machine, home);
    let parent = match formation.extends {
        Some(extended) if code.built_in(extended).class.is_some() => {
            Value::Data(machine.symbols.arbitrary())
        }
        extended => Value::Object(extended.map_or(home, |it| arbitrary(machine, it))),
    };
    let object = machine.instantiate(id, Some(home), Some(parent));
    for slot in 0..formation.voids {
        let argument = Value::Data(machine.symbols.arbitrary());
        machine.heap.set(object, slot, Slot::Ready(argument));
    }
    object
}
