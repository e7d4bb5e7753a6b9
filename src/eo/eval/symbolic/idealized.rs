//! Operations on symbols, where every datum is taken for a real number.
//!
//! Nothing rounds or overflows. A boolean is 0 or 1, and a string is a number that stands for it.
//! So whatever a condition tells about an argument is a fact that can follow it through calls.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::linear::{Derivation, Linear, Symbol};
use super::range::Range;
use super::{Symbolic, Symbols};
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::eval::functions::Computed;
use crate::eo::link::native::{Arithmetic, Comparison, Function, OnBytes};

impl Symbols {
    /// The number that stands for `datum`.
    pub fn code(&self, datum: Datum, store: &ByteStore) -> Linear {
        match (datum.class, store.get(&datum)) {
            _ if datum.is_symbolic() => self.number(datum),
            (Class::Bool | Class::Bytes, &[truth @ (0 | 1)]) => Linear::constant(truth.into()),
            (Class::Text, text) => {
                Linear::constant((FxBuildHasher.hash_one(text) >> 14 | 1 << 50) as f64)
            }
            _ => self.number(datum),
        }
    }

    /// Data of any kind and size, for which `code` stands.
    pub fn coded(&mut self, code: Linear) -> Datum {
        let size = self.fresh(Range::NOT_NEGATIVE);
        let number = if code == Linear::UNKNOWN { self.fresh(Range::ALL) } else { code };
        self.add(Symbolic { number, size, text: None }, Class::Number)
    }

    pub fn is_code_of_true(&mut self, code: Linear) -> Computed<bool> {
        self.is_positive(&code.minus(&Linear::constant(0.5)))
    }

    /// Whether the result of `function` is symbolic even if its operands are known.
    #[inline]
    pub fn leaves_open(&self, function: Function) -> bool {
        self.is_idealized()
            && matches!(
                function,
                Function::Number(
                    Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::ModuloByDivision
                )
            )
    }

    /// `None` if the operation is the same as on doubles.
    pub(super) fn idealized(
        &mut self,
        function: Function,
        operands: &[Datum],
        store: &ByteStore,
    ) -> Option<Computed> {
        let (receiver, argument) = (operands[0], operands[operands.len() - 1]);
        let (a, b) = (self.code(receiver, store), self.code(argument, store));
        let operation = match function {
            Function::Number(operation) => operation,
            Function::Bytes(OnBytes::Equal) => Arithmetic::Compare(Comparison::Equal),
            _ => return None,
        };
        let is_whole = receiver.class == Class::Integer;
        let result = match (operation, b.as_constant()) {
            (Arithmetic::Compare(comparison), _) => {
                return Some(self.compare(comparison, a.minus(&b)).map(Datum::bool));
            }
            // A cell gives bytes, and `as-int` only reads them.
            (Arithmetic::Truncate, _) if a.reads_a_cell() => a,
            (Arithmetic::Truncate, _) => a.plus(&Linear::within(Range::between(-1.0, 1.0))),
            // Two paths for its two signs would be joined into any number at all.
            (Arithmetic::Absolute, _) => {
                let range = a.range();
                self.fresh(range.hull(range.negated()).intersection(Range::NOT_NEGATIVE))
            }
            (Arithmetic::Times, None) if a == b && a.offset.as_point().is_some() => {
                Linear::within(Range::NOT_NEGATIVE)
            }
            (Arithmetic::Divide, Some(divisor)) if divisor != 0.0 => self.quotient(a, divisor),
            (Arithmetic::Divide, _) => Linear::UNKNOWN,
            (Arithmetic::Modulo, _) => self.remainder(&a, &b, is_whole),
            _ => return None,
        };
        let is_whole = is_whole || operation == Arithmetic::Truncate;
        let class = if is_whole { Class::Integer } else { Class::Number };
        Some(Ok(self.add(Symbolic::number(result), class)))
    }

    pub(super) fn compare(&mut self, comparison: Comparison, difference: Linear) -> Computed<bool> {
        Ok(match comparison {
            Comparison::Equal => self.is_zero(&difference)?,
            Comparison::NotEqual => !self.is_zero(&difference)?,
            Comparison::Greater => self.is_positive(&difference)?,
            Comparison::AtMost => !self.is_positive(&difference)?,
            Comparison::Less => self.is_positive(&difference.times(-1.0))?,
            Comparison::AtLeast => !self.is_positive(&difference.times(-1.0))?,
        })
    }

    /// Old releases round it, one way or the other, and new ones do not. A file's release may be a
    /// guess, so it covers all of them.
    fn quotient(&self, dividend: Linear, divisor: f64) -> Linear {
        if let Some(exact) = dividend.as_constant().map(|dividend| dividend / divisor) {
            return Linear::within(
                Range::from_to(exact.floor(), exact.max(exact.trunc())).or_all(),
            );
        }
        let exact = dividend.times(divisor.recip());
        let range = self.path.as_ref().map_or(Range::ALL, |path| path.facts.range(&exact));
        let most = if range.is_within(Range::NOT_NEGATIVE) { 0.0 } else { 1.0 };
        exact.plus(&Linear::within(Range::from_to(-1.0, most)))
    }

    /// Releases differ on its sign, unless both operands are positive.
    fn remainder(&mut self, dividend: &Linear, divisor: &Linear, is_whole: bool) -> Linear {
        let divisors = divisor.range();
        let size = divisors.low.value.abs().max(divisors.high.value.abs());
        let is_positive =
            dividend.range().is_within(Range::NOT_NEGATIVE) && divisors.is_within(Range::POSITIVE);
        let signs = if is_positive { Range::NOT_NEGATIVE } else { Range::ALL };
        let range = Range::between(-size, size).intersection(signs);
        match (dividend.as_constant(), divisor.as_constant().filter(|it| it.fract() == 0.0)) {
            _ if range.is_empty() => Linear::UNKNOWN,
            (Some(dividend), Some(divisor)) if is_positive => Linear::constant(dividend % divisor),
            (_, Some(_)) if is_whole => {
                self.fresh(range.intersection(Range::from_to(1.0 - size, size - 1.0)))
            }
            (_, Some(divisor)) if let Some(parameter) = dividend.as_parameter() => {
                let remainder = Derivation::Remainder { divisor: divisor as i64 };
                Linear::symbol(Symbol::Derived(parameter, remainder), range)
            }
            _ => self.fresh(range),
        }
    }
}
