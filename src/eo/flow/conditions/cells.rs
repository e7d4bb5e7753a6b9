//! What each `memory` cell can hold, from all the writes to it in the program.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::interpreter::Interpreter;
use super::writes::Writes;
use crate::eo::eval::symbolic::facts::Condition;
use crate::eo::eval::symbolic::linear::{Linear, Symbol, Term};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::refine::Program;
use crate::eo::syntax::{Kind, NodeId};

/// How many values of a cell are listed one by one. One range then covers the rest.
const MAX_LISTED: usize = 40;

/// How many cells deep a value that is copied from cell to cell is followed.
const MAX_COPIES: usize = 3;

pub struct Cells<'a> {
    program: &'a Program<'a>,
    writes: OnceCell<Writes>,
    contents: RefCell<FxHashMap<NodeId, Vec<Range>>>,
}

impl<'a> Cells<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, writes: OnceCell::new(), contents: RefCell::default() }
    }

    pub fn writes(&self) -> &Writes {
        self.writes.get_or_init(|| Writes::new(self.program))
    }

    pub fn domain(&self, cell: NodeId) -> Range {
        hull(&self.contents(cell, 0))
    }

    /// `condition`, or its outcome if it tests one cell that holds no value for the other outcome.
    pub fn decided(&self, condition: Condition) -> Condition {
        if let Condition::Test { value, if_true, if_false } = &condition
            && let [Term { symbol: Symbol::Cell(cell), factor, .. }] = value.terms[..]
        {
            let contents = self.contents(cell, 0);
            for (outcome, range) in [(true, if_true), (false, if_false)] {
                if contents.iter().all(|held| {
                    held.times(factor).plus(value.offset).intersection(*range).is_empty()
                }) {
                    return Condition::Always(!outcome);
                }
            }
        }
        condition
    }

    fn contents(&self, cell: NodeId, copies: usize) -> Vec<Range> {
        if let Some(known) = self.contents.borrow().get(&cell) {
            return known.clone();
        }
        // A cell that comes round to itself through others may hold anything.
        self.contents.borrow_mut().insert(cell, vec![Range::ALL]);
        let contents =
            self.stored(cell, copies).map_or(vec![Range::ALL], |stored| closure(&stored));
        self.contents.borrow_mut().insert(cell, contents.clone());
        contents
    }

    /// Each value that the cell is given, in terms of its own old value alone.
    fn stored(&self, cell: NodeId, copies: usize) -> Option<Vec<Linear>> {
        let tree = &self.program.tree;
        let initial = match tree[cell].kind {
            Kind::Application(application) => tree.arguments(application),
            _ => &[],
        };
        let without_others = |term: &Term| match term.symbol {
            Symbol::Cell(other) if other == cell => term.unit(),
            Symbol::Cell(other) if copies < MAX_COPIES => {
                Linear::within(hull(&self.contents(other, copies + 1)))
            }
            _ => Linear::UNKNOWN,
        };
        let value = |&node: &NodeId| {
            Interpreter::value_anywhere(self.program, node).number().substituted(without_others)
        };
        Some(initial.iter().chain(&self.writes().values(cell)?).map(value).collect())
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
