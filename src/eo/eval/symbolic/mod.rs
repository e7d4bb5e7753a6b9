//! Data that stands for many values at once, and the conditions that a run has assumed about it.

pub mod content;
pub mod definitions;
mod doubles;
pub mod facts;
mod functions;
mod idealized;
pub mod linear;
pub mod polyhedron;
pub mod range;
mod rounding;
mod text;

use super::functions::{Computed, Fault};
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::link::native::Function;
use crate::eo::lower::NodeId;
use crate::eo::name::Name;
use definitions::Definitions;
pub use doubles::Facets;
use facts::Facts;
pub use functions::{is_dyadic, is_power_of_two};
use linear::{Linear, Symbol};
use range::Range;
pub use text::Text;

/// What is known about a symbolic [`Datum`].
#[derive(Clone)]
pub struct Symbolic {
    /// Its bytes, read as a number.
    pub number: Linear,
    /// How many bytes it has.
    pub size: Linear,
    pub text: Option<Box<Text>>,
}

impl Symbolic {
    pub fn number(number: Linear) -> Self {
        Self { number, size: Linear::constant(8.0), text: None }
    }

    pub fn bytes(size: Linear) -> Self {
        Self { number: Linear::UNKNOWN, size, text: None }
    }
}

/// An operation that is not understood, except that equal operands give equal results.
#[derive(Clone, Copy, PartialEq)]
enum Uninterpreted {
    Result(Function),
    /// Whether the function fails.
    Failure(Function),
    Attribute(Name),
}

/// One way through the conditions that the facts leave open.
#[derive(Default)]
pub struct Path {
    /// The outcome of each such condition. Those past the end are taken as true.
    outcomes: Vec<bool>,
    /// How many the run has met.
    met: usize,
    pub facts: Facts,
    /// The expression that is about to test a condition.
    pub site: Option<NodeId>,
    /// The expressions that tested those which the run has met.
    pub conditions: Vec<NodeId>,
    pub reliance: Reliance,
}

/// What a run has used an arbitrary object for. An argument is lazy, so it need not be fixed data.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    #[default]
    Data,
    /// As a condition, which may read input or memory.
    Condition,
    /// As a step of `seq`, whose only purpose is to change something.
    Effect,
}

impl Path {
    /// Whether the run has yet to leave the path before this one.
    pub fn is_replaying(&self) -> bool {
        self.met < self.outcomes.len()
    }

    /// The path to run after this one, depth first. `None` after the last.
    pub fn next(mut self) -> Option<Self> {
        self.outcomes.truncate(self.outcomes.iter().rposition(|&outcome| outcome)? + 1);
        *self.outcomes.last_mut()? = false;
        Some(Self { outcomes: self.outcomes, ..Self::default() })
    }
}

/// What an operation on a symbol gives.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Model {
    /// Whatever holds for any data, as a proof that a run never returns needs it. See [`rounding`].
    #[default]
    AnyData,
    /// All data is taken for real numbers. See [`idealized`].
    Reals,
    /// Each result gets a definition. See [`doubles`].
    Doubles,
}

#[derive(Default)]
pub struct Symbols {
    values: Vec<Symbolic>,
    results: Vec<(Uninterpreted, Vec<Datum>, Datum)>,
    fresh: u32,
    /// What the run has last searched texts for.
    pub needles: Vec<Vec<u8>>,
    /// Without a path, a condition that is left open stops the run.
    pub path: Option<Path>,
    pub model: Model,
    pub definitions: Definitions,
    /// Whether the release may have `int`s, although its guess has none.
    pub may_have_integers: bool,
    /// Whether an arbitrary number may be an `int`, which wraps around.
    pub has_integers: bool,
}

impl Symbols {
    /// Equal operands are looked for among so many of the latest results.
    const RECENT_RESULTS: usize = 256;

    /// Whether a boolean or a text has a number that stands for it.
    fn is_idealized(&self) -> bool {
        self.model != Model::AnyData
    }

    /// How many data it describes.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Forgets all data but the first `count`.
    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
        self.results.clear();
    }

    pub fn add(&mut self, value: Symbolic, class: Class) -> Datum {
        self.values.push(value);
        Datum::symbolic(crate::eo::data::SymbolicId::new(self.values.len() - 1), class)
    }

    /// An object about which nothing is known.
    pub fn arbitrary(&mut self) -> Datum {
        let value = Symbolic {
            number: self.fresh(Range::ALL),
            size: self.fresh(Range::NOT_NEGATIVE),
            text: None,
        };
        self.add(value, Class::Any)
    }

    /// The attribute of an arbitrary object. It is the same one each time.
    pub fn attribute(&mut self, object: Datum, name: Name) -> Datum {
        self.uninterpreted(Uninterpreted::Attribute(name), &[object], Self::arbitrary)
    }

    pub fn number(&self, datum: Datum) -> Linear {
        match datum.as_symbolic() {
            Some(id) => self.values[id.index()].number.clone(),
            None => datum.as_number().map_or(Linear::UNKNOWN, Linear::constant),
        }
    }

    pub fn size(&self, datum: Datum, store: &ByteStore) -> Linear {
        match datum.as_symbolic() {
            Some(id) => self.values[id.index()].size.clone(),
            None => Linear::constant(store.get(&datum).len() as f64),
        }
    }

    fn fresh(&mut self, domain: Range) -> Linear {
        self.fresh += 1;
        Linear::symbol(Symbol::Fresh(self.fresh), domain)
    }

    /// What `value` can be on this path.
    pub fn range(&self, value: &Linear) -> Range {
        self.path.as_ref().map_or(value.range(), |path| path.facts.range(value))
    }

    /// Adds what an operation guarantees of its result.
    fn assume(&mut self, value: &Linear, range: Range) {
        if let Some(path) = &mut self.path
            && let Some(facts) = path.facts.clone().with(value, range)
        {
            path.facts = facts;
        }
    }

    /// Whether `value` is in `if_true` rather than in `if_false`, on this path.
    fn test(&mut self, value: &Linear, if_true: Range, if_false: Range) -> Computed<bool> {
        let facts = self.path.as_ref().map_or_else(Facts::default, |path| path.facts.clone());
        let (holding, failing) = (facts.clone().with(value, if_true), facts.with(value, if_false));
        let (holding, failing) = match (holding, failing) {
            (Some(holding), Some(failing)) => (holding, failing),
            (holding, _) => return Ok(holding.is_some()),
        };
        let path = self.path.as_mut().ok_or(Fault::Undecided)?;
        if path.met == path.outcomes.len() {
            path.outcomes.push(true);
        }
        let outcome = path.outcomes[path.met];
        path.met += 1;
        path.conditions.extend(path.site);
        path.facts = if outcome { holding } else { failing };
        Ok(outcome)
    }

    fn uninterpreted(
        &mut self,
        operation: Uninterpreted,
        operands: &[Datum],
        result: impl FnOnce(&mut Self) -> Datum,
    ) -> Datum {
        // A trace on doubles forgets them at other times when it replays a path.
        let remembered = if self.model == Model::Doubles { 0 } else { Self::RECENT_RESULTS };
        let mut recent = self.results.iter().rev().take(remembered);
        let known = recent.find(|(other, others, _)| {
            *other == operation && others.iter().zip(operands).all(|(&a, &b)| self.are_same(a, b))
        });
        known.map(|known| known.2).unwrap_or_else(|| {
            let result = result(self);
            self.results.push((operation, operands.to_vec(), result));
            result
        })
    }

    /// Whether both are certainly the same data.
    fn are_same(&self, a: Datum, b: Datum) -> bool {
        a.as_class(b.class) == b
            || a.as_symbolic().zip(b.as_symbolic()).is_some_and(|(a, b)| {
                let (a, b) = (&self.values[a.index()].number, &self.values[b.index()].number);
                a == b && a.offset.as_point().is_some()
            })
    }
}
