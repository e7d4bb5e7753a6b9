//! What each `memory` cell can hold, from all the writes to it in the program.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::interpreter::Interpreter;
use super::linear::{Linear, Symbol, Term};
use super::range::Range;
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

    fn work_out(&self, cell: NodeId) -> Option<Range> {
        let tree = &self.program.tree;
        let writes = self.writes.get_or_init(|| Writes::new(self.program));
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
        let mut writes = Self::default();
        let mut written_values = FxHashMap::default();
        for application in &tree.applications {
            if let &[value] = &tree.arguments
                [application.arguments.start as usize..application.arguments.end as usize]
            {
                written_values.insert(tree.bare(application.head), value);
            }
        }
        let named = cells_by_name(program);
        let mut has_blind_write = false;
        for node in tree.node_ids() {
            let Kind::Dispatch { receiver, name: Name::WRITE } = tree[node].kind else { continue };
            if is_defined_by_the_program(program.resolved(node)) {
                continue;
            }
            let by_name = |name| named.get(&name).cloned().unwrap_or_default();
            let cells = match (program.unwrapped(receiver), tree[tree.bare(receiver)].kind) {
                (Meaning::Cell(cell), _) => vec![cell],
                (Meaning::Member { name, .. }, _) | (_, Kind::Dispatch { name, .. }) => {
                    by_name(name)
                }
                _ => Vec::new(),
            };
            has_blind_write |= !matches!(program.unwrapped(receiver), Meaning::Cell(_));
            for cell in cells {
                match written_values.get(&node) {
                    Some(&value) => writes.values.entry(cell).or_default().push(value),
                    None => _ = writes.untraceable.insert(cell),
                }
            }
        }
        if has_blind_write {
            writes.untraceable.extend(handed_out(program, &named));
        }
        writes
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

/// The cells that are passed or returned, and so can be written under any name.
fn handed_out(program: &Program<'_>, named: &CellsByName) -> FxHashSet<NodeId> {
    let tree = &program.tree;
    let mut passed: Vec<_> = tree.objects.iter().filter_map(|object| object.decoratee).collect();
    for node in tree.node_ids() {
        let Kind::Application(application) = tree[node].kind else { continue };
        let only_reads = match program.operation(application) {
            Operation::Builtin { name, .. } => name == Name::WRITE || super::value::is_binary(name),
            _ => false,
        };
        if !only_reads {
            passed.extend(tree.arguments(application));
        }
    }
    let mut cells = FxHashSet::default();
    let mut names = FxHashSet::default();
    for node in passed {
        match program.unwrapped(node) {
            Meaning::Cell(cell) => _ = cells.insert(cell),
            Meaning::Member { name, .. } => _ = names.insert(name),
            Meaning::External => names.extend(program.last_name(node)),
            _ => {}
        }
    }
    cells.extend(names.iter().filter_map(|name| named.get(name)).flatten());
    cells
}
