//! What is left of a linear result once doubles have rounded it, or integers have overflowed.

use super::functions::{is_dyadic, is_power_of_two, progression};
use super::linear::{Linear, Symbol};
use super::range::Range;
use super::{Symbolic, Symbols, Uninterpreted};
use crate::eo::data::{Class, Datum};
use crate::eo::link::native::{Arithmetic, Function};

impl Symbols {
    /// The result of `operation`, which would be `ideal` on real numbers.
    pub(super) fn rounded(
        &mut self,
        operation: Arithmetic,
        operands: &[Datum],
        ideal: Linear,
        class: Class,
    ) -> Datum {
        let is_sum = matches!(operation, Arithmetic::Plus | Arithmetic::Minus);
        if self.is_idealized() || is_sum && operands.iter().all(|&it| self.number(it).is_whole()) {
            return self.add_number(ideal, class);
        }
        let function = Function::Number(operation);
        let constant = operands.iter().find_map(|it| it.as_number());
        let range = self.range(&ideal);
        let is_counter =
            |it: &Datum| self.number(*it).terms.iter().all(|it| it.symbol == Symbol::Trips);
        // A range alone is computed with the same rounding as the numbers in it.
        let is_exact = operands.iter().all(is_counter)
            && (ideal.terms.is_empty() || progression(&ideal).is_some());
        let may_wrap =
            class == Class::Integer || self.has_integers && operands[0].class == Class::Any;
        let range = match (operation, constant) {
            // Only a fixed step takes longer to pass 64 bits than any stack lasts.
            (Arithmetic::Times, _) | (Arithmetic::Plus | Arithmetic::Minus, None)
                if may_wrap && progression(&ideal).is_none() =>
            {
                Range::ALL
            }
            (Arithmetic::Times, Some(factor)) if !is_exact || !is_dyadic(factor) => {
                if factor.abs() >= 1.0 { range } else { range.closure() }
            }
            (Arithmetic::Divide, Some(divisor)) if !is_exact || !is_power_of_two(divisor) => {
                range.closure()
            }
            (Arithmetic::Plus | Arithmetic::Minus, _) if is_exact || class == Class::Integer => {
                return self.add_number(ideal, class);
            }
            (Arithmetic::Plus | Arithmetic::Minus, Some(step)) if step != 0.0 => {
                return self.with_error(function, operands, ideal, step.abs());
            }
            (Arithmetic::Plus | Arithmetic::Minus, None) => range.closure(),
            _ => return self.add_number(ideal, class),
        };
        self.number_from(function, operands, range, class)
    }

    /// A sum is off by at most its smaller operand, since the larger is a double itself.
    fn with_error(&mut self, sum: Function, operands: &[Datum], ideal: Linear, most: f64) -> Datum {
        self.uninterpreted(Uninterpreted::Result(sum), operands, |symbols| {
            let error = symbols.fresh(Range::from_to(-most, most).or_all());
            symbols.add(Symbolic::number(ideal.plus(&error)), Class::Number)
        })
    }
}
