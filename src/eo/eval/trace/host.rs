//! Where the machine stops while it traces: at each call, cell and unknown object.

use crate::eo::calls::{Meaning, Operation, Program};
use crate::eo::eval::machine::{
    Closure, Demand, Host, Machine, ObjectRef, Step, Stop, Task, Use, Value,
};
use crate::eo::eval::symbolic::Model;
use crate::eo::link::native::Native;
use crate::eo::lower::{ApplicationId, AttributeId, Mark, NodeId, Op};
use crate::eo::name::Name;

/// The core's objects that keep state, loop, catch a failure or are in no release. A trace knows
/// none of them.
const LEFT_OUT: [Name; 7] =
    [Name::CAGE, Name::MALLOC, Name::CHUNK, Name::WHILE, Name::RECOVERED, Name::TRY, Name::ASSERT];

pub struct Tracing<'a> {
    pub program: &'a Program<'a>,
    /// Whether each node is a call, and so may land in a redefinition.
    pub is_call: Vec<bool>,
    has_memory: bool,
    /// Whether each node is a condition or the value of an attribute. Only a trace on doubles has it.
    pub may_run_by_cases: Option<Vec<bool>>,
}

/// An expression whose effect depends on the path or on the rest of the program.
#[derive(Clone, Copy)]
pub enum Effect {
    /// A `memory`, which earlier calls may have written.
    Cell,
    /// The `!` on this value, in a program with cells. It may have been evaluated long ago.
    Constant(NodeId),
    /// The machine cannot run it, though it can run this part.
    Unsupported(NodeId),
    Seq(ApplicationId),
    While {
        condition: NodeId,
        body: NodeId,
    },
    Switch(ApplicationId),
    /// Its paths may fall into a few cases.
    ByCases,
}

impl<'a> Tracing<'a> {
    pub fn new(program: &'a Program<'a>, calls: impl Iterator<Item = NodeId>) -> Self {
        let mut is_call = vec![false; program.code.nodes.len()];
        calls.for_each(|node| is_call[node.index()] = true);
        let has_memory = program.code.nodes.iter().any(|it| it.op == Op::Runtime(Name::MEMORY));
        Self { program, is_call, has_memory, may_run_by_cases: None }
    }

    pub fn on_doubles(&mut self) {
        let code = self.program.code;
        let values =
            code.attributes.iter().filter(|it| it.name != Name::DECORATEE).map(|it| it.value);
        let conditions =
            code.node_ids().filter_map(|it| code.dispatch(it).filter(|it| it.1 == Name::IF));
        let mut marks = vec![false; code.nodes.len()];
        for node in values.chain(conditions.map(|it| it.0)) {
            marks[node.index()] =
                matches!(code[code.bare(node)].op, Op::Application(_) | Op::Dispatch { .. });
        }
        self.may_run_by_cases = Some(marks);
    }

    pub fn effect(&self, node: NodeId) -> Option<Effect> {
        let by_cases = || self.may_run_by_cases.as_ref()?[node.index()].then_some(Effect::ByCases);
        self.built_in_effect(node).or_else(by_cases)
    }

    fn built_in_effect(&self, node: NodeId) -> Option<Effect> {
        let (program, code) = (self.program, self.program.code);
        let application = match code[node].op {
            _ if program.meaning(node) == Meaning::Cell(node) => return Some(Effect::Cell),
            Op::Marked { value, mark: Mark::Spread } => return Some(Effect::Unsupported(value)),
            Op::Marked { value, mark: Mark::Copy } => {
                return self.has_memory.then_some(Effect::Unsupported(value));
            }
            Op::Marked { value, .. } => return self.has_memory.then_some(Effect::Constant(value)),
            Op::Application(application) => application,
            _ => return None,
        };
        let head = match code[code[application].head].op {
            Op::Attribute(it)
                if self.may_run_by_cases.is_some()
                    && program.runtime_global(code[it].name) == Some(it) =>
            {
                Meaning::Runtime(code[it].name)
            }
            _ => program.meaning(code[application].head),
        };
        match (program.operation(application), head, code.arguments(application)) {
            (Operation::Seq(_), ..) => Some(Effect::Seq(application)),
            _ if self.may_run_by_cases.is_some()
                && self.is_call[code[application].head.index()] =>
            {
                None
            }
            // The core's `seq` would walk a tuple of any length.
            (_, Meaning::Runtime(Name::SEQ), _) if self.may_run_by_cases.is_some() => {
                Some(Effect::Switch(application))
            }
            // Where it is run, each call in it has its condition.
            (_, Meaning::Runtime(Name::SWITCH), &[cases, ..])
                if self.may_run_by_cases.is_some()
                    && let Some(cases) = code.application(cases)
                    && code[code[cases].head].op == Op::Runtime(Name::TUPLE) =>
            {
                None
            }
            (_, Meaning::Runtime(Name::SWITCH), _) => Some(Effect::Switch(application)),
            (_, Meaning::Runtime(Name::WHILE), &[condition, body]) => {
                Some(Effect::While { condition, body })
            }
            (Operation::Builtin { receiver, name: Name::WHILE, .. }, _, &[body])
                if !program.may_redefine(receiver, Name::WHILE) =>
            {
                Some(Effect::While { condition: receiver, body })
            }
            _ => None,
        }
    }
}

/// A trace reads the program as it is written, since its release may be a guess: `^` is the object
/// around, and `flag!` is the boolean that it was. `None` where the machine does the same.
pub fn as_written(machine: &mut Machine<'_, Tracing<'_>>, closure: Closure) -> Option<Task> {
    let Closure { op, scope } = closure;
    match machine.code[op].op {
        Op::Formation(formation) => {
            machine.site = closure;
            let object = machine.instantiate(formation, Some(scope), Some(Value::Object(scope)));
            Some(Task::Return(Value::Object(object)))
        }
        Op::Marked { value, mark: Mark::Bytes } => {
            machine.then_ask(Demand::Dataize);
            Some(Task::Evaluate(Closure { op: value, scope }))
        }
        Op::Runtime(name) if LEFT_OUT.contains(&name) => Some(Task::Return(Value::Unknown(op))),
        // The runtime's own `string` and `tuple` work byte by byte, which no symbol survives.
        Op::Attribute(it)
            if machine.host.program.runtime_global(machine.code[it].name) == Some(it)
                && !machine.host.is_call[op.index()] =>
        {
            let name = machine.code[it].name;
            let core =
                machine.code.core.get(name).filter(|_| machine.symbols.model == Model::Doubles)?;
            Some(if LEFT_OUT.contains(&name) {
                Task::Return(Value::Unknown(op))
            } else {
                machine.top_level(core)
            })
        }
        _ => None,
    }
}

/// Whether `closure` is the `@` of its object, where a recursion shows.
pub fn is_decoratee(machine: &Machine<'_, Tracing<'_>>, closure: Closure) -> bool {
    machine.code[machine.heap.objects[closure.scope].formation].decoratee == Some(closure.op)
}

impl Host for Tracing<'_> {
    fn evaluate(machine: &mut Machine<'_, Self>, closure: Closure) -> Option<Step> {
        let (host, node) = (&machine.host, machine.code.user_node(closure.op)?);
        if host.is_call[node.index()]
            || is_decoratee(machine, closure)
            || host.effect(node).is_some()
        {
            return Some(Err(Stop::AtExpression(closure)));
        }
        as_written(machine, closure).map(Ok)
    }

    fn duplicated(_: &mut Machine<'_, Self>, _: AttributeId) -> Option<Value> {
        None
    }

    /// An atom may run its fallback, though no symbol makes it.
    fn apply(
        machine: &mut Machine<'_, Self>,
        object: ObjectRef,
        site: Closure,
    ) -> Result<(), Stop> {
        let count = machine.arguments(site).len();
        match machine.atom(object) {
            Some(Native::Function(function)) if count > function.arity() => {
                machine.site = site;
                Err(Stop::AtUse(Value::Object(object), Use::Applied(count as u32)))
            }
            _ => Ok(()),
        }
    }

    fn enter_atom(machine: &mut Machine<'_, Self>, atom: ObjectRef) -> Result<(), Stop> {
        match machine.code.user_formation(machine.heap.objects[atom].formation) {
            Some(_) => Err(Stop::AtUse(Value::Object(atom), Use::Asked(Demand::Dataize))),
            None => Ok(()),
        }
    }

    fn use_unknown(_: &mut Machine<'_, Self>, value: Value, usage: Use) -> Option<Step> {
        Some(Err(Stop::AtUse(value, usage)))
    }

    fn stopped(_: &mut Machine<'_, Self>, stop: Stop) -> Step {
        Err(stop)
    }
}
