//! The results of operations that may round, each as a symbol with the operation that defines it.

use super::linear::{Linear, Symbol};
use super::range::Range;

#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    Sum(Linear, Linear),
    Product(Linear, Linear),
    Quotient(Linear, Linear),
    Remainder(Linear, Linear),
    /// `floor`. Releases differ on which way it rounds a negative number.
    Whole(Linear),
    /// A quotient that loses its fraction if it is an `int`.
    MaybeWhole(Linear),
    /// The length of a tuple's tail, given that of the tuple.
    Rest(Linear),
    /// The length of a slice. `end` is a count in a text, and a position in a tuple.
    Slice {
        length: Linear,
        start: Linear,
        end: Option<Linear>,
    },
}

impl Definition {
    pub fn operands(&self) -> Vec<&Linear> {
        match self {
            Self::Sum(a, b)
            | Self::Product(a, b)
            | Self::Quotient(a, b)
            | Self::Remainder(a, b) => vec![a, b],
            Self::Whole(a) | Self::MaybeWhole(a) | Self::Rest(a) => vec![a],
            Self::Slice { length, start, end } => [length, start].into_iter().chain(end).collect(),
        }
    }

    /// Its value on real numbers, if that is linear.
    fn ideal(&self) -> Option<Linear> {
        match self {
            Self::Sum(a, b) => Some(a.clone().plus(b)),
            Self::Product(a, b) => Some(a.clone().times(b.as_constant()?)),
            Self::Rest(length) => Some(length.clone().plus(&Linear::constant(-1.0))),
            _ => None,
        }
    }
}

/// Equal operations have one symbol, and each comes after those of its operands.
#[derive(Default)]
pub struct Definitions(Vec<Definition>);

impl Definitions {
    /// Past so many, a result is unknown.
    const MOST: usize = 2_000;

    pub fn none() -> &'static Self {
        static NONE: Definitions = Definitions(Vec::new());
        &NONE
    }

    pub fn symbol(&mut self, definition: Definition) -> Linear {
        let is_count = matches!(definition, Definition::Rest(_) | Definition::Slice { .. });
        let known = self.0.iter().rposition(|it| *it == definition);
        let at = match known {
            Some(at) => at,
            None if self.0.len() == Self::MOST => return Linear::UNKNOWN,
            None => {
                self.0.push(definition);
                self.0.len() - 1
            }
        };
        Linear::symbol(
            Symbol::Result(at as u32),
            if is_count { Range::NOT_NEGATIVE } else { Range::ALL },
        )
    }

    pub fn has(&self, definition: &Definition) -> bool {
        self.0.contains(definition)
    }

    pub fn get(&self, symbol: Symbol) -> Option<&Definition> {
        let Symbol::Result(at) = symbol else { return None };
        self.0.get(at as usize)
    }

    /// The symbols that `values` rest on, sorted.
    pub fn symbols_under<'a>(&'a self, values: impl Iterator<Item = &'a Linear>) -> Vec<Symbol> {
        let (mut pending, mut found) = (Vec::from_iter(values), Vec::new());
        while let Some(value) = pending.pop() {
            for term in &value.terms {
                if let Err(at) = found.binary_search(&term.symbol) {
                    found.insert(at, term.symbol);
                    pending
                        .extend(self.get(term.symbol).into_iter().flat_map(Definition::operands));
                }
            }
        }
        found
    }

    /// `value` as it would be if nothing were rounded.
    pub fn ideal(&self, value: &Linear) -> Linear {
        self.unfolded(value, Definition::ideal)
    }

    /// A guess at the arguments that `value` moves with: what is not linear gives way to its first operand.
    pub fn outline(&self, value: &Linear) -> Linear {
        let unfolded =
            self.unfolded(value, |it| it.ideal().or_else(|| Some(it.operands()[0].clone())));
        Linear::sum(
            unfolded.terms.into_iter().filter(|term| term.symbol.outlives_a_trip()).collect(),
        )
    }

    /// The newest symbol goes first, so that each is replaced once.
    fn unfolded(&self, value: &Linear, unfold: impl Fn(&Definition) -> Option<Linear>) -> Linear {
        let mut value = value.clone();
        while let Some((symbol, replacement)) =
            value.terms.iter().rev().find_map(|it| Some((it.symbol, unfold(self.get(it.symbol)?)?)))
        {
            value = value.substituted(|it| {
                if it.symbol == symbol { replacement.clone() } else { it.unit() }
            });
        }
        value
    }
}
