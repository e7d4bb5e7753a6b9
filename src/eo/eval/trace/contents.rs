//! The contents of cells along one route.

use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::lower::NodeId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub node: NodeId,
    /// What it can hold at all.
    pub domain: Range,
}

impl Cell {
    /// What it holds when the method is entered.
    pub fn symbol(self) -> Linear {
        Linear::symbol(Symbol::Cell(self.node), self.domain)
    }
}

/// What has been written to cells since the method was entered.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents {
    pub written: Vec<(Cell, Linear)>,
    /// Whether any other cell may have been written too.
    pub is_lost: bool,
}

impl Contents {
    pub const LOST: Self = Self { written: Vec::new(), is_lost: true };

    pub fn knows_any(&self) -> bool {
        !self.is_lost || !self.written.is_empty()
    }

    pub fn read(&self, cell: Cell) -> Linear {
        match self.written.iter().find(|(written, _)| *written == cell) {
            Some((_, value)) => value.clone(),
            None if self.is_lost => Linear::within(cell.domain),
            None => cell.symbol(),
        }
    }

    /// What holds after a branch that ends as `self` or as `other`.
    pub fn either(&self, other: &Self) -> Self {
        let mut both = Self { written: Vec::new(), is_lost: self.is_lost || other.is_lost };
        for &(cell, _) in self.written.iter().chain(&other.written) {
            both.write(cell, self.read(cell).either(&other.read(cell)));
        }
        both
    }

    pub fn write(&mut self, cell: Cell, value: Linear) {
        const MAX_CELLS: usize = 16;
        self.written.retain(|(written, _)| *written != cell);
        if self.written.len() == MAX_CELLS {
            *self = Self::LOST;
        }
        self.written.push((cell, value));
    }
}
