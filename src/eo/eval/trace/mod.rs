//! Runs one method or function on symbols along every path, to find each [`Route`] to its calls.
//!
//! The [`Tracing`] host stops the machine wherever the outcome depends on the object
//! that the method runs in or on what lies outside the files. A [`Run`] answers for those, and errs
//! toward running more: what an unknown object is given, it may evaluate.

mod calls;
mod cases;
mod cells;
mod contents;
mod control;
mod escape;
mod functions;
mod host;
mod opaque;
mod paths;
mod placeholders;
mod route;
mod writes;

use rustc_hash::{FxHashMap, FxHashSet};

pub use opaque::may_be_outside;
pub use route::Route;

use super::machine::{Closure, Heap, Machine, ObjectRef, Task, Value};
use super::symbolic::definitions::Definitions;
use super::symbolic::linear::Linear;
use super::symbolic::{Model, Path};
use crate::base::workers::stop_if_cancelled;
use crate::eo::budget;
use crate::eo::calls::Program;
use crate::eo::link::Globals;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;
use cases::Treatment;
use cells::Cells;
use host::Tracing;
use paths::State;
use placeholders::Placeholder;

/// What later stages know: the object that a method runs in, or the functions whose calls are sought.
pub trait Surroundings {
    /// What `node` calls as a part of `caller`. `None` if it is to be evaluated as it stands.
    fn landing(&self, _caller: FormationId, _node: NodeId) -> Option<Landing> {
        None
    }

    /// What `self.name` is in the object and in all its heirs.
    fn attribute(&self, _name: Name) -> Option<AttributeId> {
        None
    }

    /// What the application that made the object, or one of its decoratees, gives to `void`.
    fn argument(&self, _void: AttributeId) -> Option<NodeId> {
        None
    }

    /// Whether `object` is the object itself or one of its decoratees.
    fn includes(&self, _object: FormationId) -> bool {
        false
    }

    /// Whether something may take `attribute` from an object that a method returns or passes on.
    fn may_take(&self, attribute: AttributeId) -> bool;

    /// Whether a call of `function` leaves a route, however it is made.
    fn is_recursive(&self, _function: FormationId) -> bool {
        false
    }

    /// Whether `function` is judged on any ordinary input, so that its callers need not run it.
    fn is_traced_apart(&self, _function: FormationId) -> bool {
        false
    }

    /// Whether `node` may make a call that leaves a route, unless an argument makes it.
    fn may_lead_to_a_call(&self, _node: NodeId) -> bool {
        true
    }
}

pub enum Landing {
    /// A method that is not run. It gets a route if it is one of these.
    Traced(Vec<FormationId>),
    /// This method and no other, which is run in place.
    Helper(FormationId),
    /// The attribute of `self` with this name, which is no method.
    Attribute(Name),
}

pub struct Tracer<'a> {
    machine: Machine<'a, Tracing<'a>>,
    tables: Tables<'a>,
}

/// What all the runs of a [`Tracer`] share.
struct Tables<'a> {
    program: &'a Program<'a>,
    cells: Cells,
    /// What each [`Value::Input`](super::machine::Value) stands for.
    placeholders: Vec<Placeholder>,
    /// Whether each dispatch may take an attribute that the program defines.
    own_dispatches: FxHashMap<NodeId, bool>,
}

/// What a method does on all its paths.
pub struct Trace {
    pub routes: Vec<Route>,
    /// The calls that some path makes, whatever they land in.
    pub calls: Vec<NodeId>,
    /// The first thing outside the files that it uses, if it is a trace on doubles.
    pub outside: Option<NodeId>,
    /// The parameters that it writes to, likewise.
    pub written: Vec<AttributeId>,
    /// Those that it converts to a number or to bytes, and those that it takes for numbers as they are.
    pub converted: Vec<AttributeId>,
    pub numbers: Vec<AttributeId>,
    /// Whether it has passed over a function in another file.
    pub calls_elsewhere: bool,
}

/// The method that is run, and where.
#[derive(Clone, Copy)]
struct Scene<'a> {
    method: FormationId,
    /// The formation whose attributes may lead to a call: the method, or the file of a function.
    extent: FormationId,
    around: &'a dyn Surroundings,
    /// Whether a parameter or a cell changes only where the text shows it.
    is_stable: bool,
}

/// What the paths of one method have done so far.
#[derive(Default)]
struct Log {
    routes: Vec<Route>,
    calls: Vec<NodeId>,
    hazards: Hazards,
    /// Goes up whenever a cell may change.
    effects: usize,
    cell_reads: usize,
    /// The objects of the method and of the helpers that have its `self`, sorted.
    frames: Vec<ObjectRef>,
    /// The constants that were seen to use no cell.
    pure_constants: FxHashSet<NodeId>,
    /// The recursive formations that are being run on unknown arguments.
    widened: Vec<FormationId>,
    /// The objects whose attributes are being run, by their formation and origin.
    escaping: Vec<(FormationId, NodeId)>,
    outside: Option<NodeId>,
    written: Vec<AttributeId>,
    converted: Vec<AttributeId>,
    numbers: Vec<AttributeId>,
    /// How often a result was used that the trace knows nothing of.
    unknown_uses: usize,
    /// The latest expression whose result it could not tell.
    opaque: Option<NodeId>,
    calls_elsewhere: bool,
    treatments: FxHashMap<NodeId, Treatment>,
    /// The expressions that have too many paths, unless their conditions are skipped.
    rough: FxHashSet<NodeId>,
}

/// What may change a parameter between two readings.
#[derive(Clone, Copy, Default)]
struct Hazards {
    writes: bool,
    /// A write to something that is not known to be one cell.
    writes_blindly: bool,
    /// An argument, which is evaluated anew at each use, is a cell or reads one.
    passes_a_cell: bool,
    reads_a_length: bool,
    /// A parameter gets a message that may change its length.
    may_resize: bool,
}

impl Hazards {
    fn leave_parameters_stable(self) -> bool {
        !(self.writes_blindly
            || self.writes && self.passes_a_cell
            || self.reads_a_length && self.may_resize)
    }
}

/// The machine on one path, and what answers its questions.
struct Run<'r, 'a> {
    machine: &'r mut Machine<'a, Tracing<'a>>,
    tables: &'r mut Tables<'a>,
    /// `None` for an expression that is taken out of its method.
    scene: Option<Scene<'r>>,
    log: &'r mut Log,
    state: State,
}

impl Run<'_, '_> {
    fn is_on_doubles(&self) -> bool {
        self.machine.symbols.model == Model::Doubles
    }

    fn is_in_function(&self) -> bool {
        self.scene.is_some_and(|scene| self.machine.code[scene.extent].is_file())
    }
}

impl<'a> Tracer<'a> {
    /// `calls` are all the nodes that [`Surroundings::landing`] may speak for.
    pub fn new(program: &'a Program<'a>, calls: impl Iterator<Item = NodeId>) -> Self {
        let (image, host) = (program.image_without_library(), Tracing::new(program, calls));
        // Anything unknown may be a cell, so no value is kept that rests on it.
        let mut machine = Machine::with_heap(image, host, Heap::new(image, true));
        // The atoms of the core work on symbols.
        machine.sources = Globals::none();
        machine.symbols.model = Model::Reals;
        let (placeholders, own_dispatches) = Default::default();
        let tables = Tables { program, cells: Cells::default(), placeholders, own_dispatches };
        Self { machine, tables }
    }

    /// One whose routes hold for doubles. It knows no cell.
    pub fn on_doubles(program: &'a Program<'a>, calls: impl Iterator<Item = NodeId>) -> Self {
        let mut tracer = Self::new(program, calls);
        tracer.machine.symbols.model = Model::Doubles;
        tracer.machine.host.on_doubles();
        tracer
    }

    /// Those that the routes since the last time rest on.
    pub fn take_definitions(&mut self) -> Definitions {
        std::mem::take(&mut self.machine.symbols.definitions)
    }

    /// With any arguments. `None` if the steps run out.
    pub fn trace_function(
        &mut self,
        function: FormationId,
        around: &dyn Surroundings,
    ) -> Option<Trace> {
        self.in_file(function, None, around)
    }

    /// In objects with any arguments.
    pub fn trace_expression(&mut self, node: NodeId, around: &dyn Surroundings) -> Option<Trace> {
        self.in_file(self.tables.program.code.formation_around(node)?, Some(node), around)
    }

    fn in_file(
        &mut self,
        method: FormationId,
        part: Option<NodeId>,
        around: &dyn Surroundings,
    ) -> Option<Trace> {
        let program = self.tables.program;
        let scene = Scene {
            method,
            extent: program.file(program.code[method].node).root,
            around,
            is_stable: true,
        };
        self.routine(
            scene,
            part,
            &mut Log::default(),
            self.machine.steps + budget::TRACE_OF_FUNCTION,
        )
    }

    /// How many steps all runs have taken.
    pub fn steps(&self) -> u64 {
        self.machine.steps
    }

    /// Traces `methods`, which call each other, in at most so many steps. `None` stands for one on
    /// which the steps ran out.
    pub fn trace(
        &mut self,
        methods: &[FormationId],
        around: &dyn Surroundings,
        steps: u64,
    ) -> Vec<Option<Trace>> {
        let last_step = self.machine.steps.saturating_add(steps);
        let mut attempt = |is_stable| {
            let mut log = Log::default();
            let trace = |&method: &FormationId| {
                self.routine(
                    Scene { method, extent: method, around, is_stable },
                    None,
                    &mut log,
                    last_step,
                )
            };
            (methods.iter().map(trace).collect(), log.hazards)
        };
        match attempt(true) {
            (traces, hazards) if hazards.leave_parameters_stable() => traces,
            _ => attempt(false).0,
        }
    }

    /// Traces the scene's object, or only this part of it.
    fn routine(
        &mut self,
        scene: Scene<'_>,
        part: Option<NodeId>,
        log: &mut Log,
        last_step: u64,
    ) -> Option<Trace> {
        stop_if_cancelled();
        let body = &self.tables.program.code[scene.method];
        let steps = (budget::TRACE.for_size(body.node.index() - body.first.index()) as u64)
            .min(last_step.checked_sub(self.machine.steps)?);
        self.tables.placeholders.clear();
        let Self { machine, tables } = self;
        let certain = start(machine, tables, Some(scene), log, steps, |run| {
            let object = run.enter(scene.method);
            let task = part.map_or(Task::Return(Value::Object(object)), |it| run.task(it, object));
            run.on_each_path(|run| run.consume(task))?;
            Ok(std::mem::take(&mut run.state.certain))
        });
        let Log {
            mut routes, calls, outside, written, converted, numbers, calls_elsewhere, ..
        } = std::mem::replace(log, Log { hazards: log.hazards, ..Log::default() });
        let mut certain = certain?;
        certain.sort_unstable();
        for route in &mut routes {
            route.is_avoidable = certain.binary_search(&route.callee).is_err();
        }
        Some(Trace { routes, calls, outside, written, converted, numbers, calls_elsewhere })
    }

    /// The outcome of a condition, if it is the same wherever it is evaluated.
    pub fn constant_truth(&mut self, condition: NodeId) -> Option<bool> {
        let value = value_anywhere(&mut self.machine, &mut self.tables, condition);
        value.as_constant().filter(|code| [0.0, 1.0].contains(code)).map(|code| code == 1.0)
    }
}

/// Does `job` with a new [`Run`], and takes back what it did to the machine. `None` if it gives up.
fn start<'a, T>(
    machine: &mut Machine<'a, Tracing<'a>>,
    tables: &mut Tables<'a>,
    scene: Option<Scene<'_>>,
    log: &mut Log,
    steps: u64,
    job: impl FnOnce(&mut Run<'_, 'a>) -> paths::OnPath<T>,
) -> Option<T> {
    let attempt = |machine: &mut Machine<'a, Tracing<'a>>| {
        let is_real = machine.symbols.model == Model::Reals;
        let state = State::new(is_real && scene.is_none_or(|scene| scene.is_stable));
        job(&mut Run { machine, tables, scene, log, state })
    };
    machine.speculate(Path::default(), steps, attempt).0.ok()
}

/// What `node` is wherever it is evaluated, in terms of cells alone.
fn value_anywhere<'a>(
    machine: &mut Machine<'a, Tracing<'a>>,
    tables: &mut Tables<'a>,
    node: NodeId,
) -> Linear {
    let Some(holder) = tables.program.code.formation_around(node) else { return Linear::UNKNOWN };
    let mut log = Log::default();
    let value = start(machine, tables, None, &mut log, budget::TRACE_OF_EXPRESSION, |run| {
        let closure = Closure { op: node, scope: run.arbitrary(holder) };
        let value = run.on_each_path(|run| run.consume(Task::Evaluate(closure)))?;
        Ok(value.filter(|_| !run.state.may_have_left))
    });
    value.flatten().filter(|_| log.effects == 0).unwrap_or(Linear::UNKNOWN)
}
