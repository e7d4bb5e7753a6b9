//! What is known to hold on a path through the conditions.

use super::functions::is_power_of_two;
use super::linear::{Linear, Term};
use super::range::Range;

/// The most facts kept at one place. Dropping one only leaves more loops reported.
const MAX_FACTS: usize = 24;

/// The ranges of some sums of symbols, each in the one spelling that [`normalized`] gives it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts(Vec<(Vec<Term>, Range)>);

impl Facts {
    pub fn iter(&self) -> impl Iterator<Item = (Linear, Range)> {
        self.0.iter().map(|(terms, range)| (Linear::sum(terms.clone()), *range))
    }

    /// Those that a proof on doubles can use.
    pub fn tracked(mut self) -> Self {
        self.0.retain(|(terms, _)| terms.iter().all(|term| term.symbol.is_tracked()));
        self
    }

    /// What `value` can be.
    pub fn range(&self, value: &Linear) -> Range {
        let by_terms = value.terms.iter().fold(Range::point(0.0), |sum, term| {
            let known = self.get(&[Term { factor: 1.0, ..*term }]);
            sum.plus(known.intersection(term.domain).times(term.factor))
        });
        let mut range = by_terms.intersection(self.of_sum(&value.terms));
        // What is known of a sum says something of that sum with rounding errors too.
        if value.terms.len() > 2 {
            let (small, rest): (Vec<_>, Vec<_>) =
                value.terms.iter().partition(|term| term.domain.high.value.is_finite());
            range = range.intersection(self.of_sum(&rest).plus(Linear::sum(small).range()));
        }
        range.plus(value.offset)
    }

    fn of_sum(&self, terms: &[Term]) -> Range {
        normalized(terms).map_or(Range::ALL, |(terms, scale)| self.get(&terms).times(scale))
    }

    fn get(&self, terms: &[Term]) -> Range {
        self.0.iter().find(|fact| fact.0 == terms).map_or(Range::ALL, |fact| fact.1)
    }

    /// The facts once `value` is known to be in `range`. `None` if it cannot be.
    pub fn with(mut self, value: &Linear, range: Range) -> Option<Self> {
        if self.range(value).intersection(range).is_empty() {
            return None;
        }
        let Some((terms, scale)) = normalized(&value.terms) else { return Some(self) };
        let range = range.plus(value.offset.negated()).times(1.0 / scale);
        let is_full = self.0.len() == MAX_FACTS;
        match self.0.iter_mut().find(|fact| fact.0 == terms) {
            Some(fact) => fact.1 = fact.1.intersection(range),
            None if range == Range::ALL || is_full => {}
            None => self.0.push((terms, range)),
        }
        let is_possible =
            |(value, range): (Linear, Range)| !range.is_empty() && !self.range(&value).is_empty();
        let all_are_possible = self.iter().all(is_possible);
        all_are_possible.then_some(self)
    }

    /// What holds in both cases. `None` is a case that cannot happen.
    pub fn either(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        let (Some(a), Some(b)) = (&a, &b) else { return a.or(b) };
        let hulls = a.iter().map(|(value, range)| (range.hull(b.range(&value)), value));
        Some(Self(
            hulls
                .filter(|(range, _)| *range != Range::ALL)
                .map(|(range, value)| (value.terms, range))
                .collect(),
        ))
    }
}

/// The `terms` over the first one's factor, and that factor. Only a power of two divides
/// without rounding, so any other factor gives up the sign alone.
fn normalized(terms: &[Term]) -> Option<(Vec<Term>, f64)> {
    let first = terms.first()?.factor;
    let scale = if is_power_of_two(first) { first } else { first.signum() };
    Some((terms.iter().map(|term| Term { factor: term.factor / scale, ..*term }).collect(), scale))
}
