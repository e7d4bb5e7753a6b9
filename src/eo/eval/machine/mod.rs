//! The lazy machine. Its stack is on the heap, and it stops when its budget of steps is spent.
//!
//! It follows `semantics`. Unlike eo-runtime it keeps the result of an atom that touched no memory,
//! which changes only how long a program takes.

mod application;
mod atoms;
mod attributes;
mod heap;
mod host;
mod matching;
mod memory;
mod stack;
mod step;

use rustc_hash::FxHashMap;

pub use heap::{Closure, Heap, ObjectRef, Slot, Value};
pub use host::{Host, Running};
pub use memory::{Memory, Place};
pub use stack::{Activation, Demand, Entrance, Failure, Goal, Miss, Stop, Task, Use};

use super::symbolic::{Path, Symbols};
use crate::eo::data::Datum;
use crate::eo::link::native::Native;
use crate::eo::link::{Globals, Image, Shortcuts};
use crate::eo::lower::{AttributeId, Definition, FormationId, NodeId, Op};
use crate::eo::name::Name;
use heap::Mark;
use memory::Overwritten;
use stack::Frame;

/// The number of slots above which a file counts as large.
const LARGE_FILE: u32 = 64;

pub type Step = Result<Task, Stop>;

pub struct Machine<'c, H = Running> {
    pub code: &'c Image,
    pub host: H,
    /// The globals whose sources it runs. It takes the others from the core.
    pub sources: &'c Globals,
    /// Whether a result must be the same in each release that the program may be written for.
    pub doubts_the_release: bool,
    /// What a `!` gives whose value comes from the world outside. `None` stops the run there.
    pub reading: Option<Datum>,
    /// Whether the run that is paused for a proof stands in a `recovered`.
    pub is_caught_outside: bool,
    pub heap: Heap,
    pub memory: Memory,
    pub symbols: Symbols,
    /// The definitions of the runtime that the core's atoms stand in for.
    pub shortcuts: Shortcuts,
    /// Those of them that had no result for their operands. The definition may have one.
    pub declined: Shortcuts,
    /// Whether the message of an error is evaluated, as the runtime does.
    pub explains_errors: bool,
    /// Whether the run is likely to return, so that a proof that it does not can wait.
    pub is_likely_to_return: bool,
    /// What the run has written, if that is wanted.
    pub printed: Option<Vec<u8>>,
    /// The latest of the run.
    pub miss: Option<Miss>,
    /// How many steps have been taken, in all runs.
    pub steps: u64,
    /// The run stops when `steps` reaches this.
    pub last_step: u64,

    /// The expression on whose behalf the machine is working.
    pub site: Closure,
    run: Run,
    /// What each write of the run has replaced, the oldest first. A speculation adds nothing.
    history: Vec<Overwritten>,
    /// The object of each file that has been used.
    files: FxHashMap<FormationId, ObjectRef>,
    /// Those that would take too long to make for each run. Only their changes are undone.
    large_files: FxHashMap<FormationId, ObjectRef>,
    /// The heap before any run.
    empty: Mark,
    /// The step at which the loop looks up from its work.
    next_check: u64,
}

/// The state of one evaluation. Another can be nested in it while it is paused.
struct Run {
    frames: Vec<Frame>,
    /// The operands of the atoms that are under way.
    operands: Vec<Datum>,
    /// What it goes on with.
    task: Task,
    pause_at_depth: usize,
    pause_at_step: u64,
    watched: Option<Entrance>,
    pause: Option<Stop>,
}

impl Run {
    fn new(task: Task) -> Self {
        let (frames, operands) = (Vec::new(), Vec::new());
        Self {
            frames,
            operands,
            task,
            pause_at_depth: usize::MAX,
            pause_at_step: u64::MAX,
            watched: None,
            pause: None,
        }
    }
}

/// The site of what no expression asked for. Its scope is the first object of every run.
pub const NO_SITE: Closure =
    Closure { op: NodeId::new(u32::MAX as usize - 1), scope: ObjectRef::new(0) };

impl<'c, H: Host> Machine<'c, H> {
    pub fn new(code: &'c Image, host: H) -> Self {
        Self::with_heap(code, host, Heap::new(code, code.has_cells))
    }

    pub fn with_heap(code: &'c Image, host: H, heap: Heap) -> Self {
        let mut machine = Self {
            code,
            host,
            sources: &code.runtime,
            doubts_the_release: false,
            reading: None,
            is_caught_outside: false,
            heap,
            memory: Memory::default(),
            symbols: Symbols::default(),
            shortcuts: Shortcuts::NONE,
            declined: Shortcuts::NONE,
            explains_errors: true,
            is_likely_to_return: false,
            printed: None,
            miss: None,
            steps: 0,
            last_step: 0,

            site: NO_SITE,
            run: Run::new(Task::Evaluate(NO_SITE)),
            history: Vec::new(),
            files: FxHashMap::default(),
            large_files: FxHashMap::default(),
            empty: Mark::default(),
            next_check: 0,
        };
        machine.symbols.has_integers = code.release.has_integers();
        machine.symbols.may_have_integers = code.release.has_integers() || code.is_release_guessed;
        // No name leads into an atom, so every name in this scope is unknown.
        let nowhere = code.core_formation(Name::ARBITRARY).unwrap_or(code.root());
        machine.instantiate(nowhere, None, None);
        for file in code.formation_ids().filter(|&it| code[it].is_file()) {
            if machine.heap.slot_count(code, file) <= LARGE_FILE {
                continue;
            }
            let object = machine.instantiate(file, None, None);
            machine.large_files.insert(file, object);
        }
        (machine.steps, machine.empty) = (0, machine.heap.mark());
        machine
    }

    /// Forgets all objects, and allows so many more steps.
    pub fn reset(&mut self, steps: u64) {
        self.heap.roll_back(&self.empty);
        self.empty = self.heap.mark();
        self.memory = Memory::default();
        self.symbols.truncate(0);
        self.symbols.needles.clear();
        self.files.clear();
        self.history.clear();
        self.printed.iter_mut().for_each(Vec::clear);
        (self.miss, self.is_caught_outside) = (None, false);
        self.declined = Shortcuts::NONE;
        self.last_step = self.steps.saturating_add(steps);
        self.site = NO_SITE;
    }

    /// Makes `task` the one that [`Self::resume`] works on.
    pub fn start(&mut self, task: Task) {
        let Run { mut frames, mut operands, .. } = std::mem::replace(&mut self.run, Run::new(task));
        frames.clear();
        operands.clear();
        (self.run.frames, self.run.operands) = (frames, operands);
    }

    /// Makes a run that its host has stopped go on with `task`.
    pub fn continue_with(&mut self, task: Task) {
        self.run.task = task;
    }

    /// Starts a run that asks `goal` of `object`.
    pub fn start_at(&mut self, object: ObjectRef, goal: Goal) {
        match goal {
            Goal::Answer(demand) => self.start(Task::Ask(Value::Object(object), demand)),
            Goal::Attribute(member) => self.start(Task::Read(object, member)),
            Goal::Result(op, demand) => {
                self.start(Task::Evaluate(Closure { op, scope: object }));
                self.then_ask(demand);
            }
        }
    }

    /// Has the run ask this of its result, before what was added earlier.
    pub fn then_ask(&mut self, demand: Demand) {
        self.run.frames.push(Frame::Ask { demand, site: NO_SITE });
    }

    /// Has the run apply its result to this, before what was added earlier.
    pub fn then_apply(&mut self, argument: Value) {
        self.run.frames.push(Frame::ApplyTo(argument));
    }

    /// Makes the run pause with [`Stop::Paused`], at that depth or after so many more steps.
    pub fn pause_at(&mut self, depth: usize, steps: u64) {
        (self.run.pause_at_depth, self.run.pause_at_step) =
            (depth, self.steps.saturating_add(steps));
    }

    /// Makes the run pause with [`Stop::Entered`] whenever it comes to `entrance`.
    pub fn watch(&mut self, entrance: Entrance) {
        self.run.watched = Some(entrance);
    }

    pub fn depth(&self) -> usize {
        self.run.frames.len()
    }

    /// The application that is going to give arguments to the value that the run waits for.
    pub fn pending_application(&self) -> Option<Closure> {
        match self.run.frames.iter().rfind(|frame| !matches!(frame, Frame::Keep { .. })) {
            Some(&Frame::Apply(application)) => Some(application),
            _ => None,
        }
    }

    /// Whether the value that the run waits for is a condition. `None` if its stack does not tell.
    pub fn is_in_condition(&self) -> Option<bool> {
        let decides = |frame: &Frame| match *frame {
            Frame::Ask { demand: Demand::Take(it), .. } => match it.name {
                Name::AND | Name::OR | Name::NOT => None,
                name => Some(matches!(name, Name::IF | Name::AS_BOOL)),
            },
            Frame::Operand { atom, .. } => {
                Some(matches!(self.atom(atom), Some(Native::If | Native::Connective { .. })))
            }
            _ => None,
        };
        self.run.frames.iter().rev().find_map(decides)
    }

    /// Makes the outermost call of a formation that `is_wanted` return an arbitrary object. Tells
    /// whether there is one.
    pub fn abandon_call(&mut self, mut is_wanted: impl FnMut(FormationId) -> bool) -> bool {
        let is_call = |frame: &Frame| matches!(*frame, Frame::Inside { object, .. } if is_wanted(self.heap.objects[object].formation));
        let Some(depth) = self.run.frames.iter().position(is_call) else { return false };
        self.unwind_to(depth);
        self.run.task = Task::Return(Value::Data(self.symbols.arbitrary()));
        true
    }

    /// The calls that are under way, the outermost first.
    pub fn activations(&self) -> impl DoubleEndedIterator<Item = Activation> {
        self.run.frames.iter().flat_map(|frame| self.activations_at(frame)).flatten()
    }

    /// Runs `task` to its end, and leaves the paused run as it is.
    pub fn evaluate_aside(&mut self, task: Task) -> Result<Value, Stop> {
        let (paused, site) = (std::mem::replace(&mut self.run, Run::new(task)), self.site);
        let result = self.resume();
        (self.run, self.site) = (paused, site);
        result
    }

    /// Lets `attempt` use the machine for at most `steps` on one path through the symbolic
    /// conditions, then takes back all that it changed. Also gives the next path.
    pub fn speculate<T>(
        &mut self,
        path: Path,
        steps: u64,
        attempt: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<Path>) {
        let paused = std::mem::replace(&mut self.run, Run::new(Task::Evaluate(NO_SITE)));
        let (mark, memory, symbols) = (self.heap.mark(), self.memory.clone(), self.symbols.count());
        let settings = (self.site, self.shortcuts, self.explains_errors, self.last_step);

        let outer_path = self.symbols.path.replace(path);
        (self.last_step, self.explains_errors) = (self.steps.saturating_add(steps), false);
        self.steps += self.memory.size() as u64;
        let outcome = attempt(self);
        let path = std::mem::replace(&mut self.symbols.path, outer_path);
        (self.site, self.shortcuts, self.explains_errors, self.last_step) = settings;
        self.heap.roll_back(&mark);
        self.files.retain(|_, file| file.index() < mark.objects);
        self.symbols.truncate(symbols);
        (self.run, self.memory) = (paused, memory);
        (outcome, path.and_then(Path::next))
    }

    /// A new object, with no argument bound.
    #[inline]
    pub fn instantiate(
        &mut self,
        formation: FormationId,
        home: Option<ObjectRef>,
        parent: Option<Value>,
    ) -> ObjectRef {
        // The slots of a large object take time to clear.
        self.steps += u64::from(self.heap.slot_count(self.code, formation) / 8);
        // Only binding its arguments makes an object the result of an application.
        let is_applied = matches!(self.code.op(self.site.op), Op::Application(_));
        self.heap.add(
            self.code,
            formation,
            (home, parent),
            if is_applied { NO_SITE } else { self.site },
        )
    }

    #[inline]
    fn copy(&mut self, original: ObjectRef) -> ObjectRef {
        self.steps += u64::from(self.code[self.heap.objects[original].formation].slots / 8);
        self.heap.copy(self.code, original)
    }

    /// An object of a top-level formation, with as many of `arguments` as it takes.
    pub fn top_level_object(
        &mut self,
        formation: FormationId,
        arguments: impl IntoIterator<Item = Slot>,
    ) -> ObjectRef {
        let file = self.code[formation].parent.map(|file| self.file(file));
        let object = self.instantiate(formation, file, file.map(Value::Object));
        for (slot, argument) in (0..self.code[formation].voids).zip(arguments) {
            self.heap.set(object, slot, argument);
        }
        object
    }

    #[inline]
    fn runtime_object(&self, name: Name) -> Option<AttributeId> {
        self.sources.get(name).or_else(|| self.code.core.get(name))
    }

    pub fn tuple_formation(&self) -> Option<FormationId> {
        self.code.formation(self.runtime_object(Name::TUPLE_CLASS)?)
    }

    /// The object that holds the top-level attributes of a file.
    pub fn file(&mut self, file: FormationId) -> ObjectRef {
        if let Some(&object) = self.files.get(&file).or_else(|| self.large_files.get(&file)) {
            return object;
        }
        let object = self.instantiate(file, None, None);
        self.files.insert(file, object);
        object
    }

    /// The task that gives a top-level attribute.
    pub fn top_level(&mut self, member: AttributeId) -> Task {
        Task::Read(self.file(self.code[member].owner), member)
    }

    /// The calls that a frame stands for: that of its object, and that of the application which
    /// made the object.
    fn activations_at(&self, frame: &Frame) -> [Option<Activation>; 2] {
        let (object, own, demand, clock) = match *frame {
            Frame::Inside { object, demand, clock } => {
                let site = self.heap.objects[object].origin;
                (object, Some((Goal::Answer(demand), site)), Some(demand), clock)
            }
            Frame::Keep { object, member, site, clock } => match self.code[member].definition {
                Definition::Expression => {
                    (object, Some((Goal::Attribute(member), site)), None, clock)
                }
                Definition::Native if matches!(self.atom(object), Some(Native::Function(_))) => {
                    (object, None, Some(Demand::Dataize), clock)
                }
                _ => return [None; 2],
            },
            _ => return [None; 2],
        };
        let activation = |object: ObjectRef, goal, site| {
            let entrance = Entrance { formation: self.heap.objects[object].formation, goal };
            Activation { object, entrance, site, clock }
        };
        let origin = self.heap.objects[object].origin;
        let of_origin = demand.filter(|_| matches!(self.code.op(origin.op), Op::Application(_)));
        [
            of_origin
                .map(|demand| activation(origin.scope, Goal::Result(origin.op, demand), origin)),
            own.map(|(goal, site)| activation(object, goal, site)),
        ]
    }
}
