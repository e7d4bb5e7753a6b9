//! Every write to a `memory` cell in the program.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eo::calls::{Meaning, Operation, Program, is_defined_by_the_program};
use crate::eo::lower::{NodeId, Op};
use crate::eo::name::Name;

/// A cell with more writes than this may hold anything.
const MAX_WRITES: usize = 100;

/// How an expression refers to a cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Handle {
    Cell(NodeId),
    /// An attribute of an unknown object, which may be any cell of that name.
    Named(Name),
}

#[derive(Default)]
pub struct Writes {
    handles: FxHashMap<NodeId, FxHashSet<Handle>>,
    values: FxHashMap<Handle, Vec<NodeId>>,
    /// These may get a value that the text does not show.
    untraceable: FxHashSet<Handle>,
    /// The program's own objects get these as arguments.
    passed: FxHashSet<Handle>,
    /// The program's own objects get a write to these as an argument, to run when they like.
    deferred: FxHashSet<Handle>,
}

impl Writes {
    pub fn new(program: &Program<'_>) -> Self {
        let code = program.code;
        let mut writes = Self::default();
        for attribute in &code.attributes {
            let Some(cell) = program.unwrapped(attribute.value).cell() else { continue };
            writes.handles.entry(cell).or_default().insert(Handle::Named(attribute.name));
            if program.is_written_from_outside(attribute.name) {
                writes.untraceable.insert(Handle::Cell(cell));
            }
        }
        let mut written_values = FxHashMap::default();
        let mut handed_out: Vec<_> =
            code.formations.iter().filter_map(|object| object.decoratee).collect();
        for application in code.application_ids() {
            let (head, arguments) = (code[application].head, code.arguments(application));
            match (program.operation(application), program.meaning(head)) {
                (Operation::Builtin { name: Name::WRITE, arguments: &[value], .. }, _) => {
                    written_values.insert(code.bare(head), value);
                }
                (Operation::Builtin { name, .. }, _) if name.is_operator() => {}
                (Operation::If { .. }, _)
                | (_, Meaning::Runtime(_) | Meaning::External | Meaning::FromArgument) => {
                    handed_out.extend(arguments)
                }
                _ => arguments.iter().for_each(|&argument| writes.note_argument(program, argument)),
            }
        }
        if writes.trace(program, &written_values) {
            writes.untraceable.extend(&writes.passed);
            writes
                .untraceable
                .extend(handed_out.into_iter().filter_map(|node| handle(program, node)));
        }
        writes
    }

    /// What is written to `cell`, if the text shows all of it.
    pub fn values(&self, cell: NodeId) -> Option<Vec<NodeId>> {
        let values = self.handles(cell).filter_map(|handle| self.values.get(&handle)).flatten();
        let mut values: Vec<_> = values.copied().take(MAX_WRITES + 1).collect();
        values.sort_unstable();
        (values.len() <= MAX_WRITES && !self.is_among(cell, &self.untraceable)).then_some(values)
    }

    /// Whether a parameter may stand for the cell.
    pub fn is_passed(&self, cell: NodeId) -> bool {
        self.is_among(cell, &self.passed)
    }

    /// Whether evaluating a parameter may write to the cell.
    pub fn is_deferred(&self, cell: NodeId) -> bool {
        self.is_among(cell, &self.deferred)
    }

    fn is_among(&self, cell: NodeId, set: &FxHashSet<Handle>) -> bool {
        self.handles(cell).any(|handle| set.contains(&handle))
    }

    fn handles(&self, cell: NodeId) -> impl Iterator<Item = Handle> {
        self.handles.get(&cell).into_iter().flatten().copied().chain([Handle::Cell(cell)])
    }

    fn note_argument(&mut self, program: &Program<'_>, argument: NodeId) {
        self.passed.extend(handle(program, argument));
        if let Op::Application(application) = program.code[program.code.bare(argument)].op
            && let Operation::Builtin { receiver, name: Name::WRITE, .. } =
                program.operation(application)
        {
            self.deferred.extend(handle(program, receiver));
        }
    }

    /// Notes what each `write` stores, and tells whether the receiver of any is in doubt.
    fn trace(&mut self, program: &Program<'_>, written_values: &FxHashMap<NodeId, NodeId>) -> bool {
        let mut has_blind_write = false;
        for node in program.code.node_ids() {
            let Op::Dispatch { receiver, name: Name::WRITE, .. } = program.code[node].op else {
                continue;
            };
            if is_defined_by_the_program(program.resolved(node)) {
                continue;
            }
            let handle = handle(program, receiver);
            has_blind_write |= !matches!(handle, Some(Handle::Cell(_)));
            match (handle, written_values.get(&node)) {
                (Some(handle), Some(&value)) => self.values.entry(handle).or_default().push(value),
                (handle, _) => self.untraceable.extend(handle),
            }
        }
        has_blind_write
    }
}

fn handle(program: &Program<'_>, node: NodeId) -> Option<Handle> {
    match program.unwrapped(node) {
        Meaning::Cell(cell) | Meaning::CopiedCell(cell) => Some(Handle::Cell(cell)),
        Meaning::Member { name, .. } => Some(Handle::Named(name)),
        Meaning::External | Meaning::FromArgument | Meaning::Unknown => {
            program.last_name(node).map(Handle::Named)
        }
        _ => None,
    }
}
