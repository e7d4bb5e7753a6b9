//! Code for running a part of a program without the rest, with a hole at each expression whose
//! effect depends on that rest.

use super::{Code, Definition, MemberId, Op, OpId, core, lower};
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Operation, Program};
use crate::eo::syntax::{ApplicationId, AttributeId, Body, Kind, Mark, NodeId};

/// The core's objects that keep state, loop, catch a failure or are in no release. In open code they
/// are unknown.
const LEFT_OUT: [&str; 6] = ["cage", "malloc", "chunk", "while", "recovered", "assert"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hole {
    /// It may land in a redefinition.
    Call,
    /// A `memory`, which earlier calls may have written.
    Cell,
    /// A `!` in a program with cells. It may have been evaluated long ago.
    Constant,
    Seq,
    While,
    Switch,
    /// An expression that the machine cannot run, though it can run its parts.
    Unsupported,
    /// The `@` of a formation, where a recursion shows.
    Decoratee,
    /// The `@` of an atom.
    Atom,
}

impl Code {
    /// Open code reads the program as the resolver does: the runtime is the core, j2eo's library
    /// is unknown, and of two definitions the first holds. `is_call` accepts the nodes that get a [`Hole::Call`].
    pub fn open(program: &Program<'_>, is_call: impl Fn(NodeId) -> bool) -> Self {
        let mut code = Self { is_open: true, ..core::code().clone() };
        lower::program(&mut code, program);
        // So that no value is kept which rests on a cell or on anything unknown.
        code.has_cells = true;
        let has_memory = program.tree.nodes.iter().any(|it| it.kind == Kind::Runtime(Name::MEMORY));
        for op in (code.start.ops..code.ops.len()).map(OpId::new) {
            if let Some(node) = code.node(op).filter(|&node| !code.only_names(program, op, node)) {
                code.open_expression(program, op, node, has_memory);
                if is_call(program.tree.bare(node)) {
                    code.wrap(op, Hole::Call);
                }
            }
        }
        for member in (code.start.members..code.members.len()).map(MemberId::new) {
            code.open_member(program, member, has_memory);
        }
        code
    }

    /// Whether `op` is a use of the attribute that `node` defines, or the `!` on it.
    fn only_names(&self, program: &Program<'_>, op: OpId, node: NodeId) -> bool {
        let tree = &program.tree;
        match self.ops[op] {
            Op::Local(member) | Op::Global(member) => self
                .attribute(member)
                .is_some_and(|it| tree.bare(tree[it].value) == tree.bare(node)),
            Op::Constant(_) => !matches!(tree[node].kind, Kind::Marked { .. }),
            _ => false,
        }
    }

    fn open_expression(&mut self, program: &Program<'_>, op: OpId, node: NodeId, has_memory: bool) {
        let (tree, bare) = (&program.tree, program.tree.bare(node));
        let hole = match (tree[node].kind, tree[bare].kind) {
            (Kind::Marked { mark: Mark::Constant, .. }, _) if has_memory => Hole::Constant,
            (Kind::Marked { mark: Mark::Copy, .. }, _) if has_memory => Hole::Unsupported,
            _ if program.meaning(bare) == Meaning::Cell(bare) => Hole::Cell,
            (_, Kind::Runtime(name) | Kind::Name(name))
                if LEFT_OUT.contains(&program.text(name)) =>
            {
                return self.ops[op] = Op::Unknown;
            }
            (_, Kind::Application(it)) if let Some(hole) = control(program, it) => hole,
            (Kind::Application(_) | Kind::Dispatch { .. } | Kind::Marked { .. }, _)
            | (Kind::Labelled { .. }, _)
                if self.ops[op] == Op::Unknown =>
            {
                Hole::Unsupported
            }
            (_, Kind::Application(application)) => {
                return self.split_connective(program, op, application);
            }
            _ => return,
        };
        self.wrap(op, hole);
    }

    /// Old releases allow `a.and b c`, which is `(a.and b).and c`.
    fn split_connective(&mut self, program: &Program<'_>, op: OpId, application: ApplicationId) {
        if let Op::Apply { mut head, first, end } = self.ops[op]
            && end - first > 1
            && let Op::Dispatch { label, .. } = self.ops[head]
            && let Operation::Builtin { receiver, name: name @ (Name::AND | Name::OR), .. } =
                program.operation(application)
            && !program.may_redefine(receiver, name)
        {
            for first in first..end - 1 {
                let receiver = self.add_like(op, Op::Apply { head, first, end: first + 1 });
                head = self.add_like(head, Op::Dispatch { receiver, label });
            }
            self.ops[op] = Op::Apply { head, first: end - 1, end };
        }
    }

    fn open_member(&mut self, program: &Program<'_>, member: MemberId, has_memory: bool) {
        let owner = self.members[member].owner;
        let is_decoratee = self.formations[owner].decoratee == Some(member);
        let is_atom = self.object(owner).is_some_and(|it| program.tree[it].body == Body::Atom);
        match self.members[member].definition {
            Definition::Unknown(atom) if is_atom => {
                let op = self.add_like(atom, Op::Hole(Hole::Atom, atom));
                let slot = self.formations[owner].slots - 1;
                self.members[member].definition = Definition::Expression { slot, op };
            }
            Definition::Expression { op, .. } => {
                let is_constant = |attribute: AttributeId| program.tree[attribute].is_constant();
                if has_memory && self.attribute(member).is_some_and(is_constant) {
                    self.wrap(op, Hole::Constant);
                }
                if is_decoratee {
                    self.wrap(op, Hole::Decoratee);
                }
            }
            _ => {}
        }
    }

    fn wrap(&mut self, op: OpId, hole: Hole) {
        let inner = self.add_like(op, self.ops[op]);
        self.ops[op] = Op::Hole(hole, inner);
    }

    /// Adds an op that comes from the same node as `other`.
    fn add_like(&mut self, other: OpId, op: Op) -> OpId {
        self.ops.push(op);
        self.origins.push(self.node(other));
        OpId::new(self.ops.len() - 1)
    }
}

/// The hole for an application that runs its arguments in turn, again and again, or not at all.
fn control(program: &Program<'_>, application: ApplicationId) -> Option<Hole> {
    let head = program.meaning(program.tree[application].head);
    match (program.operation(application), head, program.tree.arguments(application)) {
        (Operation::Seq(_), ..) => Some(Hole::Seq),
        (_, Meaning::Runtime(Name::SWITCH), _) => Some(Hole::Switch),
        (_, Meaning::Runtime(Name::WHILE), [_, _]) => Some(Hole::While),
        (Operation::Builtin { receiver, name: Name::WHILE, .. }, _, [_]) => {
            (!program.may_redefine(receiver, Name::WHILE)).then_some(Hole::While)
        }
        _ => None,
    }
}
