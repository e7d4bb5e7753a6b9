//! Runs a method on symbols, to find each [`Route`] to its calls.
//!
//! It recurses, but only to a fixed depth and for a fixed number of steps. Past either it gives up,
//! and the method's calls count whatever their conditions.

use std::rc::Rc;

use super::Surroundings;
use super::memory::{Cell, Memory};
use super::route::{Guard, Route};
use super::trust::{Sightings, Trust};
use super::value::Value;
use crate::eo::eval::symbolic::facts::{Condition, Facts};
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::flow::calls::{is_method, method_of_self};
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Program, Source, is_defined_by_the_program};
use crate::eo::syntax::{AttributeId, Kind, Literal, Mark, NodeId, ObjectId};

const MAX_DEPTH: usize = 200;

/// The steps for a method, besides [`STEPS_PER_NODE`] for each node in it.
const BASE_STEPS: usize = 2_000;
const STEPS_PER_NODE: usize = 8;
const STEPS_OUT_OF_CONTEXT: usize = 200;

/// The outcome of a condition, if it is the same wherever it is evaluated.
pub fn constant_truth(program: &Program<'_>, condition: NodeId) -> Option<bool> {
    let condition = Interpreter::value_anywhere(program, condition).condition();
    [true, false]
        .into_iter()
        .find(|outcome| Facts::default().assuming(&condition, !outcome).is_none())
}

pub struct Interpreter<'a> {
    pub(super) program: &'a Program<'a>,
    /// `None` for an expression taken out of its context.
    pub(super) around: Option<&'a Surroundings<'a>>,
    /// The method being run, then the methods that it calls and that cannot call it back.
    pub(super) methods: Vec<ObjectId>,
    pub(super) trust: Trust,
    pub(super) steps_left: usize,
    depth: usize,
    /// The formations and attribute values being evaluated.
    active: Vec<NodeId>,
    pub(super) bindings: Vec<(AttributeId, Value)>,
    pub(super) guards: Vec<Guard>,
    pub(super) facts: Facts,
    pub(super) memory: Memory,
    /// Goes up whenever a cell may change.
    pub(super) effects: usize,
    pub(super) cell_reads: usize,
    /// Whether the expression being evaluated is going to get more arguments.
    pub(super) is_being_applied: bool,
    /// The last condition under which the method may already have jumped away or failed.
    pub(super) escape: Option<NodeId>,
    pub(super) routes: Vec<Route>,
    pub(super) sightings: Sightings,
}

impl<'a> Interpreter<'a> {
    fn new(
        program: &'a Program<'a>,
        around: Option<&'a Surroundings<'a>>,
        trust: Trust,
        steps: usize,
    ) -> Self {
        Self {
            program,
            around,
            methods: Vec::new(),
            trust,
            steps_left: steps,
            depth: 0,
            active: Vec::new(),
            bindings: Vec::new(),
            guards: Vec::new(),
            facts: Facts::default(),
            memory: if trust == Trust::Everything { Memory::default() } else { Memory::LOST },
            effects: 0,
            cell_reads: 0,
            is_being_applied: false,
            escape: None,
            routes: Vec::new(),
            sightings: Sightings::default(),
        }
    }

    /// The routes from the start of `method` to its calls within the component, and the steps taken.
    pub fn run(
        around: &'a Surroundings<'a>,
        method: ObjectId,
        trust: Trust,
    ) -> (Vec<Route>, Sightings, usize) {
        let program = around.receiver.program();
        let body = &program.tree[method];
        let steps = BASE_STEPS + STEPS_PER_NODE * (body.node.index() - body.first.index());
        let mut interpreter = Self::new(program, Some(around), trust, steps);
        interpreter.methods.push(method);
        interpreter.evaluate(body.node);
        (interpreter.routes, interpreter.sightings, steps - interpreter.steps_left)
    }

    /// What `node` is wherever it is evaluated, in terms of cells alone.
    pub fn value_anywhere(program: &'a Program<'a>, node: NodeId) -> Value {
        let mut interpreter = Self::new(program, None, Trust::Everything, STEPS_OUT_OF_CONTEXT);
        let value = interpreter.evaluate(node);
        let Sightings { gave_up, recurses_locally, .. } = interpreter.sightings;
        if gave_up || recurses_locally || interpreter.effects > 0 { Value::UNKNOWN } else { value }
    }

    pub(super) fn evaluate(&mut self, node: NodeId) -> Value {
        if self.steps_left == 0 || self.depth == MAX_DEPTH {
            self.sightings.gave_up = true;
            return Value::UNKNOWN;
        }
        self.steps_left -= 1;
        self.depth += 1;
        let value = self.evaluate_kind(node);
        self.depth -= 1;
        match self.program.meaning(node) {
            Meaning::CopiedCell(cell) => Value::Number(Linear::within(self.cell(cell).domain)),
            _ => value,
        }
    }

    fn evaluate_kind(&mut self, node: NodeId) -> Value {
        let program = self.program;
        match program.tree[node].kind {
            Kind::Attribute(_) | Kind::Dispatch { .. }
                if let Some(value) = self.as_call(node, node, &[]) =>
            {
                value
            }
            _ if program.meaning(node) == Meaning::Cell(node) => self.read(node),
            Kind::Literal(Literal::Number) => Value::of_number(program.source_text(node)),
            Kind::Literal(Literal::String) => Value::of_string(program.source_text(node)),
            Kind::Runtime(Name::TRUE | Name::OLD_TRUE) => Value::Truth(Condition::Always(true)),
            Kind::Runtime(Name::FALSE | Name::OLD_FALSE) => Value::Truth(Condition::Always(false)),
            Kind::Runtime(Name::ERROR | Name::BOTTOM) => self.jump(),
            Kind::Marked { value, mark: Mark::Constant } => self.snapshot(value),
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => self.evaluate(value),
            Kind::Attribute(attribute) => self.attribute(attribute),
            Kind::Formation(object) => self.formation(object),
            Kind::Dispatch { receiver, name } => self.dispatch(node, receiver, name),
            Kind::Application(application) => self.application(application),
            _ => Value::UNKNOWN,
        }
    }

    pub(super) fn attribute(&mut self, id: AttributeId) -> Value {
        let attribute = &self.program.tree[id];
        match self.program.tree[attribute.value].kind {
            Kind::Void => self.void(id),
            Kind::Formation(_) => self.evaluate(attribute.value),
            _ if attribute.is_constant() => self.snapshot(attribute.value),
            _ => self.unless_active(attribute.value, |this| this.evaluate(attribute.value)),
        }
    }

    /// A constant keeps what it was at its first use, which may have been long ago.
    fn snapshot(&mut self, node: NodeId) -> Value {
        let reads = self.cell_reads;
        let value = self.lazily(&[node]).pop();
        value.filter(|_| reads == self.cell_reads).unwrap_or(Value::UNKNOWN)
    }

    pub(super) fn unless_active(
        &mut self,
        node: NodeId,
        evaluate: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if self.active.contains(&node) {
            self.sightings.recurses_locally = true;
            return Value::UNKNOWN;
        }
        self.active.push(node);
        let value = evaluate(self);
        self.active.pop();
        value
    }

    fn void(&mut self, void: AttributeId) -> Value {
        if let Some((_, value)) = self.bindings.iter().rev().find(|(bound, _)| *bound == void) {
            return value.clone();
        }
        if let Some(argument) = self.around.and_then(|around| around.receiver.argument(void))
            && let value = Self::value_anywhere(self.program, argument)
            && value.clone().number().as_constant().is_some()
        {
            return value;
        }
        let tree = &self.program.tree;
        let symbol = match self.methods.first() {
            _ if self.trust == Trust::Constants => return Value::UNKNOWN,
            Some(&method) if tree[void].owner == method => Symbol::Parameter(void),
            Some(&method) if tree[tree[void].owner].contains(tree[method].node) => {
                Symbol::Fixed(void)
            }
            _ if self.around.is_some_and(|around| around.is_part(tree[void].owner)) => {
                Symbol::Fixed(void)
            }
            _ => return Value::UNKNOWN,
        };
        Value::Number(Linear::symbol(symbol, Range::ALL))
    }

    pub(super) fn formation(&mut self, object: ObjectId) -> Value {
        let tree = &self.program.tree;
        self.unless_active(tree[object].node, |this| {
            if let (Some(around), Some(&method)) = (this.around, this.methods.first())
                && tree[method].contains(tree[object].node)
            {
                this.lazily(&around.reach.taken_values(object).collect::<Vec<_>>());
            }
            let value =
                tree[object].decoratee.map_or(Value::UNKNOWN, |decoratee| this.evaluate(decoratee));
            if is_method(tree, object) && this.methods.last() != Some(&object) {
                Value::UNKNOWN
            } else {
                value
            }
        })
    }

    fn dispatch(&mut self, node: NodeId, receiver: NodeId, name: Name) -> Value {
        let program = self.program;
        let resolved = program.resolved(node);
        if let Source::Attribute(attribute) = resolved.source {
            if self.around.is_none_or(|around| around.reach.evaluates_receiver(node, receiver)) {
                self.lazily(&[receiver]);
            }
            // A copy may bind the voids in another way than those at hand.
            if matches!(program.meaning(receiver), Meaning::Object(_)) {
                return self.attribute(attribute);
            }
            let (outer, reads) = (std::mem::take(&mut self.bindings), self.cell_reads);
            let value = self.attribute(attribute).number();
            self.bindings = outer;
            return if reads == self.cell_reads {
                Value::Number(Linear::within(value.range()))
            } else {
                Value::UNKNOWN
            };
        }
        if let Some(name) = self.member_of_self(node) {
            return match self.around.and_then(|around| around.member(name)) {
                Some(attribute) => self.attribute(attribute),
                None => self.unknown_effects(),
            };
        }
        let value = self.evaluate(receiver);
        match name {
            _ if is_defined_by_the_program(resolved) => self.unknown_effects(),
            _ if program.is_jump(node) => self.jump(),
            Name::WRITE | Name::PUT => self.write_blindly(),
            _ if self.may_be_own(receiver, name) => self.unknown_effects(),
            _ => {
                let is_parameter = matches!(program.unwrapped(receiver), Meaning::Void(_));
                let is_length = matches!(name, Name::LENGTH | Name::SIZE);
                self.sightings.reads_a_length |= is_length;
                self.sightings.may_resize |= is_parameter && !is_length && name != Name::AT;
                value.unary(name)
            }
        }
    }

    /// The name in `self.name`.
    fn member_of_self(&self, node: NodeId) -> Option<Name> {
        let Meaning::Member { void, name } = self.program.unwrapped(node) else { return None };
        let method = method_of_self(&self.program.tree, void)?;
        (self.around.is_none() || self.methods.contains(&method)).then_some(name)
    }

    /// Whether `receiver.name` may be an attribute of the program's, although it is not traced.
    pub(super) fn may_be_own(&self, receiver: NodeId, name: Name) -> bool {
        let meaning = self.late_meaning(receiver);
        let is_builtin =
            meaning.cell().is_some() || matches!(meaning, Meaning::Number | Meaning::Runtime(_));
        let (program, tree) = (self.program, &self.program.tree);
        // A caller outside the files may pass any of their objects, to have its methods called.
        let holds_method = |&id: &AttributeId| {
            program.objects(tree[id].value).iter().any(|&it| is_method(tree, it))
        };
        !is_builtin
            && (program.attributes_named(name).iter().take(MAX_DEPTH).any(holds_method)
                || program.may_have(receiver, name))
    }

    /// The meaning of `node`, where `self.name` is the attribute of the object at hand.
    pub(super) fn late_meaning(&self, node: NodeId) -> Meaning {
        let member = self.member_of_self(node).and_then(|name| self.around?.member(name));
        self.program.unwrapped(member.map_or(node, |member| self.program.tree[member].value))
    }

    fn read(&mut self, node: NodeId) -> Value {
        self.cell_reads += 1;
        let cell = self.cell(node);
        Value::Number(if self.is_tracked(node) {
            self.memory.read(cell)
        } else {
            Linear::within(cell.domain)
        })
    }

    pub(super) fn cell(&self, node: NodeId) -> Cell {
        Cell { node, domain: self.around.map_or(Range::ALL, |around| around.cells.domain(node)) }
    }

    /// Whether the cell is one and the same on every trip, and changes only where the text shows.
    pub(super) fn is_tracked(&self, cell: NodeId) -> bool {
        let is_plain = |around: &Surroundings<'_>| {
            around.owns(cell) && !around.cells.writes().is_deferred(cell)
        };
        self.trust == Trust::Everything && self.around.is_none_or(is_plain)
    }

    pub(super) fn unknown_effects(&mut self) -> Value {
        self.memory = Memory::LOST;
        self.effects += 1;
        Value::UNKNOWN
    }

    pub(super) fn write_blindly(&mut self) -> Value {
        self.sightings.writes = true;
        self.sightings.writes_blindly = true;
        self.unknown_effects()
    }

    fn jump(&mut self) -> Value {
        self.escape = self.guards.last().map(|guard| guard.node).or(self.escape);
        Value::UNKNOWN
    }

    /// Runs `evaluate` under a condition about which nothing is known.
    pub(super) fn perhaps<T>(&mut self, node: NodeId, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        self.guards.push(Guard { node, condition: Rc::new(Condition::UNKNOWN), holds: true });
        let result = evaluate(self);
        self.guards.pop();
        result
    }

    /// Evaluates what may run any number of times, in any order.
    pub(super) fn lazily(&mut self, nodes: &[NodeId]) -> Vec<Value> {
        let (routes, effects) = (self.routes.len(), self.effects);
        let was_lost = self.memory.is_lost && self.memory.written.is_empty();
        let evaluate_all = |this: &mut Self| {
            let evaluate = |&node: &NodeId| {
                let value = this.evaluate(node);
                if this.effects != effects {
                    this.memory = Memory::LOST;
                }
                value
            };
            nodes.iter().map(evaluate).collect()
        };
        let values = evaluate_all(self);
        if self.effects == effects || was_lost {
            return values;
        }
        self.routes.truncate(routes);
        evaluate_all(self)
    }
}
