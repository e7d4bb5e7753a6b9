//! The op for each expression.

use super::{Lowering, Unit};
use crate::eo::eval::code::{Argument, Op, OpId, Target, core, literal};
use crate::eo::eval::data::{Class, Datum};
use crate::eo::name::Name;
use crate::eo::refine::Primitive;
use crate::eo::syntax::{ApplicationId, AttributeId, Kind, Mark, NodeId};

impl Lowering<'_> {
    pub(super) fn op(&mut self, node: NodeId) -> Op {
        match self.tree[node].kind {
            Kind::Formation(object) => Op::Formation(self.code.formation_of(object)),
            Kind::Attribute(attribute) => self.output(attribute).unwrap_or(self.name(attribute)),
            Kind::Scope(_) => match self.text(node) {
                "$" => Op::Own,
                "^" => Op::Parent,
                _ => Op::Home,
            },
            Kind::Literal(kind) => {
                let (text, release) = (self.text(node), self.release(node));
                let datum = literal::datum(kind, text, release, &mut self.code.constants);
                datum.map_or(Op::Unknown, Op::Literal)
            }
            Kind::Dispatch { receiver, name } => {
                let (receiver, label) = (self.code.op_of(receiver), self.taken_label(node, name));
                match self.code.ops[receiver] {
                    _ if name == Name::VERTEX => Op::Unknown,
                    Op::Parent => Op::OfParent(label),
                    _ => Op::Dispatch { receiver, label },
                }
            }
            Kind::Application(application) if self.code.is_open => self.application(application),
            Kind::Application(application) => {
                self.java_idiom(application).unwrap_or_else(|| self.application(application))
            }
            Kind::Marked { value, mark: Mark::Constant } => {
                self.constant(self.code.ops[self.code.op_of(value)], node)
            }
            Kind::Marked { mark: Mark::Spread, .. } => Op::Unknown,
            // A copy differs from its original only in its cells.
            Kind::Marked { mark: Mark::Copy, .. } if self.code.has_cells => Op::Unknown,
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => {
                self.code.ops[self.code.op_of(value)]
            }
            Kind::Name(name) if matches!(self.unit, Unit::Core { .. }) => self.global(name, node),
            Kind::Runtime(name) | Kind::Name(name @ Name::ASSERT) => self.global(name, node),
            Kind::Name(_) | Kind::Void | Kind::Broken | Kind::External => Op::Unknown,
        }
    }

    pub(super) fn name(&self, attribute: AttributeId) -> Op {
        let member = self.code.member_of(attribute);
        match &self.tree[attribute] {
            declared if declared.is_void() && declared.name == Name::PARENT => Op::Parent,
            declared if self.tree[declared.owner].parent.is_none() => Op::Global(member),
            _ => Op::Local(member),
        }
    }

    /// The core's `stdout` or `stderr`, if `attribute` is that of a runtime that is only a library.
    /// That one asks the system, so a witness that prints could not be replayed.
    fn output(&self, attribute: AttributeId) -> Option<Op> {
        let Unit::Program { program, runtime } = self.unit else { return None };
        let text = self.names.text(self.tree[attribute].name);
        let is_replaced = matches!(text, "stdout" | "stderr")
            && runtime.global(text) == Some(attribute)
            && !program.is_checked(self.tree[attribute].value);
        is_replaced.then(|| core::global(text).map(Op::Global))?
    }

    fn global(&mut self, name: Name, node: NodeId) -> Op {
        let text = self.names.text(name);
        let (in_sources, in_core) = match self.unit {
            Unit::Core { .. } => (None, None),
            Unit::Program { runtime, .. } => (runtime.global(text), core::global(text)),
        };
        match (in_sources, name) {
            (Some(attribute), _) => self.name(attribute),
            (None, Name::TRUE | Name::OLD_TRUE) => Op::Literal(Datum::bool(true)),
            (None, Name::FALSE | Name::OLD_FALSE) => Op::Literal(Datum::bool(false)),
            (None, Name::TUPLE) => self.tuple(&[], node),
            (None, _) => in_core.map_or(Op::Unknown, Op::Global),
        }
    }

    pub(super) fn constant(&mut self, value: Op, node: NodeId) -> Op {
        match value {
            _ if self.release(node).constant_is_bytes() => Op::Constant(self.add(value, node)),
            Op::Literal(_) => value,
            // It keeps its attributes and freezes its data, which matters only where cells change.
            _ if self.code.has_cells => Op::Unknown,
            _ => value,
        }
    }

    fn application(&mut self, application: ApplicationId) -> Op {
        let (node, head) = (self.tree[application].node, self.tree[application].head);
        let arguments = self.tree.arguments(application);
        let is_spread = |&argument: &NodeId| {
            matches!(self.tree[argument].kind, Kind::Marked { mark: Mark::Spread, .. })
        };
        let arguments = match self.tree[head].kind {
            _ if arguments.iter().any(is_spread) => return Op::Unknown,
            Kind::Runtime(Name::TUPLE) | Kind::Name(Name::TUPLE) => {
                return self.tuple(arguments, node);
            }
            Kind::Runtime(Name::SEQ) if self.are_varargs(arguments) => {
                let steps = self.tuple(arguments, node);
                vec![Argument { value: self.add(steps, node), target: Target::Next }]
            }
            Kind::Runtime(name)
                if self.names.text(name) == "sprintf"
                    && let [format, values @ ..] = arguments
                    && self.are_varargs(values) =>
            {
                let values = self.tuple(values, node);
                let values = Argument { value: self.add(values, node), target: Target::Next };
                vec![self.argument(*format), values]
            }
            _ => arguments.iter().map(|&argument| self.argument(argument)).collect(),
        };
        self.apply(self.code.op_of(head), arguments)
    }

    /// An `assert` or a primitive as j2eo writes it.
    fn java_idiom(&mut self, application: ApplicationId) -> Option<Op> {
        let Unit::Program { program, .. } = self.unit else { return None };
        let node = self.tree[application].node;
        let mut global = |name| Some(self.add(Op::Global(core::global(name)?), node));
        let (head, value) = match program.asserted(application) {
            Some(condition) => (global("assert")?, self.code.op_of(condition)),
            None => match program.primitive(application)? {
                Primitive::Constant(value) => return Some(self.code.ops[self.code.op_of(value)]),
                Primitive::Variable { initial: Some(value) } => {
                    (global("variable")?, self.code.op_of(value))
                }
                // A constructor may give a field its value.
                Primitive::Variable { initial: None } => {
                    (global("variable")?, global("arbitrary")?)
                }
            },
        };
        Some(self.apply(head, [Argument { value, target: Target::Next }]))
    }

    /// Old releases give `seq` and `sprintf` their items one by one, and new ones as a tuple.
    fn are_varargs(&self, arguments: &[NodeId]) -> bool {
        let &[only] = arguments else { return true };
        let head = match self.tree[only].kind {
            Kind::Application(application) => self.tree[application].head,
            _ => only,
        };
        self.release(only).has_varargs() && self.tree[head].kind != Kind::Runtime(Name::TUPLE)
    }

    fn argument(&self, node: NodeId) -> Argument {
        let target = match self.tree[node].kind {
            Kind::Labelled { label, .. } => match self.names.text(label).parse() {
                Ok(position) => Target::Position(position),
                Err(_) => Target::Named(self.label(label)),
            },
            _ => Target::Next,
        };
        Argument { value: self.code.op_of(node), target }
    }

    fn apply(&mut self, head: OpId, arguments: impl IntoIterator<Item = Argument>) -> Op {
        let first = self.code.arguments.len() as u32;
        self.code.arguments.extend(arguments);
        Op::Apply { head, first, end: self.code.arguments.len() as u32 }
    }

    /// Each tuple holds the one before it, its last item and, in newer releases, its length.
    fn tuple(&mut self, items: &[NodeId], node: NodeId) -> Op {
        let empty = self.names.get("empty").filter(|_| matches!(self.unit, Unit::Core { .. }));
        let empty = empty.map(|name| self.label(name)).or_else(|| core::label("empty"));
        let (Some(tuple), Some(label)) = (self.code.tuple(), empty) else { return Op::Unknown };
        let voids = match self.unit {
            Unit::Program { runtime, .. } => runtime.tuple_voids.unwrap_or(3),
            Unit::Core { .. } => 3,
        };
        let head = self.add(Op::Global(tuple), node);
        let mut op = Op::Dispatch { receiver: head, label };
        for (index, &item) in items.iter().enumerate() {
            let length = Datum::number((index + 1) as f64);
            let class =
                if self.release(node).has_integers() { Class::Integer } else { Class::Number };
            let length = self.add(Op::Literal(length.as_class(class)), node);
            let values =
                [self.add(op, node), self.code.op_of(item), length].into_iter().take(voids);
            op = self.apply(head, values.map(|value| Argument { value, target: Target::Next }));
        }
        op
    }
}
