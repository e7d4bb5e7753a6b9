//! How the [`Interpreter`] runs applications: branches, sequences, writes and calls.

use std::rc::Rc;

use super::interpreter::Interpreter;
use super::route::{Guard, Route};
use super::trust::Trust;
use super::value::Value;
use crate::eo::eval::symbolic::facts::Condition;
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::flow::{Call, Callee, is_method};
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Operation, is_comparison_or_arithmetic};
use crate::eo::syntax::{
    Application, ApplicationId, AttributeId, AttributeRole, Kind, Mark, NodeId, ObjectId,
};

/// The arguments of a method with more are not followed.
const MAX_PARAMETERS: usize = 32;

impl Interpreter<'_> {
    pub(super) fn application(&mut self, application: ApplicationId) -> Value {
        let program = self.program;
        let arguments = program.tree.arguments(application);
        let Application { node, head, .. } = program.tree[application];
        if let Some(value) = self.as_call(node, head, arguments) {
            return value;
        }
        match program.operation(application) {
            Operation::If { condition, .. } if program.may_redefine(condition, Name::IF) => {
                self.other(program.tree[application].head, arguments)
            }
            Operation::If { condition, then, otherwise } => {
                let outcome = self.evaluate(condition).condition();
                self.branch(
                    condition,
                    outcome,
                    |this| this.evaluate(then),
                    |this| this.evaluate(otherwise),
                )
            }
            Operation::Seq(steps) => self.sequence(steps),
            Operation::Builtin { receiver, name, arguments } => {
                self.builtin(application, receiver, name, arguments)
            }
            Operation::Other => self.other(program.tree[application].head, arguments),
        }
    }

    /// The value of `node`, if it is a call.
    pub(super) fn as_call(
        &mut self,
        node: NodeId,
        head: NodeId,
        arguments: &[NodeId],
    ) -> Option<Value> {
        let around = self.around?;
        let calls = around.receiver.calls().at(*self.methods.last()?, node);
        match calls.first()?.callee {
            // It takes data, not a formation.
            callee @ (Callee::Parent(_, name) | Callee::Direct(_, name))
                if around.receiver.target(callee).is_none() =>
            {
                let is_late = node == head && matches!(callee, Callee::Parent(..));
                Some(self.attribute(around.member(name).filter(|_| is_late)?))
            }
            _ => Some(self.call(calls, head, arguments)),
        }
    }

    fn sequence(&mut self, steps: &[NodeId]) -> Value {
        let before = self.escape;
        let mut value = Value::UNKNOWN;
        for &step in steps {
            value = match self.escape {
                Some(escape) if self.escape != before => {
                    self.perhaps(escape, |this| this.evaluate(step))
                }
                _ => self.evaluate(step),
            };
        }
        value
    }

    fn branch(
        &mut self,
        node: NodeId,
        condition: Condition,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let Some(if_true) = self.facts.clone().assuming(&condition, true) else {
            return otherwise(self);
        };
        let Some(if_false) = self.facts.clone().assuming(&condition, false) else {
            return then(self);
        };
        let condition = Rc::new(condition);
        let (facts, memory) = (std::mem::replace(&mut self.facts, if_true), self.memory.clone());
        self.guards.push(Guard { node, condition: condition.clone(), holds: true });
        let first = then(self);
        self.guards.pop();
        let first_memory = std::mem::replace(&mut self.memory, memory);
        self.facts = if_false;
        self.guards.push(Guard { node, condition, holds: false });
        let second = otherwise(self);
        self.guards.pop();
        self.facts = facts;
        self.memory = first_memory.either(&self.memory);
        Value::Number(first.number().either(&second.number()))
    }

    fn builtin(
        &mut self,
        application: ApplicationId,
        receiver: NodeId,
        name: Name,
        arguments: &[NodeId],
    ) -> Value {
        let head = self.program.tree[application].head;
        let meaning = self.late_meaning(receiver);
        match (name, arguments) {
            _ if meaning.cell().is_none() && self.program.may_redefine(receiver, name) => {
                self.other(head, arguments)
            }
            (Name::AND | Name::OR, _) => {
                let first = self.evaluate(receiver).condition();
                Value::Truth(self.short_circuit(receiver, first, name == Name::AND, arguments))
            }
            (Name::WRITE, &[value]) if let Some(cell) = meaning.cell() => {
                self.lazily(&[receiver]);
                let value = self.evaluate(value).number();
                // A copy's cell may or may not be the one at hand.
                self.write(
                    cell,
                    if meaning == Meaning::Cell(cell) { value } else { Linear::UNKNOWN },
                )
            }
            (Name::WHILE, &[body]) => self.repeat(receiver, body),
            (_, &[operand]) if is_comparison_or_arithmetic(name) => {
                let (left, right) = (self.evaluate(receiver), self.evaluate(operand));
                match (left.binary(name, right, &self.facts), self.around) {
                    (Value::Truth(condition), Some(around)) => {
                        Value::Truth(around.cells.decided(condition))
                    }
                    (value, _) => value,
                }
            }
            _ => self.other(head, arguments),
        }
    }

    /// Evaluates each of `rest` only while the outcome so far is `goes_on`.
    fn short_circuit(
        &mut self,
        node: NodeId,
        so_far: Condition,
        goes_on: bool,
        rest: &[NodeId],
    ) -> Condition {
        const MAX_OPERANDS: usize = 16;
        let Some((&next, rest)) = rest.split_first() else { return so_far };
        if rest.len() > MAX_OPERANDS {
            self.sightings.gave_up = true;
            return Condition::UNKNOWN;
        }
        let mut remainder = Condition::UNKNOWN;
        let go_on = |this: &mut Self| {
            let outcome = this.evaluate(next).condition();
            remainder = this.short_circuit(next, outcome, goes_on, rest);
            Value::UNKNOWN
        };
        let guard = if goes_on { so_far.clone() } else { so_far.clone().not() };
        self.branch(node, guard, go_on, |_| Value::UNKNOWN);
        if goes_on { so_far.and(remainder) } else { so_far.or(remainder) }
    }

    fn write(&mut self, node: NodeId, value: Linear) -> Value {
        self.sightings.writes = true;
        self.sightings.passes_a_cell |=
            self.around.is_some_and(|around| around.cells.writes().is_passed(node));
        self.effects += 1;
        if self.is_tracked(node) {
            let cell = self.cell(node);
            self.memory.write(
                cell,
                if value == Linear::UNKNOWN { Linear::within(cell.domain) } else { value },
            );
        }
        Value::UNKNOWN
    }

    fn repeat(&mut self, condition: NodeId, body: NodeId) -> Value {
        self.unknown_effects();
        let outcome = self.evaluate(condition).condition();
        self.branch(condition, outcome, |this| this.evaluate(body), |_| Value::UNKNOWN);
        self.unknown_effects()
    }

    /// An application of anything but a method or a known operation.
    fn other(&mut self, head: NodeId, arguments: &[NodeId]) -> Value {
        match (self.program.meaning(head), arguments) {
            (Meaning::Runtime(Name::NUMBER), &[value]) => return self.evaluate(value),
            (Meaning::Runtime(Name::WHILE), &[condition, body]) => {
                return self.repeat(condition, body);
            }
            (Meaning::Runtime(Name::SWITCH), _) => {
                self.perhaps(head, |this| this.lazily(arguments));
            }
            (Meaning::Object(function), _) if self.trust == Trust::Everything => {
                let bindings = self.bindings_for(function, arguments);
                return self.with_bindings(bindings, |this| this.evaluate(head));
            }
            _ => {
                let was_being_applied = std::mem::replace(&mut self.is_being_applied, true);
                self.lazily(&[&[head], arguments].concat());
                self.is_being_applied = was_being_applied;
            }
        }
        Value::UNKNOWN
    }

    /// The values of `arguments` that stay the same whenever they are evaluated, by parameter.
    fn bindings_for(
        &mut self,
        callee: ObjectId,
        arguments: &[NodeId],
    ) -> Vec<(AttributeId, Value)> {
        let (reads, effects) = (self.cell_reads, self.effects);
        let values = self.lazily(arguments);
        let is_stable = reads == self.cell_reads && effects == self.effects;
        let simplified = |value| match value {
            _ if !is_stable => Value::UNKNOWN,
            Value::Truth(Condition::And(_) | Condition::Not(_)) => Value::Number(value.number()),
            _ => value,
        };
        let parameters = self.parameters(callee, arguments).unwrap_or_default();
        parameters.into_iter().zip(values.into_iter().map(simplified)).collect()
    }

    fn with_bindings(
        &mut self,
        bindings: Vec<(AttributeId, Value)>,
        evaluate: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let outer = self.bindings.len();
        self.bindings.extend(bindings);
        let value = evaluate(self);
        self.bindings.truncate(outer);
        value
    }

    /// The parameter that each argument binds, if that is plain.
    fn parameters(&self, callee: ObjectId, arguments: &[NodeId]) -> Option<Vec<AttributeId>> {
        let tree = &self.program.tree;
        if tree.voids(callee).nth(MAX_PARAMETERS).is_some() {
            return None;
        }
        let mut voids = tree.voids(callee).filter(|&void| tree[void].name != Name::PARENT);
        let parameter = |&argument: &NodeId| match tree[argument].kind {
            Kind::Labelled { label, .. } => self.program.own_attribute(callee, label),
            Kind::Marked { mark: Mark::Spread, .. } => None,
            _ => voids.next().filter(|&void| tree[void].role == AttributeRole::Void),
        };
        arguments.iter().map(parameter).collect()
    }

    fn call(&mut self, calls: &[Call], head: NodeId, arguments: &[NodeId]) -> Value {
        let Some(around) = self.around else { return Value::UNKNOWN };
        let targets: Vec<_> =
            calls.iter().filter_map(|call| around.receiver.target(call.callee)).collect();
        // The receiver of `X.m self` can hold calls too.
        if let Kind::Dispatch { receiver, .. } =
            self.program.tree[self.program.tree.bare(head)].kind
            && around.reach.evaluates_receiver(head, receiver)
        {
            self.lazily(&[receiver]);
        }
        if let [helper] = targets[..]
            && !around.is_in_component(helper)
            && around.is_final(calls[0].callee)
        {
            let bindings = self.bindings_for(helper, arguments);
            self.methods.push(helper);
            let value = self.with_bindings(bindings, |this| this.formation(helper));
            self.methods.pop();
            return value;
        }
        let (reads, effects) = (self.cell_reads, self.effects);
        let values: Vec<_> = self.lazily(arguments).into_iter().map(Value::number).collect();
        self.sightings.passes_a_cell |= reads != self.cell_reads;
        let has_effects = effects != self.effects;
        for callee in targets.into_iter().filter(|&callee| around.is_in_component(callee)) {
            let arguments =
                if has_effects { Vec::new() } else { self.handed_over(callee, arguments, &values) };
            // Each route copies the guards.
            self.steps_left = self.steps_left.saturating_sub(self.guards.len() / 4);
            let (guards, memory) = (self.guards.clone(), self.memory.clone());
            self.routes.push(Route { call: calls[0].node, callee, guards, arguments, memory });
        }
        self.unknown_effects()
    }

    fn handed_over(
        &self,
        callee: ObjectId,
        arguments: &[NodeId],
        values: &[Linear],
    ) -> Vec<(AttributeId, Linear)> {
        let Some(parameters) = self.parameters(callee, arguments) else { return Vec::new() };
        let unbound = self
            .program
            .tree
            .voids(callee)
            .filter(|void| !self.is_being_applied && !parameters.contains(void));
        let unbound = unbound.map(|void| (void, Linear::symbol(Symbol::Unbound, Range::ALL)));
        let selves = usize::from(is_method(&self.program.tree, callee));
        let bound = parameters.iter().copied().zip(values.iter().cloned()).skip(selves);
        bound.chain(unbound).collect()
    }
}
