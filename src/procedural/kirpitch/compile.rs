//! From the trees of a program without errors to its [`Code`].

use rustc_hash::FxHashMap;

use super::code::{Address, Code, Instruction, Operation, Routine, Slot};
use super::console::parse_number;
use super::emit::{Emitter, Operand};
use super::function_name;
use super::resolve::{Place, Places, steps};
use crate::procedural::syntax::{Event, Function, Kind, Node, NodeId, Token, Tree};
use crate::procedural::unit::Unit;
use crate::source::Location;

/// A jump gets its target when the code that it skips is written.
const UNKNOWN: Address = Address::MAX;

/// `None` if the program has no `main`.
pub fn compile(units: &[Unit], places: &[Places]) -> Option<Code> {
    let mut code = Code::default();
    let mut functions = Vec::new();
    for (unit, places) in units.iter().zip(places) {
        let tree = unit.tree;
        for &item in tree.statements(tree.root()) {
            match tree[item] {
                Node::Function(function) => functions.push((unit, places, function)),
                Node::Variables(globals) => {
                    code.globals.extend(tree[globals].iter().map(|&it| constant(tree, it)));
                }
                _ => {}
            }
        }
    }
    let numbered = || functions.iter().zip(0..).map(|(&(unit, _, it), index)| (unit, it, index));
    let mains = numbered().filter(|(unit, it, _)| unit.tree.text(it.name) == "main");
    code.main = mains.min_by_key(|(_, it, _)| it.parameters.len())?.2 as usize;
    let routines = numbered().map(|(unit, it, index)| (unit.at(it.name), index)).collect();
    for (unit, places, function) in functions {
        let out = Emitter::new(&mut code, unit.at(function.name));
        let compiler = Compiler { unit, places, routines: &routines, out, marks: Vec::new() };
        let routine = compiler.function(function);
        code.routines.push(routine);
    }
    Some(code)
}

/// The value of a number, or the initial value of a global. A number too large wraps.
fn constant(tree: &Tree, id: NodeId) -> i32 {
    match tree[id] {
        Node::Variable { value, .. } => value.map_or(0, |value| constant(tree, value)),
        Node::Prefix { operand, .. } => constant(tree, operand).wrapping_neg(),
        _ => parse_number(tree.text(tree.span(id))).expect("a literal is all digits"),
    }
}

struct Compiler<'c, 't> {
    unit: &'c Unit<'t>,
    places: &'c Places,
    routines: &'c FxHashMap<Location, u32>,
    out: Emitter<'c>,
    /// What open constructs keep for their end: a jump to land, a loop's start, a block's height.
    marks: Vec<u32>,
}

impl Compiler<'_, '_> {
    fn function(mut self, function: Function) -> Routine {
        let (tree, entry) = (self.unit.tree, self.out.next_address());
        tree[function.parameters].iter().for_each(|_| _ = self.out.push_slot());
        for event in tree.walk(function.body) {
            match event {
                Event::Enter(id) => self.enter(tree[id]),
                Event::Between { parent, next } => self.between(tree[parent], next),
                Event::Leave(id) => {
                    self.out.site = self.unit.at_node(id);
                    self.leave(id);
                }
            }
        }
        self.return_from(None);
        let (name, arity) = (function_name(tree, function), function.parameters.len());
        Routine { name, entry, arity, frame_size: self.out.frame_size }
    }

    fn enter(&mut self, node: Node) {
        match node {
            Node::Block(_) => self.marks.push(self.out.height()),
            Node::While { .. } => self.marks.push(self.out.next_address()),
            _ => {}
        }
    }

    fn between(&mut self, parent: Node, next: NodeId) {
        match parent {
            Node::If { otherwise, .. } if otherwise == Some(next) => {
                let past_else = self.out.emit(Instruction::Jump { target: UNKNOWN });
                self.land();
                self.marks.push(past_else);
            }
            Node::If { .. } | Node::While { .. } => {
                let test = self.out.pop_slot();
                self.marks.push(self.out.emit(Instruction::JumpIfZero { test, target: UNKNOWN }));
            }
            // Both sides get the same slot, which the end makes 0 or 1.
            Node::Binary { operator, .. } if stops_early(operator) => {
                let (test, target) = (self.out.settle(), UNKNOWN);
                self.out.pop();
                self.marks.push(self.out.emit(match operator.kind {
                    Kind::And => Instruction::JumpIfZero { test, target },
                    _ => Instruction::JumpUnlessZero { test, target },
                }));
            }
            Node::Assign { operator: Token { kind: Kind::Assign, .. }, .. } => _ = self.out.pop(),
            Node::Binary { .. } | Node::Assign { .. } if self.is_pure(next) => {}
            Node::Binary { .. } | Node::Assign { .. } | Node::Call { .. } => _ = self.out.settle(),
            _ => {}
        }
    }

    fn leave(&mut self, id: NodeId) {
        match self.unit.tree[id] {
            Node::Variable { value, .. } => {
                self.zero_unless(value);
                self.out.settle();
            }
            Node::Block(_) => {
                let height = self.mark();
                self.out.truncate(height);
            }
            Node::If { .. } => self.land(),
            Node::While { .. } => {
                let (exit, target) = (self.mark(), self.mark());
                self.out.emit(Instruction::Jump { target });
                self.out.land(exit);
            }
            Node::Return(value) => self.return_from(value),
            Node::Discard(_) => _ = self.out.pop(),
            _ => self.expression(id),
        }
    }

    fn expression(&mut self, id: NodeId) {
        match self.unit.tree[id] {
            Node::Literal(_) => self.out.push(Operand::Constant(constant(self.unit.tree, id))),
            Node::Name => self.out.load(self.place(id)),
            Node::Call { arguments, .. } => self.call(id, arguments.len() as Slot),
            Node::Postfix { operator, operand } if steps(operator) => {
                let old_value = self.out.settle();
                self.out.push(Operand::In(old_value));
                self.unary(operator, operand);
                self.out.pop();
            }
            Node::Prefix { operator, operand } | Node::Postfix { operator, operand } => {
                self.unary(operator, operand);
            }
            Node::Binary { operator, .. } if stops_early(operator) => {
                self.out.settle();
                self.land();
                self.out.push(Operand::Constant(0));
                self.out.compute(Operation::NotEqual, Place::Temporary);
            }
            Node::Binary { operator, .. } => self.binary(operator, Place::Temporary),
            Node::Assign { operator, target, .. } => self.binary(operator, self.place(target)),
            _ => {}
        }
    }

    fn unary(&mut self, operator: Token, operand: NodeId) {
        let (operation, right, place) = match operator.kind {
            Kind::Increment => (Operation::Add, 1, self.place(operand)),
            Kind::Decrement => (Operation::Subtract, 1, self.place(operand)),
            Kind::Minus => (Operation::Multiply, -1, Place::Temporary),
            Kind::Not => (Operation::Equal, 0, Place::Temporary),
            _ => return,
        };
        self.out.push(Operand::Constant(right));
        self.out.compute(operation, place);
    }

    fn binary(&mut self, operator: Token, place: Place) {
        let operation = match operator.kind {
            Kind::Plus | Kind::PlusAssign => Operation::Add,
            Kind::Minus | Kind::MinusAssign => Operation::Subtract,
            Kind::Star | Kind::StarAssign => Operation::Multiply,
            Kind::Slash | Kind::SlashAssign => Operation::Divide,
            Kind::Percent | Kind::PercentAssign => Operation::Remainder,
            Kind::Equal => Operation::Equal,
            Kind::NotEqual => Operation::NotEqual,
            Kind::Less => Operation::Less,
            Kind::LessEqual => Operation::LessEqual,
            Kind::Greater => Operation::Greater,
            Kind::GreaterEqual => Operation::GreaterEqual,
            _plain_assignment => return self.out.store(place),
        };
        self.out.compute(operation, place);
    }

    fn call(&mut self, call: NodeId, arguments: Slot) {
        if arguments > 0 {
            self.out.settle();
        }
        self.out.truncate(self.out.height() - arguments);
        let base = self.out.push_slot();
        self.out.emit(match self.unit.callees.get(&call) {
            Some(callee) => Instruction::Call { routine: self.routines[callee], base },
            // The two built-in functions differ in their arity.
            None if arguments == 0 => Instruction::Read { to: base },
            None => Instruction::Write { slot: base },
        });
    }

    fn return_from(&mut self, value: Option<NodeId>) {
        self.zero_unless(value);
        let from = self.out.pop_slot();
        self.out.emit(Instruction::Return { from });
    }

    fn zero_unless(&mut self, value: Option<NodeId>) {
        if value.is_none() {
            self.out.push(Operand::Constant(0));
        }
    }

    /// Whether evaluating it plainly changes no variable.
    fn is_pure(&self, id: NodeId) -> bool {
        matches!(self.unit.tree[id], Node::Literal(_) | Node::Name)
    }

    fn place(&self, id: NodeId) -> Place {
        self.places[id].expect("only a faulty expression has no place, and none is compiled")
    }

    fn mark(&mut self) -> u32 {
        self.marks.pop().expect("a construct leaves its mark before it ends")
    }

    fn land(&mut self) {
        let jump = self.mark();
        self.out.land(jump);
    }
}

fn stops_early(operator: Token) -> bool {
    matches!(operator.kind, Kind::And | Kind::Or)
}
