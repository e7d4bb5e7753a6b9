//! What each `memory` cell can hold, from all the writes to it in the program.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::interpreter::Interpreter;
use super::linear::{Linear, Symbol, Term};
use super::range::Range;
use super::value::is_binary;
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Operation, Program, is_defined_by_the_program};
use crate::eo::syntax::{Kind, NodeId};

pub struct Cells<'a> {
    program: &'a Program<'a>,
    writes: OnceCell<Writes>,
    domains: RefCell<FxHashMap<NodeId, Range>>,
}

#[derive(Default)]
struct Writes {
    /// What is written to each cell.
    values: FxHashMap<NodeId, Vec<NodeId>>,
    /// The cells that may get a value that the text does not show.
    untraceable: FxHashSet<NodeId>,
    /// The cells that the program's own objects get as arguments.
    passed: FxHashSet<NodeId>,
}

impl<'a> Cells<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, writes: OnceCell::new(), domains: RefCell::default() }
    }

    pub fn domain(&self, cell: NodeId) -> Range {
        *self
            .domains
            .borrow_mut()
            .entry(cell)
            .or_insert_with(|| self.work_out(cell).unwrap_or(Range::ALL))
    }

    /// Whether a parameter may stand for the cell.
    pub fn is_passed(&self, cell: NodeId) -> bool {
        self.writes().passed.contains(&cell)
    }

    fn writes(&self) -> &Writes {
        self.writes.get_or_init(|| Writes::new(self.program))
    }

    fn work_out(&self, cell: NodeId) -> Option<Range> {
        let tree = &self.program.tree;
        let writes = self.writes();
        if writes.untraceable.contains(&cell) {
            return None;
        }
        let initial = match tree[cell].kind {
            Kind::Application(application) => tree.arguments(application),
            _ => &[],
        };
        let mut stored: Option<Range> = None;
        let mut drift = Range::point(0.0);
        for &node in initial.iter().chain(writes.values.get(&cell).into_iter().flatten()) {
            match Interpreter::value_anywhere(self.program, node) {
                Linear { terms, offset } if is_just(&terms, cell) => drift = drift.hull(offset),
                value => {
                    stored = Some(stored.map_or(value.range(), |range| range.hull(value.range())))
                }
            }
        }
        // A step can be repeated any number of times.
        let reach = |step: f64| if step == 0.0 { 0.0 } else { step * f64::INFINITY };
        Some(
            stored?
                .plus(Range::from_to(reach(drift.low.value), reach(drift.high.value)))
                .intersection(Range::ALL),
        )
    }
}

fn is_just(terms: &[Term], cell: NodeId) -> bool {
    matches!(terms, [Term { symbol, factor: 1.0, .. }] if *symbol == Symbol::Cell(cell))
}

impl Writes {
    fn new(program: &Program<'_>) -> Self {
        let tree = &program.tree;
        let named = cells_by_name(program);
        let mut writes = Self::default();
        let mut written_values = FxHashMap::default();
        // What is returned or passed to anything, and what is passed to the program's own objects.
        let mut handed_out: Vec<_> =
            tree.objects.iter().filter_map(|object| object.decoratee).collect();
        let mut passed = Vec::new();
        for application in tree.application_ids() {
            let (head, arguments) = (tree[application].head, tree.arguments(application));
            match (program.operation(application), program.meaning(head)) {
                (Operation::Builtin { name: Name::WRITE, arguments: &[value], .. }, _) => {
                    written_values.insert(tree.bare(head), value);
                }
                (Operation::Builtin { name, .. }, _) if is_binary(name) => {}
                (Operation::If { .. }, _) | (_, Meaning::Runtime(_) | Meaning::External) => {
                    handed_out.extend(arguments)
                }
                _ => passed.extend(arguments),
            }
        }
        writes.passed = cells_among(program, &passed, &named);
        if writes.trace(program, &written_values, &named) {
            writes.untraceable.extend(&writes.passed);
            writes.untraceable.extend(cells_among(program, &handed_out, &named));
        }
        writes
    }

    /// Notes what each `write` stores, and tells whether the receiver of any is in doubt.
    fn trace(
        &mut self,
        program: &Program<'_>,
        written_values: &FxHashMap<NodeId, NodeId>,
        named: &CellsByName,
    ) -> bool {
        let tree = &program.tree;
        let mut has_blind_write = false;
        for node in tree.node_ids() {
            let Kind::Dispatch { receiver, name: Name::WRITE } = tree[node].kind else { continue };
            if is_defined_by_the_program(program.resolved(node)) {
                continue;
            }
            has_blind_write |= !matches!(program.unwrapped(receiver), Meaning::Cell(_));
            for cell in cells_among(program, &[receiver], named) {
                match written_values.get(&node) {
                    Some(&value) => self.values.entry(cell).or_default().push(value),
                    None => _ = self.untraceable.insert(cell),
                }
            }
        }
        has_blind_write
    }
}

type CellsByName = FxHashMap<Name, Vec<NodeId>>;

fn cells_by_name(program: &Program<'_>) -> CellsByName {
    let mut named = CellsByName::default();
    for attribute in &program.tree.attributes {
        if let Meaning::Cell(cell) = program.unwrapped(attribute.value) {
            named.entry(attribute.name).or_default().push(cell);
        }
    }
    named
}

/// The cells that `nodes` may stand for. An attribute of an unknown object may be any of its name.
fn cells_among(program: &Program<'_>, nodes: &[NodeId], named: &CellsByName) -> FxHashSet<NodeId> {
    let mut cells = FxHashSet::default();
    let mut names = FxHashSet::default();
    for &node in nodes {
        match program.unwrapped(node) {
            Meaning::Cell(cell) => _ = cells.insert(cell),
            Meaning::Member { name, .. } => _ = names.insert(name),
            Meaning::External | Meaning::Unknown => names.extend(program.last_name(node)),
            _ => {}
        }
    }
    cells.extend(names.iter().filter_map(|name| named.get(name)).flatten());
    cells
}
