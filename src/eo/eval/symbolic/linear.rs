//! Numbers as sums of multiples of what is fixed when a method is entered.

use super::range::Range;
use crate::eo::lower::{AttributeId, NodeId};
use crate::eo::name::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Parameter(AttributeId),
    /// Something that a parameter alone decides.
    Derived(AttributeId, Derivation),
    /// A void attribute of an object around the method. No call changes it.
    Fixed(AttributeId),
    /// What a `memory` holds.
    Cell(NodeId),
    /// A parameter that a call left unbound. Using it stops the program, so any value will do.
    Unbound,
    /// An attribute that is missing. Using it stops the program too.
    Missing(Name),
    /// How many trips round a loop have been made: 0, 1, 2 and so on.
    Trips,
    /// A size, or a position in data. It is whole, and far too small for rounding.
    Count(u32),
    /// Any other number, by the order in which it came up.
    Fresh(u32),
    /// The result of an operation, by its place among the [`Definitions`](super::definitions).
    Result(u32),
}

impl Symbol {
    /// The parameter that it is or belongs to.
    pub fn parameter(self) -> Option<AttributeId> {
        match self {
            Self::Parameter(it) | Self::Derived(it, _) | Self::Fixed(it) => Some(it),
            _ => None,
        }
    }

    /// Whether it means something where a function is entered.
    pub fn outlives_a_trip(self) -> bool {
        !matches!(self, Self::Count(_) | Self::Fresh(_) | Self::Result(_))
    }

    /// Whether a proof on doubles may find out what it can be.
    pub fn is_tracked(self) -> bool {
        self.parameter().is_some() || matches!(self, Self::Count(_) | Self::Result(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Derivation {
    Remainder {
        divisor: i64,
    },
    /// Its `length` or its `size`.
    Length(Name),
    /// The same of one of its attributes.
    OfAttribute(Name, Name),
    /// The same of an expression in the object that the parameter stands for.
    OfResult(NodeId, Name),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub symbol: Symbol,
    /// What the symbol can be at all.
    pub domain: Range,
    pub factor: f64,
}

/// The sum of `terms` and of some number in `offset`.
#[derive(Clone, Debug, PartialEq)]
pub struct Linear {
    /// Sorted by symbol.
    pub terms: Vec<Term>,
    pub offset: Range,
}

impl Linear {
    pub const UNKNOWN: Self = Self::within(Range::ALL);

    pub const fn within(offset: Range) -> Self {
        Self { terms: Vec::new(), offset }
    }

    pub fn constant(value: f64) -> Self {
        Self::within(Range::point(value).or_all())
    }

    pub fn symbol(symbol: Symbol, domain: Range) -> Self {
        Self::sum(vec![Term { symbol, domain, factor: 1.0 }])
    }

    pub fn sum(terms: Vec<Term>) -> Self {
        Self { terms, offset: Range::point(0.0) }
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.offset.as_point().filter(|_| self.terms.is_empty())
    }

    /// The symbol that it is exactly.
    pub fn as_symbol(&self) -> Option<Symbol> {
        match (&self.terms[..], self.offset.as_point()) {
            (&[Term { symbol, factor: 1.0, .. }], Some(0.0)) => Some(symbol),
            _ => None,
        }
    }

    pub fn as_parameter(&self) -> Option<AttributeId> {
        if let Some(Symbol::Parameter(parameter)) = self.as_symbol() {
            Some(parameter)
        } else {
            None
        }
    }

    pub fn is_tracked(&self) -> bool {
        self.offset.as_point().is_some() && self.terms.iter().all(|term| term.symbol.is_tracked())
    }

    /// Whether it is made of lengths and sizes by small whole steps, in a trace on doubles.
    pub fn is_count(&self) -> bool {
        let is_small = |it: f64| it.fract() == 0.0 && it.abs() < 1e9;
        self.is_tracked()
            && self.offset.as_point().is_some_and(is_small)
            && self
                .terms
                .iter()
                .all(|it| it.domain == Range::NOT_NEGATIVE && it.factor.abs() == 1.0)
    }

    /// Whether it is made of sizes and trips by whole steps, so that no operation has rounded it.
    pub fn is_whole(&self) -> bool {
        let is_small = |it: f64| it.fract() == 0.0 && it.abs() < 1e9;
        let is_count = |term: &Term| matches!(term.symbol, Symbol::Trips | Symbol::Count(_));
        self.offset.as_point().is_some_and(is_small)
            && self.terms.iter().all(|it| is_count(it) && is_small(it.factor))
    }

    pub fn reads_a_cell(&self) -> bool {
        self.terms.iter().any(|term| matches!(term.symbol, Symbol::Cell(_)))
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for term in &other.terms {
            match self.terms.binary_search_by_key(&term.symbol, |known| known.symbol) {
                Ok(at) => self.terms[at].factor += term.factor,
                Err(at) => self.terms.insert(at, *term),
            }
        }
        self.terms.retain(|term| term.factor != 0.0);
        self.offset = self.offset.plus(other.offset);
        self.or_unknown()
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(&other.clone().times(-1.0))
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.factor *= factor);
        self.terms.retain(|term| term.factor != 0.0);
        self.offset = self.offset.times(factor);
        self.or_unknown()
    }

    /// With each term's symbol replaced by what `replace` gives for it.
    pub fn substituted(&self, mut replace: impl FnMut(&Term) -> Self) -> Self {
        let start = Self::within(self.offset);
        self.terms.iter().fold(start, |sum, term| sum.plus(&replace(term).times(term.factor)))
    }

    /// What it can be, whatever its symbols are.
    pub fn range(&self) -> Range {
        self.terms.iter().fold(self.offset, |sum, term| sum.plus(term.domain.times(term.factor)))
    }

    /// A value that covers both.
    pub fn either(&self, other: &Self) -> Self {
        if self.terms == other.terms {
            Self { terms: self.terms.clone(), offset: self.offset.hull(other.offset) }
        } else {
            Self::within(self.range().hull(other.range()))
        }
    }

    fn or_unknown(self) -> Self {
        const MAX_TERMS: usize = 8;
        let is_useful = self.offset != Range::ALL
            && self.terms.len() <= MAX_TERMS
            && self.terms.iter().all(|term| term.factor.is_normal());
        if is_useful { self } else { Self::UNKNOWN }
    }
}

impl Term {
    /// Its symbol alone.
    pub fn unit(&self) -> Linear {
        Linear::symbol(self.symbol, self.domain)
    }
}
