//! Reading and writing `memory` cells, and what each can hold given all the writes in the program.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::contents::{Cell, Contents};
use super::writes::Writes;
use super::{Run, Scene, value_anywhere};
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::{Linear, Symbol, Term};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::lower::{FormationId, NodeId, Op};

/// How many values of a cell are listed one by one. One range then covers the rest.
const MAX_LISTED: usize = 40;

/// How many cells deep a value that is copied from cell to cell is followed.
const MAX_COPIES: usize = 3;

#[derive(Default)]
pub struct Cells {
    writes: Option<Writes>,
    /// What each cell can hold at all.
    values: FxHashMap<NodeId, Rc<[Range]>>,
}

impl Run<'_, '_> {
    pub fn read(&mut self, node: NodeId, is_copy: bool) -> Linear {
        self.log.cell_reads += 1;
        self.invalidate_cached_values();
        let cell = self.cell(node);
        match !is_copy && self.is_tracked(node) {
            true => self.state.contents.read(cell),
            false => Linear::within(cell.domain),
        }
    }

    pub fn write(&mut self, node: NodeId, is_copy: bool, value: Linear) {
        self.log.hazards.writes = true;
        self.log.hazards.passes_a_cell |= self.writes().is_passed(node);
        self.log.effects += 1;
        self.invalidate_cached_values();
        if self.is_tracked(node) {
            let cell = self.cell(node);
            let is_open =
                |it: &Term| matches!(it.symbol, Symbol::Fresh(_)) && it.domain == Range::ALL;
            let is_known = !is_copy && value != Linear::UNKNOWN && !value.terms.iter().any(is_open);
            self.state
                .contents
                .write(cell, if is_known { value } else { Linear::within(cell.domain) });
        }
    }

    pub fn write_blindly(&mut self) {
        self.log.hazards.writes_blindly = true;
        self.forget_cells();
    }

    /// For code that is not followed, and may write to any cell.
    pub fn forget_cells(&mut self) {
        self.state.contents = Contents::LOST;
        self.log.effects += 1;
        self.invalidate_cached_values();
    }

    /// Whether each cell can hold a value that fits `facts`.
    pub fn cells_allow(&mut self, facts: &Facts) -> bool {
        facts.iter().all(|(value, range)| match value.terms[..] {
            [Term { symbol: Symbol::Cell(cell), factor, .. }] if self.scene.is_some() => {
                let fits = |held: &Range| !held.times(factor).intersection(range).is_empty();
                self.values(cell, 0).iter().any(fits)
            }
            _ => true,
        })
    }

    fn writes(&mut self) -> &Writes {
        self.tables.cells.writes.get_or_insert_with(|| Writes::new(self.tables.program))
    }

    fn cell(&mut self, node: NodeId) -> Cell {
        let domain = if self.scene.is_some() { hull(&self.values(node, 0)) } else { Range::ALL };
        Cell { node, domain }
    }

    /// Whether the cell is one and the same on every trip, and changes only where the text shows.
    /// It must be in the object, a decoratee, or an object that is never copied with arguments.
    fn is_tracked(&mut self, cell: NodeId) -> bool {
        let Some(Scene { around, is_stable, .. }) = self.scene else { return true };
        let code = self.tables.program.code;
        let is_shared = |object: FormationId| code.voids(object).next().is_none();
        let outlives_a_call = |it| around.includes(it) || code.ancestors(it).all(is_shared);
        is_stable
            && code.formation_around(cell).is_some_and(outlives_a_call)
            && !self.writes().is_deferred(cell)
    }

    fn values(&mut self, cell: NodeId, copies: usize) -> Rc<[Range]> {
        if let Some(known) = self.tables.cells.values.get(&cell) {
            return known.clone();
        }
        // A cell that comes round to itself through others may hold anything.
        let mut values: Rc<[Range]> = Rc::new([Range::ALL]);
        self.tables.cells.values.insert(cell, values.clone());
        if let Some(stored) = self.stored(cell, copies) {
            values = closure(&stored).into();
            self.tables.cells.values.insert(cell, values.clone());
        }
        values
    }

    /// Each value that the cell is given, in terms of its own old value alone.
    fn stored(&mut self, cell: NodeId, copies: usize) -> Option<Vec<Linear>> {
        let mut nodes = self.writes().values(cell)?;
        let code = self.tables.program.code;
        if let Op::Application(application) = code[cell].op {
            nodes.splice(..0, code.arguments(application).iter().copied());
        }
        let value = |node| {
            value_anywhere(self.machine, self.tables, node).substituted(|term| match term.symbol {
                Symbol::Cell(other) if other == cell => term.unit(),
                Symbol::Cell(other) if copies < MAX_COPIES => {
                    Linear::within(hull(&self.values(other, copies + 1)))
                }
                _ => Linear::within(term.domain),
            })
        };
        Some(nodes.into_iter().map(value).collect())
    }
}

fn hull(ranges: &[Range]) -> Range {
    ranges.iter().copied().reduce(Range::hull).unwrap_or(Range::ALL).intersection(Range::ALL)
}

/// All that a cell can come to hold when `stored` are written to it in any order.
fn closure(stored: &[Linear]) -> Vec<Range> {
    let (fixed, updates): (Vec<_>, Vec<_>) =
        stored.iter().partition(|value| value.terms.is_empty());
    let updated = |old: Range| {
        updates.iter().map(move |update| update.substituted(|_| Linear::within(old)).offset)
    };
    let mut held: Vec<_> = fixed.iter().map(|value| value.offset).collect();
    if held.is_empty() {
        held.push(Range::point(0.0));
    }
    let mut next = 0;
    while next < held.len() && held.len() < MAX_LISTED {
        for new in updated(held[next]) {
            if !held.contains(&new) {
                held.push(new);
            }
        }
        next += 1;
    }
    if next == held.len() {
        return held;
    }
    // An end that still moves is taken to move without limit. There are two, so this is soon over.
    let mut rest = hull(&held.split_off(next));
    loop {
        let grown = updated(rest).fold(rest, Range::hull);
        let widened = rest.widened_to(grown);
        if widened == rest {
            held.push(rest);
            return held;
        }
        rest = widened;
    }
}
