//! What follows for the result of an operation on doubles, from what is known of its operands.
//!
//! Rounding is monotone, and off by at most half a unit in the last place. A result that may overflow
//! or be NaN gets no lemma, and so never becomes sound.

use super::context::Context;
use crate::eo::eval::functions::EXACT;
use crate::eo::eval::symbolic::definitions::Definition;
use crate::eo::eval::symbolic::is_power_of_two;
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::{Bound, Range};

/// No operation on numbers up to this overflows.
const LARGEST: f64 = 1e150;

/// Above this a number is no subnormal, so scaling changes it.
const LEAST_NORMAL: f64 = 1e-300;

/// A factor this near to 1 may be lost to rounding.
const LEAST_SCALING: f64 = 1e-9;

impl Context {
    pub(super) fn apply_lemmas(&mut self, result: Symbol, definition: &Definition) -> Option<()> {
        let resolved = |value| self.resolved(value).filter(Linear::is_tracked);
        match definition {
            Definition::Sum(a, b) => self.sum(result, resolved(a)?, resolved(b)?),
            Definition::Product(a, b) => self.product(result, resolved(a)?, resolved(b)?),
            Definition::Quotient(a, b) => self.quotient(result, resolved(a)?, resolved(b)?),
            Definition::Remainder(a, b) => self.remainder(result, resolved(a)?, resolved(b)?),
            Definition::Whole(a) => self.shortened(result, a, true),
            Definition::MaybeWhole(a) => self.shortened(result, a, false),
            Definition::Rest(length) => self.rest(result, resolved(length)?),
            Definition::Slice { length, start, end } => {
                self.slice(result, resolved(length)?, start, end.as_ref())
            }
        }
    }

    fn sum(&mut self, result: Symbol, a: Linear, b: Linear) -> Option<()> {
        let ideal = a.clone().plus(&b);
        let is_doubled = a == b;
        if self.round(result, &ideal, is_doubled)? {
            for (operand, other) in [(&a, &b), (&b, &a)] {
                let (step, gain) = (self.range(other), value_of(result).minus(operand));
                for sign in [Range::NOT_NEGATIVE, Range::NOT_NEGATIVE.negated()] {
                    if step.is_within(sign) {
                        self.assume(&gain, sign);
                    }
                }
            }
        }
        Some(())
    }

    fn product(&mut self, result: Symbol, a: Linear, b: Linear) -> Option<()> {
        let factors = self.bounds(&b)?;
        match b.as_constant() {
            Some(factor)
                if a.as_symbol().is_some() || factor.fract() == 0.0 || is_power_of_two(factor) =>
            {
                let is_exact =
                    is_power_of_two(factor) && (factor.abs() >= 1.0 || self.is_whole(&a));
                self.round(result, &a.clone().times(factor), is_exact)?;
            }
            _ => {
                let range = corners(self.bounds(&a)?, factors, |a, b| a * b)?;
                self.declare(result, self.is_whole(&a) && self.is_whole(&b));
                self.assume(&value_of(result), range);
                self.scale(result, &b, self.bounds(&a)?);
            }
        }
        self.scale(result, &a, factors)
    }

    fn quotient(&mut self, result: Symbol, a: Linear, b: Linear) -> Option<()> {
        if let Some(divisor) = b.as_constant().filter(|&it| is_power_of_two(it)) {
            return self.product(result, a, Linear::constant(divisor.recip()));
        }
        let divisors @ [least, most] = self.bounds(&b).filter(|[low, high]| low * high > 0.0)?;
        let range = corners(self.bounds(&a)?, divisors, |a, b| a / b)?;
        self.declare(result, false);
        self.assume(&value_of(result), range);
        let error = rounding_error(range.high.value.max(-range.low.value)) * least.abs();
        let excess = value_of(result).times(least).minus(&a);
        if least == most {
            self.assume(&excess, Range::from_to(-error, error));
        } else if least > 0.0 && self.range(&a).is_within(Range::NOT_NEGATIVE) {
            self.assume(&excess, Range::up_to(Bound { value: error, is_open: false }));
        }
        self.scale(result, &a, [most.recip(), least.recip()])
    }

    /// Releases differ on the sign, and on fractions.
    fn remainder(&mut self, result: Symbol, a: Linear, b: Linear) -> Option<()> {
        let ([least, most], [low, high]) = (self.bounds(&b)?, self.bounds(&a)?);
        if !(self.is_whole(&a) && self.is_whole(&b) && least > 0.0 && high.max(-low) < EXACT) {
            return None;
        }
        self.declare(result, true);
        self.assume(&value_of(result), Range::between(-most, most));
        self.assume(&b.minus(&value_of(result)), Range::POSITIVE);
        if low >= 0.0 {
            self.assume(&value_of(result), Range::NOT_NEGATIVE);
            self.assume(&a.minus(&value_of(result)), Range::NOT_NEGATIVE);
        }
        Some(())
    }

    /// `a`, which surely or perhaps loses its fraction.
    fn shortened(&mut self, result: Symbol, a: &Linear, is_whole: bool) -> Option<()> {
        let [low, high] = self.bounds(a)?;
        if self.is_whole(a) && self.is_whole(&self.resolved(a)?) {
            self.declare_exact(result, self.resolved(a)?);
            return Some(());
        }
        self.declare(result, is_whole || self.is_whole(a));
        self.assume(&value_of(result), Range::from_to(low.floor(), high.max(high.trunc())));
        let loss = a.clone().minus(&value_of(result));
        self.assume(&loss, Range::between(-1.0, 1.0));
        if low >= 0.0 {
            self.assume(&loss, Range::NOT_NEGATIVE);
        }
        Some(())
    }

    /// The tail of an empty tuple fails only once it is used, so it is taken to be empty too.
    fn rest(&mut self, result: Symbol, length: Linear) -> Option<()> {
        if !self.range(&length).is_within(Range::POSITIVE) {
            return self.slice(result, length, &Linear::constant(1.0), None);
        }
        self.declare_exact(result, length.plus(&Linear::constant(-1.0)));
        Some(())
    }

    /// Only what holds for bytes, for a text and for a tuple.
    fn slice(
        &mut self,
        result: Symbol,
        length: Linear,
        start: &Linear,
        end: Option<&Linear>,
    ) -> Option<()> {
        self.declare(result, true);
        let (sliced, start) = (Linear::symbol(result, Range::NOT_NEGATIVE), self.range(start));
        let drops_one = start.low.value >= 1.0 && self.range(&length).is_within(Range::POSITIVE);
        self.assume(
            &length.minus(&sliced),
            if drops_one { Range::POSITIVE } else { Range::NOT_NEGATIVE },
        );
        let end = end.filter(|it| self.range(it).is_within(Range::NOT_NEGATIVE))?;
        self.assume(&end.clone().minus(&sliced), Range::NOT_NEGATIVE);
        Some(())
    }

    /// Makes `result` the double that is nearest to `ideal`, and tells whether the two may differ.
    fn round(&mut self, result: Symbol, ideal: &Linear, is_exact: bool) -> Option<bool> {
        let [low, high] = self.bounds(ideal)?;
        let (size, is_whole) = (high.max(-low), self.is_whole(ideal));
        if is_exact || is_whole && size <= EXACT {
            self.declare_exact(result, ideal.clone());
            return Some(false);
        }
        self.declare(result, is_whole);
        self.assume(&value_of(result), Range::from_to(low, high));
        self.assume(
            &value_of(result).minus(ideal),
            Range::from_to(-rounding_error(size), rounding_error(size)),
        );
        Some(true)
    }

    /// How `result` compares with `a`, which it is a multiple of by one of `factors`.
    fn scale(&mut self, result: Symbol, a: &Linear, [least, most]: [f64; 2]) -> Option<()> {
        let [low, high] = self.bounds(a).filter(|_| least >= 0.0)?;
        let sign = if low >= 0.0 { 1.0 } else { (high <= 0.0).then_some(-1.0)? };
        let size = self.range(&a.clone().times(sign));
        let (is_normal, is_positive) =
            (size.low.value > LEAST_NORMAL, size.is_within(Range::POSITIVE));
        let growth = value_of(result).minus(a).times(sign);
        let strictly = |is_strict| if is_strict { Range::POSITIVE } else { Range::NOT_NEGATIVE };
        if least >= 1.0 {
            self.assume(
                &growth,
                strictly(is_normal && least > 1.0 + LEAST_SCALING || is_positive && least >= 2.0),
            );
        } else if most <= 1.0 {
            let shrinks = is_normal && most < 1.0 - LEAST_SCALING || is_positive && most <= 0.5;
            self.assume(&growth, strictly(shrinks).negated());
        }
        Some(())
    }

    /// The least and the most that `value` can be, if no operation on it can overflow.
    fn bounds(&self, value: &Linear) -> Option<[f64; 2]> {
        let range = self.range(value);
        Some([range.low.value, range.high.value])
            .filter(|it| it.iter().all(|it| it.abs() <= LARGEST))
    }
}

fn value_of(result: Symbol) -> Linear {
    Linear::symbol(result, Range::ALL)
}

/// The range of an operation that is monotone in each operand.
fn corners(a: [f64; 2], b: [f64; 2], operation: impl Fn(f64, f64) -> f64) -> Option<Range> {
    let results = [
        operation(a[0], b[0]),
        operation(a[0], b[1]),
        operation(a[1], b[0]),
        operation(a[1], b[1]),
    ];
    let is_small = results.iter().all(|it| it.abs() <= LARGEST);
    results.into_iter().map(Range::point).reduce(Range::hull).filter(|_| is_small)
}

/// The most that rounding changes a number of at most this size.
fn rounding_error(size: f64) -> f64 {
    let power = size.max(LEAST_NORMAL).log2().floor().exp2();
    (if power < size { 2.0 * power } else { power }) / (2.0 * EXACT)
}
