//! Calls a method of a decorator, or of one of its decoratees, and tells whether it fails.
//!
//! A call *fails* if it breaks an assertion or divides by zero, and *accepts* its arguments if it
//! returns. Any other end decides nothing.

mod arguments;
mod monitor;
mod receiver;

use rustc_hash::FxHashSet;

pub use super::machine::Machine;
pub use arguments::Arguments;
pub use monitor::Monitor;

use super::machine::{Closure, Demand, ObjectRef, Slot, Stop, Task, Use, Value};
use crate::eo::budget;
use crate::eo::calls::Program;
use crate::eo::link::Shortcuts;
use crate::eo::link::native::Native;
use crate::eo::lower::{AttributeId, Definition, FormationId, NodeId, Op};
use crate::eo::semantics::Selector;
use monitor::Bypass;
use receiver::Receiver;

/// The depth of the stack at which a call that re-enters a method is first given up.
const FIRST_DEPTH: usize = 400;

pub struct Trial<'a, 'c> {
    program: &'c Program<'c>,
    machine: &'a mut Machine<'c, Monitor>,
    receiver: Receiver,
    /// The decorator, then its decoratees.
    chain: &'a [FormationId],
    /// How far down the chain some decoratee is one of several.
    last_choice: usize,
    /// The last input that a run needed, and that had not been chosen.
    needed: Option<(u32, Use)>,
}

#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// The place in the chain of the object that is called, and is given as `self`.
    pub level: usize,
    /// Any attribute with the method's name.
    pub method: AttributeId,
    /// The redefinitions that are left out.
    pub without: &'a [AttributeId],
    /// The objects for whose calls alone they are left out. Empty for all.
    pub within: &'a [FormationId],
}

impl Call<'_> {
    pub fn new(level: usize, method: AttributeId) -> Self {
        Self { level, method, without: &[], within: &[] }
    }
}

pub enum Verdict {
    Accepts,
    Fails(Failure),
    Undecided,
}

impl Verdict {
    pub fn accepts(&self) -> bool {
        matches!(self, Self::Accepts)
    }

    pub fn failure(self) -> Option<Failure> {
        match self {
            Self::Fails(failure) => Some(failure),
            Self::Accepts | Self::Undecided => None,
        }
    }
}

#[derive(Clone)]
pub struct Failure {
    /// The assertion or the division.
    pub site: NodeId,
    /// Each call of a method that leads there, the outermost first, with that method.
    pub calls: Vec<(NodeId, FormationId)>,
}

/// A call from outside, as EO text.
pub struct Spelled {
    /// `None` if no expression can name the decorator.
    pub call: Option<String>,
    /// Those after `self`.
    pub arguments: Vec<String>,
}

impl<'a, 'c> Trial<'a, 'c> {
    /// `applications` make the first of `chain`, as for a `Lineage`.
    pub fn new(
        program: &'c Program<'c>,
        machine: &'a mut Machine<'c, Monitor>,
        chain: &'a [FormationId],
        applications: &[NodeId],
    ) -> Self {
        (machine.shortcuts, machine.explains_errors) = (Shortcuts::ALL, false);
        machine.host = Monitor::default();
        let receiver = Receiver::new(program, chain[0], applications);
        let has_choice =
            |&object: &FormationId| program.decoratees(object).len() > 1 || program.is_open(object);
        let last_choice =
            chain[..chain.len() - 1].iter().rposition(has_choice).map_or(0, |at| at + 1);
        Self { program, machine, receiver, chain, last_choice, needed: None }
    }

    pub fn run(&mut self, call: Call<'_>, arguments: &Arguments) -> Verdict {
        self.machine.reset(budget::TRIAL);
        match self.attempt(call, arguments) {
            Ok(verdict) => verdict,
            Err(Stop::Needs(input, usage)) => {
                self.needed = Some((input, usage));
                Verdict::Undecided
            }
            Err(_) => Verdict::Undecided,
        }
    }

    /// The attributes that dispatches took in the last run, in order.
    pub fn taken(&self) -> impl DoubleEndedIterator<Item = AttributeId> {
        self.machine.host.taken.iter().copied()
    }

    pub fn spell(&self, method: AttributeId, arguments: &Arguments) -> Spelled {
        let release = self.program.release(self.program.code[method].value);
        let spell =
            |index| arguments.inputs.spell(index, release, self.machine.code, &|_| String::new());
        let mut inputs: Vec<_> = (0..arguments.count).map(spell).collect();
        let arguments = inputs.split_off(self.receiver.input_count() as usize);
        let name = self.program.text(self.program.code[method].name);
        let call = self.receiver.spell(self.program, &inputs).map(|receiver| {
            let head = format!("{receiver}.{name} {receiver}");
            arguments.iter().fold(head, |call, argument| format!("{call} {argument}"))
        });
        Spelled { call, arguments }
    }

    fn attempt(&mut self, call: Call<'_>, arguments: &Arguments) -> Result<Verdict, Stop> {
        let code = self.machine.code;
        self.machine.host.begin(Bypass::default());
        let values: Vec<_> =
            (0..arguments.count).map(|at| arguments.inputs.value(self.machine, at)).collect();
        let (of_receiver, of_method) = values.split_at(self.receiver.input_count() as usize);
        let objects = self.make_chain(of_receiver, call.level.max(self.last_choice))?;
        let Some(&object) = objects.get(call.level) else { return Ok(Verdict::Undecided) };
        self.machine.host.begin(Bypass {
            members: call.without.to_vec(),
            within: call.within.iter().map(|&it| code[it].first..=code[it].node).collect(),
        });
        let (machine, receiver) = (&mut *self.machine, Value::Object(object));
        machine.start(Task::Return(receiver));
        machine.then_ask(Demand::Dataize);
        of_method.iter().rev().chain([&receiver]).for_each(|&it| machine.then_apply(it));
        machine.then_ask(Demand::Take(Selector::of(code, call.method)));
        self.finish(object)
    }

    /// The objects of the chain down to `level`, as far as these inputs lead along it.
    fn make_chain(&mut self, inputs: &[Value], level: usize) -> Result<Vec<ObjectRef>, Stop> {
        let receiver = self.receiver.make(self.machine, inputs)?;
        let mut objects = Vec::from_iter(receiver.object());
        let Some(mut outer) = self.descend(receiver, self.chain[0])? else { return Ok(Vec::new()) };
        for &wanted in &self.chain[1..=level] {
            let (code, heap) = (self.machine.code, &self.machine.heap);
            let Some(member) = code[heap.objects[outer].formation].phi else {
                break;
            };
            let decoratee = self.machine.evaluate_aside(Task::Read(outer, member))?;
            let Some(inner) = self.descend(decoratee, wanted)? else { break };
            // The branch that was picked holds for the whole run.
            if code[member].definition != Definition::Formation {
                self.machine.heap.set(outer, code[member].slot, Slot::Ready(Value::Object(inner)));
            }
            objects.push(inner);
            outer = inner;
        }
        Ok(objects)
    }

    /// The object of `wanted` that `value` is or decorates. Where an `if` rests on the world
    /// outside, either branch will do.
    fn descend(&mut self, value: Value, wanted: FormationId) -> Result<Option<ObjectRef>, Stop> {
        let (code, mut pending) = (self.machine.code, vec![Task::Return(value)]);
        while let Some(task) = pending.pop() {
            match (self.machine.evaluate_aside(task), task) {
                (Ok(Value::Object(object)), _) => {
                    let formation = self.machine.heap.objects[object].formation;
                    if formation == wanted {
                        return Ok(Some(object));
                    }
                    pending.extend(code[formation].phi.map(|member| Task::Read(object, member)));
                }
                (Err(Stop::Unknown(_)), Task::Read(atom, member))
                    if self.machine.atom(atom) == Some(Native::If)
                        && code[member].definition == Definition::Native =>
                {
                    pending.extend(
                        code.voids(code[member].owner).map(|branch| Task::Read(atom, branch)),
                    );
                }
                (Ok(_) | Err(Stop::Unknown(_)), _) => {}
                (Err(stop), _) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// Runs the call that was started. One that re-enters a running method does not fail.
    fn finish(&mut self, receiver: ObjectRef) -> Result<Verdict, Stop> {
        let (mut depth, mut is_exact) = (FIRST_DEPTH, true);
        loop {
            self.machine.pause_at(depth, u64::MAX);
            match (self.machine.resume(), self.machine.host.violation) {
                (Ok(_), _) => return self.evaluate_the_rest(receiver),
                (Err(Stop::Paused), _) if self.abandon_reentry() => is_exact = false,
                (Err(Stop::Paused), _) => depth *= 2,
                (Err(_), Some(violation)) if is_exact => {
                    return Ok(self.failure(violation).map_or(Verdict::Undecided, Verdict::Fails));
                }
                (Err(stop), _) => return Err(stop),
            }
        }
    }

    /// Gives up the outermost call that re-enters a running method. Tells whether there is one.
    fn abandon_reentry(&mut self) -> bool {
        let (code, mut running) = (self.machine.code, FxHashSet::default());
        self.machine.abandon_call(|it| code.is_method(it) && !running.insert(it))
    }

    /// What is outside the files may evaluate its arguments, and may call a `self` that it gets.
    fn evaluate_the_rest(&mut self, receiver: ObjectRef) -> Result<Verdict, Stop> {
        while let Some(argument) = self.machine.host.unevaluated.pop() {
            let value = self.machine.evaluate_aside(Task::Evaluate(argument))?;
            if value == Value::Object(receiver) {
                return Ok(Verdict::Undecided);
            }
            self.machine.evaluate_aside(Task::Ask(value, Demand::Dataize))?;
        }
        Ok(Verdict::Accepts)
    }

    /// Follows the applications that lead to `violation`. The stack would not do: it holds a method
    /// while that evaluates an argument of its caller's. `None` if they re-enter a method.
    fn failure(&self, violation: Closure) -> Option<Failure> {
        let (code, heap) = (self.machine.code, &self.machine.heap);
        let (mut site, mut calls) = (code.user_node(violation.op), Vec::new());
        let mut running = FxHashSet::default();
        let mut scope = Some(violation.scope);
        while let Some(object) = scope.map(|it| heap.objects[it]) {
            let is_applied = matches!(code.op(object.origin.op), Op::Application(_));
            let call = code.user_node(object.origin.op).filter(|_| is_applied);
            site = site.or(call);
            if let Some(method) =
                code.user_formation(object.formation).filter(|&it| self.program.code.is_method(it))
            {
                running.insert(method).then_some(())?;
                let Some(call) = call else { break };
                calls.push((call, method));
            }
            scope = if is_applied { Some(object.origin.scope) } else { object.home };
        }
        calls.reverse();
        Some(Failure { site: site?, calls })
    }
}
