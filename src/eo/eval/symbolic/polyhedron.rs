//! Linear inequalities, and the bounds that follow from them by Fourier-Motzkin elimination.
//!
//! Limits are rounded up, and an inequality that does not fit or would be inexact is dropped. So a
//! bound may be too wide, and never too narrow.

use super::linear::{Linear, Symbol};
use super::range::{Bound, Range};

/// The last column is for the value whose bounds are asked for.
const COLUMNS: usize = 16;
const GOAL: usize = COLUMNS - 1;

/// Elimination can square the number of rows.
const MAX_ROWS: usize = 96;

#[derive(Clone, Default)]
pub struct Polyhedron {
    /// The symbol of each column.
    symbols: Vec<Symbol>,
    rows: Vec<Row>,
}

/// The sum of the columns, each times its factor, is at most `limit`.
#[derive(Clone, Copy)]
struct Row {
    factors: [f64; COLUMNS],
    /// A bit for each factor that is not zero.
    columns: u16,
    limit: Bound,
}

impl Polyhedron {
    /// Adds that `value` lies in `range`, holes aside.
    pub fn add(&mut self, value: &Linear, range: Range) {
        for term in &value.terms {
            if !self.symbols.contains(&term.symbol) && self.symbols.len() < GOAL {
                self.symbols.push(term.symbol);
                self.add(&term.unit(), term.domain);
            }
        }
        let Some(factors) = self.factors(value) else { return };
        let (above, below) = (value.offset.negated_exactly().high, value.offset.high);
        insert(&mut self.rows, Row::new(factors, plus(range.high, above)));
        let negated = factors.map(|it| -it);
        insert(&mut self.rows, Row::new(negated, plus(range.negated_exactly().high, below)));
    }

    /// What `value` can be.
    pub fn range(&self, value: &Linear) -> Range {
        let is_new = |symbol| !self.symbols.contains(&symbol);
        if value.terms.iter().any(|term| is_new(term.symbol)) && self.symbols.len() < GOAL {
            let mut wider = self.clone();
            wider.add(value, Range::ALL);
            return wider.range(value);
        }
        let Some(mut factors) = self.factors(value) else { return Range::ALL };
        factors[GOAL] = -1.0;
        let (above, below) = (value.offset.negated_exactly().high, value.offset.high);
        let mut rows = self.rows_around(Row::new(factors, above).columns);
        insert(&mut rows, Row::new(factors, above));
        insert(&mut rows, Row::new(factors.map(|it| -it), below));
        while let Some(column) = cheapest_column(&rows) {
            rows = eliminated(&rows, column);
        }
        let narrowed = |range: Range, row: &Row| {
            let factor = row.factors[GOAL];
            let bound = Bound { value: divided_up(row.limit.value, factor.abs()), ..row.limit };
            range.intersection(match factor {
                0.0 => Range::EMPTY,
                ..0.0 => Range::up_to(bound).negated_exactly(),
                _ => Range::up_to(bound),
            })
        };
        rows.iter().fold(Range::ALL, narrowed)
    }

    fn factors(&self, value: &Linear) -> Option<[f64; COLUMNS]> {
        let mut factors = [0.0; COLUMNS];
        for term in &value.terms {
            factors[self.symbols.iter().position(|&it| it == term.symbol)?] = term.factor;
        }
        Some(factors)
    }

    /// The rows that share a symbol with `columns`, or with another such row.
    fn rows_around(&self, mut columns: u16) -> Vec<Row> {
        loop {
            let touching = self.rows.iter().filter(move |row| row.columns & columns != 0);
            let wider = touching.clone().fold(columns, |all, row| all | row.columns);
            if wider == columns {
                return touching.copied().collect();
            }
            columns = wider;
        }
    }
}

impl Row {
    /// Scaled so that parallel rows are equal, as far as that takes no rounding.
    fn new(mut factors: [f64; COLUMNS], mut limit: Bound) -> Self {
        let columns =
            (0..COLUMNS).filter(|&at| factors[at] != 0.0).fold(0, |all, at| all | 1 << at);
        let scale = factors.iter().find(|&&it| it != 0.0).map_or(1.0, |it| it.abs());
        if scale != 1.0 && factors.iter().all(|it| (it / scale).mul_add(scale, -it) == 0.0) {
            factors = factors.map(|it| it / scale);
            limit.value = divided_up(limit.value, scale);
        }
        Self { factors, columns, limit }
    }

    /// The sum of both without `column`, where their factors have opposite signs.
    fn combined(&self, other: &Self, column: usize) -> Option<Self> {
        let (mine, theirs) = (other.factors[column].abs(), self.factors[column].abs());
        let mut factors = [0.0; COLUMNS];
        for at in
            (0..COLUMNS).filter(|&at| at != column && (self.columns | other.columns) >> at & 1 == 1)
        {
            let (a, b) =
                (exact_product(self.factors[at], mine)?, exact_product(other.factors[at], theirs)?);
            factors[at] = Some(a + b).filter(|_| error_of_sum(a, b) == 0.0)?;
        }
        let scaled = |limit: Bound, factor| Bound { value: times_up(limit.value, factor), ..limit };
        Some(Self::new(factors, plus(scaled(self.limit, mine), scaled(other.limit, theirs))))
    }
}

/// Keeps the tighter of parallel rows, and none that always holds.
fn insert(rows: &mut Vec<Row>, new: Row) {
    let zero = Bound { value: 0.0, is_open: false };
    if !new.limit.value.is_finite() || new.columns == 0 && !new.limit.is_below_strictly(zero) {
        return;
    }
    let is_full = rows.len() == MAX_ROWS;
    match rows.iter_mut().find(|row| row.columns == new.columns && row.factors == new.factors) {
        Some(row) if new.limit.is_below_strictly(row.limit) => *row = new,
        None if !is_full => rows.push(new),
        _ => {}
    }
}

/// The column of a symbol whose elimination adds the fewest rows.
fn cheapest_column(rows: &[Row]) -> Option<usize> {
    let used = rows.iter().fold(0, |all, row| all | row.columns);
    let count =
        |column: usize, sign: f64| rows.iter().filter(|it| it.factors[column] * sign > 0.0).count();
    (0..GOAL).filter(|at| used >> at & 1 == 1).min_by_key(|&at| count(at, 1.0) * count(at, -1.0))
}

fn eliminated(rows: &[Row], column: usize) -> Vec<Row> {
    let mut left: Vec<_> = rows.iter().filter(|row| row.factors[column] == 0.0).copied().collect();
    for upper in rows.iter().filter(|row| row.factors[column] > 0.0) {
        let lower = rows.iter().filter(|row| row.factors[column] < 0.0);
        lower.filter_map(|it| upper.combined(it, column)).for_each(|row| insert(&mut left, row));
    }
    left
}

fn plus(a: Bound, b: Bound) -> Bound {
    Bound { value: sum_up(a.value, b.value), is_open: a.is_open || b.is_open }
}

/// The least double that is not below the sum.
pub fn sum_up(a: f64, b: f64) -> f64 {
    if error_of_sum(a, b) > 0.0 { (a + b).next_up() } else { a + b }
}

/// What rounding takes from the sum, by Knuth's two-sum.
fn error_of_sum(a: f64, b: f64) -> f64 {
    let of_b = (a + b) - a;
    (a - ((a + b) - of_b)) + (b - of_b)
}

fn exact_product(a: f64, b: f64) -> Option<f64> {
    (b == 1.0 || a.mul_add(b, -(a * b)) == 0.0).then_some(a * b)
}

fn times_up(a: f64, b: f64) -> f64 {
    exact_product(a, b).unwrap_or((a * b).next_up())
}

fn divided_up(a: f64, b: f64) -> f64 {
    if exact_product(a / b, b) == Some(a) { a / b } else { (a / b).next_up() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{Linear, Polyhedron, Range, Symbol};

    fn sum(factors: [i8; 3]) -> Linear {
        let term =
            |(at, factor)| Linear::symbol(Symbol::Fresh(at), Range::ALL).times(f64::from(factor));
        (0..).zip(factors).map(term).fold(Linear::constant(0.0), |sum, it| sum.plus(&it))
    }

    #[test]
    fn bounds_follow_through_other_symbols() {
        let mut known = Polyhedron::default();
        known.add(&sum([1, -1, 0]), Range::POSITIVE);
        known.add(&sum([0, 2, -1]), Range::from_to(1.0, 3.0));
        let range = known.range(&sum([2, 0, -1]));
        assert_eq!((range.low.value, range.low.is_open, range.high), (1.0, true, Range::ALL.high));
        known.add(&sum([2, 0, -1]), Range::point(0.0));
        assert!(known.range(&sum([1, 0, 0])).is_empty());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_point_that_meets_all_rows_is_within_each_bound(
            point in [-9..9i8, -9..9i8, -9..9i8],
            rows in prop::collection::vec(([-3..4i8, -3..4i8, -3..4i8], 0..3u8, 0..3u8), 1..7),
            goal in [-3..4i8, -3..4i8, -3..4i8],
        ) {
            let at_point = |factors: [i8; 3]| (0..3).map(|at| f64::from(factors[at] * point[at])).sum::<f64>();
            let mut known = Polyhedron::default();
            for (factors, below, above) in rows {
                let value = at_point(factors);
                known.add(&sum(factors), Range::from_to(value - f64::from(below), value + f64::from(above)));
            }
            prop_assert!(Range::point(at_point(goal)).is_within(known.range(&sum(goal))));
        }
    }
}
