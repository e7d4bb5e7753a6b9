//! The order in which choices of inputs are run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::candidates::{Cost, NON_FINITE_COST};
use super::inputs::Inputs;

const MAX_COST: Cost = 6;

/// The choices of inputs that wait to be run, the cheapest first and then the oldest.
#[derive(Default)]
pub struct Queue {
    order: BinaryHeap<Reverse<(Cost, usize)>>,
    inputs: Vec<Inputs>,
}

impl Queue {
    pub fn extend(&mut self, base: Cost, choices: Vec<(Inputs, Cost)>) {
        for (inputs, cost) in choices {
            if (base + cost) % NON_FINITE_COST <= MAX_COST && base + cost < 2 * NON_FINITE_COST {
                self.order.push(Reverse((base + cost, self.inputs.len())));
                self.inputs.push(inputs);
            }
        }
    }

    /// The next choice that costs less than `limit`.
    pub fn pop(&mut self, limit: Cost) -> Option<(Inputs, Cost)> {
        self.order.peek().filter(|next| next.0.0 < limit)?;
        let Reverse((cost, index)) = self.order.pop()?;
        Some((std::mem::take(&mut self.inputs[index]), cost))
    }

    pub fn drop_cheaper_than(&mut self, cost: Cost) {
        self.order.retain(|next| next.0.0 >= cost);
    }
}
