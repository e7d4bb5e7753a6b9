//! What holds at the call of one route.

use crate::eo::eval::symbolic::definitions::{Definition, Definitions};
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::{Linear, Symbol, Term};
use crate::eo::eval::symbolic::polyhedron::Polyhedron;
use crate::eo::eval::symbolic::range::{Bound, Range};

#[derive(Clone, Default)]
pub struct Context {
    polyhedron: Polyhedron,
    /// The symbols that are neither NaN nor infinite, nor change between two uses. `None` for all.
    sound: Option<Vec<Symbol>>,
    whole: Vec<Symbol>,
    /// The results that no operation has rounded.
    exact: Vec<(Symbol, Linear)>,
    /// The sums that may serve as a measure, each with what a condition says of it.
    pub candidates: Vec<(Linear, Range)>,
}

impl Context {
    /// On real numbers, every fact counts.
    pub fn of_reals(facts: &Facts) -> Self {
        let mut context = Self::default();
        for (value, range) in facts.iter() {
            context.polyhedron.add(&value, facts.range(&value));
            context.candidates.push((value, range));
        }
        context
    }

    /// On doubles, only what is known of sound symbols does.
    pub fn of_doubles(whole: Vec<Symbol>) -> Self {
        Self { sound: Some(Vec::new()), whole, ..Self::default() }
    }

    pub fn is_of_doubles(&self) -> bool {
        self.sound.is_some()
    }

    /// Makes `symbol` sound.
    pub fn declare(&mut self, symbol: Symbol, is_whole: bool) {
        self.sound.iter_mut().for_each(|sound| sound.push(symbol));
        self.whole.extend(is_whole.then_some(symbol));
    }

    pub fn declare_exact(&mut self, symbol: Symbol, value: Linear) {
        self.declare(symbol, false);
        self.exact.push((symbol, value));
    }

    /// Adds the `facts`, and what the definitions of `results` imply. `None` if they cannot all hold.
    pub fn with(
        mut self,
        facts: &Facts,
        results: &[Symbol],
        definitions: &Definitions,
    ) -> Option<Self> {
        self.whole.extend(
            facts.iter().filter_map(|(value, range)| found_whole(&value, range, definitions)),
        );
        let newest = |value: &Linear| {
            value.terms.iter().map(|it| it.symbol).filter(|it| results.contains(it)).max()
        };
        // A condition may be what makes a later operation exact.
        for result in [None].into_iter().chain(results.iter().copied().map(Some)) {
            if let Some((symbol, definition)) =
                result.and_then(|it| Some((it, definitions.get(it)?)))
            {
                self.apply_lemmas(symbol, definition);
            }
            for (value, range) in facts.iter().filter(|it| newest(&it.0) == result) {
                if self.range(&value).intersection(self.tightened(&value, range)).is_empty() {
                    return None;
                }
                self.assume(&value, range);
            }
        }
        Some(self)
    }

    pub fn assume(&mut self, value: &Linear, range: Range) {
        if let Some(value) = self.resolved(value) {
            self.polyhedron.add(&value, self.tightened(&value, range));
        }
    }

    /// What `value` can be.
    pub fn range(&self, value: &Linear) -> Range {
        self.resolved(value)
            .map_or(Range::ALL, |it| self.tightened(&it, self.polyhedron.range(&it)))
    }

    /// `value` with each exact result spelled out. `None` unless all its symbols are sound.
    pub fn resolved(&self, value: &Linear) -> Option<Linear> {
        let Some(sound) = &self.sound else { return Some(value.clone()) };
        let exact = |term: &Term| self.exact.iter().find(|it| it.0 == term.symbol);
        let is_sound = value.terms.iter().all(|term| sound.contains(&term.symbol));
        is_sound.then(|| {
            value.substituted(|term| exact(term).map_or_else(|| term.unit(), |it| it.1.clone()))
        })
    }

    pub fn is_whole(&self, value: &Linear) -> bool {
        let is_whole =
            |term: &Term| self.whole.contains(&term.symbol) && term.factor.fract() == 0.0;
        let is_known = value.as_symbol().is_some_and(|it| self.whole.contains(&it));
        self.is_of_doubles()
            && self.resolved(value).is_some_and(|it| {
                is_known
                    || it.offset.as_point().is_some_and(|it| it.fract() == 0.0)
                        && it.terms.iter().all(is_whole)
            })
    }

    /// With the ends moved in to whole numbers, if `value` is one.
    fn tightened(&self, value: &Linear, range: Range) -> Range {
        if !self.is_whole(value) {
            return range;
        }
        let at_most = |high: Bound| match high.value {
            value if !value.is_finite() => Range::ALL,
            value if high.is_open && value.fract() == 0.0 && value - (value - 1.0) == 1.0 => {
                Range::up_to(Bound { value: value - 1.0, is_open: false })
            }
            value => Range::up_to(Bound { value: value.floor(), is_open: false }),
        };
        let at_least = at_most(range.negated_exactly().high).negated_exactly();
        range.intersection(at_most(range.high)).intersection(at_least)
    }
}

/// The symbol of which the fact says that it equals its own `floor`, as `is-integer` does.
fn found_whole(value: &Linear, range: Range, definitions: &Definitions) -> Option<Symbol> {
    let [number, floor] = value.terms[..] else { return None };
    let Definition::Whole(operand) = definitions.get(floor.symbol)? else { return None };
    let is_it =
        matches!(operand.terms[..], [it] if it.symbol == number.symbol && it.factor.abs() == 1.0);
    let is_plain =
        operand.offset.as_point() == Some(0.0) && number.factor.abs() == floor.factor.abs();
    (is_it && is_plain && range.as_point() == Some(0.0)).then_some(number.symbol)
}
