//! Runs the machine along each path, and joins the paths again.
//!
//! Paths are joined wherever the machine does not need the value, as after a step of `seq`. So a
//! row of conditions takes linear time.

use super::Run;
use super::contents::Contents;
use super::host::Tracing;
use crate::eo::eval::machine::{Demand, Failure, Machine, NO_SITE, Stop, Task, Value};
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::eval::symbolic::{Model, Path};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

/// How deep the places where paths are joined may nest.
const MAX_DEPTH: usize = 200;

/// What a path costs besides its steps.
const STEPS_TO_START: u64 = 10;

/// How many of the conditions on a path are remembered for the report.
const MAX_CONDITIONS: usize = 4;

pub const UNKNOWN: Value = Value::Unknown(NO_SITE.op);

/// Why a path has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// In an `error` or a `T`.
    Failed,
    /// A budget is spent.
    GaveUp,
}

pub type OnPath<T> = Result<T, Halt>;

/// What has happened on a path, besides what the machine knows.
#[derive(Clone, Default)]
pub struct State {
    pub contents: Contents,
    /// The methods that it has called for certain.
    pub certain: Vec<FormationId>,
    /// Whether a path that was joined to it has failed or jumped away.
    pub may_have_left: bool,
    /// Whether what it evaluates is in the hands of an unknown object.
    pub has_escaped: bool,
    /// The parameters that it has used for certain. Only a trace on doubles notes them.
    pub needed: Vec<AttributeId>,
    /// Whether its result is a condition.
    pub is_condition: bool,
    /// Whether a condition that makes no call is left undecided without being run.
    pub skips_conditions: bool,
    /// Whether its result has attributes besides those of data.
    pub gives_an_object: bool,
    /// The conditions of the paths around it, and of those that have left.
    conditions: Vec<NodeId>,
    /// Whether an earlier path has done all this already.
    is_replaying: bool,
    depth: usize,
}

impl State {
    pub fn new(knows_cells: bool) -> Self {
        let contents = if knows_cells { Contents::default() } else { Contents::LOST };
        Self { contents, ..Self::default() }
    }
}

/// How a path ended. One that failed has no value.
struct Ending {
    value: Option<Linear>,
    facts: Facts,
    state: State,
}

impl<'a> Run<'_, 'a> {
    /// Runs `task` on this path. It must not be called while the machine waits for an answer.
    pub fn evaluate(&mut self, task: Task) -> OnPath<Value> {
        self.machine.start(task);
        loop {
            let answer = match self.machine.resume() {
                Ok(value) => return Ok(value),
                Err(Stop::AtExpression(closure)) => self.go_on_at(closure)?,
                Err(Stop::AtUse(value, usage)) => self.answer(value, usage)?,
                Err(Stop::Needs(input, usage)) => self.answer(Value::Input(input), usage)?,
                Err(Stop::Failed(Failure::Raised(_))) => return Err(Halt::Failed),
                // Any other failure may come from what the run does not know.
                Err(Stop::Failed(Failure::Absent(Name::DECORATEE))) => {
                    Task::Ask(UNKNOWN, Demand::Dataize)
                }
                Err(Stop::Unknown(node)) if self.is_on_doubles() => {
                    Task::Return(Value::Unknown(node))
                }
                Err(Stop::Failed(_) | Stop::Unknown(_)) => Task::Return(UNKNOWN),
                Err(_) => return Err(Halt::GaveUp),
            };
            self.machine.continue_with(answer);
        }
    }

    /// Does `job` on each of its paths, and goes on with what holds after all that do not fail.
    /// Gives a number that covers their values, or `None` if all fail.
    pub fn on_each_path(
        &mut self,
        job: impl Fn(&mut Run<'_, 'a>) -> OnPath<Value>,
    ) -> OnPath<Option<Linear>> {
        let mut endings = Vec::new();
        let mut next = Some(Path::default());
        while let Some(mut path) = next {
            let steps = self.machine.last_step.saturating_sub(self.machine.steps);
            if steps == 0 || self.state.depth == MAX_DEPTH {
                return Err(Halt::GaveUp);
            }
            path.facts = self.facts();
            let state = self.inner_state();
            let Run { machine, tables, scene, log, .. } = self;
            let attempt = |machine: &mut Machine<'a, Tracing<'a>>| {
                machine.steps += STEPS_TO_START;
                // On doubles a call in a message counts as lost, which is cheaper than to spell each message.
                machine.explains_errors = machine.symbols.model == Model::Reals;
                let mut run = Run { machine, tables, scene: *scene, log, state };
                let result = job(&mut run);
                run.ending(result)
            };
            let ending;
            (ending, next) = machine.speculate(path, steps, attempt);
            endings.extend(ending?);
            let objects = machine.heap.objects.len();
            log.frames.truncate(log.frames.partition_point(|frame| frame.index() < objects));
        }
        self.invalidate_cached_values();
        Ok(self.join(endings))
    }

    fn inner_state(&self) -> State {
        State {
            contents: self.state.contents.clone(),
            certain: Vec::new(),
            may_have_left: false,
            has_escaped: self.state.has_escaped,
            needed: self.state.needed.clone(),
            is_condition: false,
            skips_conditions: self.state.skips_conditions,
            gives_an_object: false,
            conditions: self.conditions(),
            is_replaying: self.is_replaying(),
            depth: self.state.depth + 1,
        }
    }

    /// `None` if the path cannot be taken after all.
    fn ending(mut self, result: OnPath<Value>) -> OnPath<Option<Ending>> {
        let value = match result {
            Ok(value) => Some(self.code_of(value)),
            Err(Halt::Failed) => None,
            Err(Halt::GaveUp) => return Err(Halt::GaveUp),
        };
        let facts = self.facts();
        self.state.conditions = self.conditions();
        self.state.certain.sort_unstable();
        self.state.certain.dedup();
        Ok(self.cells_allow(&facts).then_some(Ending { value, facts, state: self.state }))
    }

    fn join(&mut self, endings: Vec<Ending>) -> Option<Linear> {
        let is_certain = |callee: &&FormationId| {
            endings.iter().all(|ending| ending.state.certain.binary_search(callee).is_ok())
        };
        if !self.state.may_have_left {
            self.state.certain.extend(endings.first()?.state.certain.iter().filter(is_certain));
        }
        for left in endings.iter().filter(|it| it.value.is_none() || it.state.may_have_left) {
            self.state.may_have_left = true;
            add_conditions(&mut self.state.conditions, &left.state.conditions);
        }
        let returned = |it: Ending| Some((it.value?, Some(it.facts), it.state.contents));
        let (value, facts, contents) = endings
            .into_iter()
            .filter_map(returned)
            .reduce(|a, b| (a.0.either(&b.0), Facts::either(a.1, b.1), a.2.either(&b.2)))?;
        self.machine.symbols.path.as_mut()?.facts = facts?;
        self.state.contents = contents;
        Some(value)
    }

    /// The number that stands for `value`.
    pub fn code_of(&self, value: Value) -> Linear {
        let Machine { symbols, heap, .. } = &*self.machine;
        value.datum().map_or(Linear::UNKNOWN, |datum| symbols.code(datum, &heap.bytes))
    }

    pub fn facts(&self) -> Facts {
        self.machine.symbols.path.as_ref().map(|path| path.facts.clone()).unwrap_or_default()
    }

    /// The first conditions that the run has passed.
    pub fn conditions(&self) -> Vec<NodeId> {
        let mut conditions = self.state.conditions.clone();
        if let Some(path) = &self.machine.symbols.path {
            add_conditions(&mut conditions, &path.conditions);
        }
        conditions
    }

    pub fn is_replaying(&self) -> bool {
        self.state.is_replaying
            || self.machine.symbols.path.as_ref().is_some_and(Path::is_replaying)
    }

    /// Notes a jump or a failure that something else may catch. Under no condition it proves
    /// nothing.
    pub fn may_leave(&mut self) {
        self.state.may_have_left |= !self.conditions().is_empty();
    }

    /// Keeps the machine from remembering the values that it is working on. A trace on doubles needs
    /// none of that, since its proof drops all that may change.
    pub fn invalidate_cached_values(&mut self) {
        let tick = u32::from(!self.is_on_doubles());
        self.machine.memory.clock = self.machine.memory.clock.wrapping_add(tick);
    }
}

fn add_conditions(known: &mut Vec<NodeId>, new: &[NodeId]) {
    for condition in new.iter().take(2 * MAX_CONDITIONS) {
        if known.len() < MAX_CONDITIONS && !known.contains(condition) {
            known.push(*condition);
        }
    }
}
