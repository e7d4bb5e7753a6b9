//! What the runtime's pure atoms compute when an operand is symbolic.
//!
//! A comparison always has an outcome: where the facts leave it open, the [`Path`](super::Path)
//! picks one.

use super::linear::{Linear, Symbol, Term};
use super::range::Range;
use super::{Model, Symbolic, Symbols, Uninterpreted};
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::eval::functions::{self, Computed};
use crate::eo::link::native::{Arithmetic, Comparison, Function, OnBytes, OnIntegers};

impl Symbols {
    pub fn compute(
        &mut self,
        function: Function,
        operands: &[Datum],
        store: &mut ByteStore,
    ) -> Computed {
        // The two remainders differ only by rounding, which a symbol leaves open.
        let function = match function {
            Function::Number(Arithmetic::ModuloByDivision) => Function::Number(Arithmetic::Modulo),
            function => function,
        };
        match function {
            _ if self.model == Model::Doubles
                && let Some(result) = self.on_doubles(function, operands, store) =>
            {
                result
            }
            _ if self.model == Model::Reals
                && let Some(result) = self.idealized(function, operands, store) =>
            {
                result
            }
            Function::Number(operation) => self.arithmetic(operation, operands, store),
            Function::Real(_) => {
                Ok(self.uninterpreted(Uninterpreted::Result(function), operands, |symbols| {
                    // It may be NaN.
                    symbols.add(Symbolic::number(Linear::UNKNOWN), Class::Number)
                }))
            }
            Function::Bytes(operation) => self.on_bytes(operation, operands, store),
            Function::Integer(operation) => self.on_integers(operation, operands),
            Function::Arbitrary(_) => {
                Ok(self.uninterpreted(Uninterpreted::Result(function), operands, Self::arbitrary))
            }
        }
    }

    pub fn is_true(&mut self, datum: Datum) -> Computed<bool> {
        match datum.is_symbolic() {
            true if self.is_idealized() => self.is_code_of_true(self.number(datum)),
            true => self.holds(Uninterpreted::Result(Function::Bytes(OnBytes::AsBool)), &[datum]),
            false => Ok(datum.is_true()),
        }
    }

    fn arithmetic(
        &mut self,
        operation: Arithmetic,
        operands: &[Datum],
        store: &ByteStore,
    ) -> Computed {
        let (receiver, argument) = (operands[0], operands[operands.len() - 1]);
        let (a, b) = (self.number(receiver), self.number(argument));
        let has_nan = operands.iter().any(|it| it.as_number().is_some_and(f64::is_nan));
        let truth = match operation {
            Arithmetic::Compare(comparison) if has_nan => comparison == Comparison::NotEqual,
            Arithmetic::Compare(comparison) if let Some(far) = out_of_reach(argument, &a) => {
                functions::compare(comparison, 0.0, far)
            }
            Arithmetic::Compare(comparison) if let Some(far) = out_of_reach(receiver, &b) => {
                functions::compare(comparison, far, 0.0)
            }
            Arithmetic::Compare(Comparison::Equal) => self.are_equal(receiver, argument, store)?,
            Arithmetic::Compare(Comparison::NotEqual) => {
                !self.are_equal(receiver, argument, store)?
            }
            Arithmetic::Compare(Comparison::Greater) => self.is_positive(&excess(a, &b))?,
            Arithmetic::Compare(Comparison::Less) => self.is_positive(&excess(b, &a))?,
            Arithmetic::Compare(Comparison::AtMost) => !self.is_positive(&excess(a, &b))?,
            Arithmetic::Compare(Comparison::AtLeast) => !self.is_positive(&excess(b, &a))?,
            Arithmetic::IsNan if a != Linear::UNKNOWN => false,
            Arithmetic::IsFinite | Arithmetic::IsInteger if a.is_whole() => true,
            Arithmetic::IsFinite if progression(&a).is_some() => true,
            Arithmetic::IsInteger if let Some(start) = whole_steps(&a) => start.fract() == 0.0,
            Arithmetic::IsNan | Arithmetic::IsFinite | Arithmetic::IsInteger => {
                self.holds(Uninterpreted::Result(Function::Number(operation)), operands)?
            }
            _ if has_nan => return Ok(Datum::number(f64::NAN)),
            Arithmetic::Plus | Arithmetic::Minus
                if out_of_reach(receiver, &b).is_some_and(f64::is_infinite) =>
            {
                return Ok(receiver.as_class(Class::Number));
            }
            _ => return self.calculate(operation, operands, a, b),
        };
        Ok(Datum::bool(truth))
    }

    fn calculate(
        &mut self,
        operation: Arithmetic,
        operands: &[Datum],
        a: Linear,
        b: Linear,
    ) -> Computed {
        // On what is not negative, the two ways to round are one.
        let operation = match operation {
            Arithmetic::TowardZero
                if a.is_whole() || self.range(&a).is_within(Range::NOT_NEGATIVE) =>
            {
                Arithmetic::Floor
            }
            operation => operation,
        };
        let is_integer = operands[0].class == Class::Integer || operation == Arithmetic::Truncate;
        let class = if is_integer { Class::Integer } else { Class::Number };
        let divides =
            operation == Arithmetic::Modulo || operation == Arithmetic::Divide && is_integer;
        if divides && self.is_zero(&b)? {
            return Err(functions::DIVISION_BY_ZERO);
        }
        let result = match (operation, a.as_constant(), b.as_constant()) {
            (Arithmetic::Plus, ..) => a.plus(&b),
            (Arithmetic::Minus, ..) => a.minus(&b),
            (Arithmetic::Negate, ..) => a.times(-1.0),
            (Arithmetic::Times, Some(factor), _) => scaled(b, factor),
            (Arithmetic::Times, _, Some(factor)) => scaled(a, factor),
            (Arithmetic::Divide, _, Some(divisor)) if !is_integer => scaled(a, divisor.recip()),
            (Arithmetic::Absolute, ..) if self.is_positive(&a)? => a,
            (Arithmetic::Absolute, ..) => a.times(-1.0),
            (Arithmetic::Floor, ..) if a.is_whole() => a,
            (Arithmetic::Floor, ..) if let Some(start) = whole_steps(&a) => {
                a.plus(&Linear::constant(start.floor() - start))
            }
            (Arithmetic::Modulo, Some(dividend @ 0.0..), _)
                if self.range(&b).low.value > dividend =>
            {
                a
            }
            (Arithmetic::Modulo, _, Some(divisor)) if let Some(fixed) = remainder(&a, divisor) => {
                Linear::constant(fixed)
            }
            _ => {
                let (function, range) = (Function::Number(operation), bounds(operation, &a, &b));
                return Ok(self.number_from(function, operands, range, class));
            }
        };
        Ok(self.rounded(operation, operands, result, class))
    }

    fn on_integers(&mut self, operation: OnIntegers, operands: &[Datum]) -> Computed {
        let function = Function::Integer(operation);
        let may_fail = matches!(operation, OnIntegers::Divide | OnIntegers::FromNumber);
        match operation {
            _ if may_fail && self.holds(Uninterpreted::Failure(function), operands)? => {
                Err(functions::NOT_CONVERTIBLE)
            }
            OnIntegers::Greater => {
                self.holds(Uninterpreted::Result(function), operands).map(Datum::bool)
            }
            OnIntegers::ToNumber => {
                Ok(self.number_from(function, operands, Range::ALL, Class::Number))
            }
            _ => Ok(self.bytes_from(function, operands, Linear::constant(8.0), Class::I64)),
        }
    }

    fn on_bytes(
        &mut self,
        operation: OnBytes,
        operands: &[Datum],
        store: &mut ByteStore,
    ) -> Computed {
        let (receiver, last) = (operands[0], operands[operands.len() - 1]);
        let (function, size) = (Function::Bytes(operation), self.size(receiver, store));
        match operation {
            OnBytes::Equal => self.are_equal(receiver, last, store).map(Datum::bool),
            OnBytes::Size => Ok(self.add_number(size, Class::Number)),
            OnBytes::AsBool => self.is_true(receiver).map(Datum::bool),
            OnBytes::IsFalse => self.is_true(receiver).map(|truth| Datum::bool(!truth)),
            OnBytes::AsBytes => Ok(receiver.as_class(Class::Bytes)),
            OnBytes::AsText => Ok(receiver.as_class(Class::Text)),
            OnBytes::AsNumber => self.converted(receiver, size, Class::Number),
            OnBytes::AsInteger => self.converted(receiver, size, Class::Integer),
            OnBytes::AsI64 => self.converted(receiver, size, Class::I64),
            OnBytes::TextLength => Ok(match self.text(receiver, store).length {
                Some(length) => self.add_number(length, Class::Number),
                None => self.number_from(function, operands, Range::NOT_NEGATIVE, Class::Number),
            }),
            OnBytes::Slice | OnBytes::TextSlice => self.slice(operation, operands, store),
            OnBytes::Concatenate => Ok(self.concatenation(operands, store)),
            OnBytes::IsKnown => Ok(Datum::bool(!last.is_symbolic())),
            OnBytes::Replace => self.replacement(operands, store),
            OnBytes::Contains => self.contains(operands, store).map(Datum::bool),
            OnBytes::IndexOf | OnBytes::LastIndexOf => self.index_of(operation, operands, store),
            _ => Ok(self.bytes_from(function, operands, size, Class::Bytes)),
        }
    }

    /// An arbitrary object is taken to have the size that its use implies.
    fn converted(&mut self, datum: Datum, size: Linear, class: Class) -> Computed {
        let is_arbitrary = matches!(size.terms[..], [Term { symbol: Symbol::Fresh(_), .. }]);
        match is_arbitrary || self.is_zero(&size.minus(&Linear::constant(8.0)))? {
            true => Ok(datum.as_class(class)),
            false => Err(functions::NOT_CONVERTIBLE),
        }
    }

    fn are_equal(&mut self, a: Datum, b: Datum, store: &ByteStore) -> Computed<bool> {
        let (left, right) = (self.number(a), self.number(b));
        if out_of_reach(a, &right).or(out_of_reach(b, &left)).is_some() {
            return Ok(false);
        }
        if self.differ_in_content(a, b, store) || self.differ_in_content(b, a, store) {
            return Ok(false);
        }
        if left != Linear::UNKNOWN && right != Linear::UNKNOWN {
            return self.is_zero(&excess(left, &right));
        }
        let difference = self.size(a, store).minus(&self.size(b, store));
        let equality = Uninterpreted::Result(Function::Bytes(OnBytes::Equal));
        Ok(self.is_zero(&difference)? && self.holds(equality, &[a, b])?)
    }

    pub fn is_positive(&mut self, value: &Linear) -> Computed<bool> {
        self.test(value, Range::POSITIVE, Range::NOT_NEGATIVE.negated())
    }

    pub(super) fn is_zero(&mut self, value: &Linear) -> Computed<bool> {
        let steps_over_zero = progression(value).is_some_and(|(start, step)| start % step != 0.0);
        Ok(!steps_over_zero && self.test(value, Range::point(0.0), Range::NOT_ZERO)?)
    }

    pub(super) fn holds(&mut self, predicate: Uninterpreted, operands: &[Datum]) -> Computed<bool> {
        let sign = self.uninterpreted(predicate, operands, Self::arbitrary);
        self.is_positive(&self.number(sign))
    }

    pub fn add_number(&mut self, number: Linear, class: Class) -> Datum {
        match number.as_constant() {
            Some(constant) => Datum::number(constant).as_class(class),
            None => self.add(Symbolic::number(number), class),
        }
    }

    pub(super) fn number_from(
        &mut self,
        function: Function,
        operands: &[Datum],
        range: Range,
        class: Class,
    ) -> Datum {
        self.uninterpreted(Uninterpreted::Result(function), operands, |symbols| {
            let number = symbols.fresh(range);
            symbols.add(Symbolic::number(number), class)
        })
    }

    fn bytes_from(
        &mut self,
        function: Function,
        operands: &[Datum],
        size: Linear,
        class: Class,
    ) -> Datum {
        self.uninterpreted(Uninterpreted::Result(function), operands, |symbols| {
            symbols.add(Symbolic::bytes(size), class)
        })
    }
}

/// Whether sums of `number` are free of rounding.
pub fn is_dyadic(number: f64) -> bool {
    (number * 1024.0).fract() == 0.0 && number.abs() < functions::EXACT / 1024.0
}

/// Whether multiplying and dividing by `number` are free of rounding.
pub fn is_power_of_two(number: f64) -> bool {
    number.is_normal() && number.to_bits() << 12 == 0
}

/// `a` less `b`, for a comparison. Between large doubles `x + 1` may well equal `x`.
fn excess(a: Linear, b: &Linear) -> Linear {
    let may_be_large =
        a.terms.iter().any(|term| !matches!(term.symbol, Symbol::Trips | Symbol::Count(_)));
    if may_be_large && a.terms == b.terms && a != *b { Linear::UNKNOWN } else { a.minus(b) }
}

/// The start and the step of a number that moves by exactly the same amount on each trip.
pub(super) fn progression(value: &Linear) -> Option<(f64, f64)> {
    let [Term { symbol: Symbol::Trips, factor, .. }] = value.terms[..] else { return None };
    let start = value.offset.as_point()?;
    (is_dyadic(start) && is_dyadic(factor)).then_some((start, factor))
}

/// The number that `bound` is, if it is NaN or `value` stays nearer to zero. A double that moves by
/// a fixed step stalls at about 2^53 steps.
fn out_of_reach(bound: Datum, value: &Linear) -> Option<f64> {
    let range = value.range();
    let reach = match progression(value) {
        Some((start, step)) => start.abs() + 4.0 * functions::EXACT * step.abs(),
        None => range.low.value.abs().max(range.high.value.abs()),
    };
    bound.as_number().filter(|bound| bound.abs() > reach || bound.is_nan() && reach.is_finite())
}

/// The start of a progression whose step is whole.
fn whole_steps(value: &Linear) -> Option<f64> {
    progression(value).filter(|(_, step)| step.fract() == 0.0).map(|(start, _)| start)
}

/// The remainder of a progression, if it is the same on every trip.
fn remainder(value: &Linear, divisor: f64) -> Option<f64> {
    let (start, step) = progression(value)?;
    (step % divisor == 0.0 && start * step >= 0.0 && start != 0.0).then_some(start % divisor)
}

/// A number without a bound may be infinite, and zero times that is NaN.
fn scaled(value: Linear, factor: f64) -> Linear {
    let may_be_infinite = !(value.offset.high.value - value.offset.low.value).is_finite();
    if factor == 0.0 && may_be_infinite || !factor.is_finite() {
        Linear::UNKNOWN
    } else {
        value.times(factor)
    }
}

/// Where the result of an operation that is not linear lies.
fn bounds(operation: Arithmetic, a: &Linear, b: &Linear) -> Range {
    let is_signed = |value: &Linear| !value.range().is_within(Range::NOT_NEGATIVE);
    match (operation, b.as_constant().map(f64::abs)) {
        (Arithmetic::TowardZero, _) => a.range().plus(Range::from_to(-1.0, 1.0)),
        (Arithmetic::Floor, _) => a.range().plus(Range::from_to(-1.0, 0.0)),
        (Arithmetic::Modulo, Some(divisor)) if is_signed(a) => Range::between(-divisor, divisor),
        (Arithmetic::Modulo, Some(divisor)) => {
            Range::between(-divisor, divisor).intersection(Range::NOT_NEGATIVE)
        }
        _ => Range::ALL,
    }
}
