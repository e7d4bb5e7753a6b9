//! What an expression evaluates to, and the runtime's operations on it in old and new spellings.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::eo::eval::symbolic::facts::{Condition, Facts};
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::name::Name;

#[derive(Clone, Debug)]
pub enum Value {
    /// Also whatever is unknown, and a boolean in a parameter or a cell, as 0 or 1.
    Number(Linear),
    /// A number that is known to be an integer.
    Whole(Linear),
    Truth(Condition),
    /// A string literal, as a number that stands for it.
    Text(f64),
}

impl Value {
    pub const UNKNOWN: Self = Self::Number(Linear::UNKNOWN);

    pub fn of_number(text: &str) -> Self {
        let digits = text.trim_start_matches(['+', '-']);
        let magnitude = match digits.strip_prefix("0x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok().map(f64::from),
            None => digits.parse().ok(),
        };
        let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
        magnitude
            .map_or(Self::UNKNOWN, |magnitude| Self::Number(Linear::constant(sign * magnitude)))
    }

    /// With escapes, or on several lines, two spellings may be one string.
    pub fn of_string(text: &str) -> Self {
        if text.contains(['\\', '\n']) {
            return Self::UNKNOWN;
        }
        Self::Text((FxBuildHasher.hash_one(text) >> 14 | 1 << 50) as f64)
    }

    pub fn number(self) -> Linear {
        match self {
            Self::Number(number) | Self::Whole(number) => number,
            Self::Text(code) => Linear::constant(code),
            Self::Truth(condition) => {
                let can_be = |outcome| Facts::default().assuming(&condition, outcome).is_some();
                Linear::within(Range::from_to(f64::from(!can_be(false)), f64::from(can_be(true))))
            }
        }
    }

    pub fn condition(self) -> Condition {
        match self {
            Self::Truth(condition) => condition,
            Self::Number(number) => is_positive(number.minus(&Linear::constant(0.5))),
            Self::Whole(_) | Self::Text(_) => Condition::UNKNOWN,
        }
    }

    /// `self.name`
    pub fn unary(self, name: Name) -> Self {
        match name {
            _ if matches!(self, Self::Text(_)) => Self::UNKNOWN,
            Name::NOT => Self::Truth(self.condition().not()),
            Name::AS_BOOL | Name::AS_FLOAT | Name::AS_NUMBER => self,
            Name::AS_INT => Self::Whole(truncated(self.number())),
            Name::NEG => Self::Number(self.number().times(-1.0)),
            Name::ABS => {
                let range = self.number().range();
                Self::Number(Linear::within(
                    range.hull(range.negated()).intersection(Range::NOT_NEGATIVE),
                ))
            }
            Name::LENGTH | Name::SIZE => {
                Self::Number(derived(&self.number(), Derivation::Length(name), Range::ALL))
            }
            _ => Self::UNKNOWN,
        }
    }

    /// `self.name other`, where `facts` hold.
    pub fn binary(self, name: Name, other: Self, facts: &Facts) -> Self {
        let is_whole = matches!(self, Self::Whole(_));
        let is_text = matches!(self, Self::Text(_)) || matches!(other, Self::Text(_));
        let (left, right) = (self.number(), other.number());
        match name {
            Name::EQ => Self::Truth(is_zero(left.minus(&right))),
            Name::NEQ => Self::Truth(is_zero(left.minus(&right)).not()),
            _ if is_text => Self::UNKNOWN,
            Name::GT | Name::GREATER => Self::Truth(is_positive(left.minus(&right))),
            Name::LT | Name::LESS => Self::Truth(is_positive(right.minus(&left))),
            Name::LTE | Name::LEQ => Self::Truth(is_positive(left.minus(&right)).not()),
            Name::GTE | Name::GEQ => Self::Truth(is_positive(right.minus(&left)).not()),
            Name::PLUS | Name::ADD => Self::Number(left.plus(&right)),
            Name::MINUS | Name::SUB => Self::Number(left.minus(&right)),
            Name::TIMES | Name::MUL => Self::Number(product(left, right)),
            Name::DIV => Self::Number(quotient(left, &right, facts)),
            Name::MOD => Self::Number(remainder(&left, &right, is_whole)),
            Name::POW => Self::Number(power(&left, &right)),
            _ => Self::UNKNOWN,
        }
    }
}

fn power(base: &Linear, exponent: &Linear) -> Linear {
    match (base.as_constant(), exponent.as_constant()) {
        (Some(base), Some(exponent @ 0.0..)) if base.fract() == 0.0 && exponent.fract() == 0.0 => {
            Linear::constant(base.powf(exponent))
        }
        _ => Linear::UNKNOWN,
    }
}

fn is_positive(value: Linear) -> Condition {
    Condition::Test { value, if_true: Range::POSITIVE, if_false: Range::NOT_NEGATIVE.negated() }
}

fn is_zero(value: Linear) -> Condition {
    Condition::Test { value, if_true: Range::point(0.0), if_false: Range::NOT_ZERO }
}

fn truncated(value: Linear) -> Linear {
    match value.as_constant() {
        Some(constant) => Linear::constant(constant.trunc()),
        // A cell gives bytes, and `as-int` only reads them.
        None if value.reads_a_cell() => value,
        None => value.plus(&Linear::within(Range::between(-1.0, 1.0))),
    }
}

fn product(left: Linear, right: Linear) -> Linear {
    match (left.as_constant(), right.as_constant()) {
        (Some(factor), _) => right.times(factor),
        (_, Some(factor)) => left.times(factor),
        _ if left == right && left.offset.as_point().is_some() => {
            Linear::within(Range::NOT_NEGATIVE)
        }
        _ => Linear::UNKNOWN,
    }
}

/// Old releases round the quotient of integers, one way or the other, and new ones do not.
fn quotient(left: Linear, right: &Linear, facts: &Facts) -> Linear {
    match (left.as_constant(), right.as_constant()) {
        (_, None | Some(0.0)) => Linear::UNKNOWN,
        (Some(dividend), Some(divisor)) => {
            let exact = dividend / divisor;
            Linear::within(Range::from_to(exact.floor(), exact.max(exact.trunc())))
        }
        (None, Some(divisor)) => {
            let exact = left.times(1.0 / divisor);
            let rounds_down = facts.range(&exact).is_within(Range::NOT_NEGATIVE);
            exact.plus(&Linear::within(Range::from_to(-1.0, if rounds_down { 0.0 } else { 1.0 })))
        }
    }
}

/// Releases differ on the sign of a remainder, unless both operands are positive.
fn remainder(left: &Linear, right: &Linear, is_whole: bool) -> Linear {
    let divisors = right.range();
    let size = divisors.low.value.abs().max(divisors.high.value.abs());
    let is_positive =
        left.range().is_within(Range::NOT_NEGATIVE) && divisors.is_within(Range::POSITIVE);
    let range = Range::between(-size, size).intersection(if is_positive {
        Range::NOT_NEGATIVE
    } else {
        Range::ALL
    });
    match (left.as_constant(), right.as_constant()) {
        _ if range.is_empty() => Linear::UNKNOWN,
        (Some(dividend), Some(divisor)) if is_positive => Linear::constant(dividend % divisor),
        (_, Some(divisor)) if divisor.fract() == 0.0 && is_whole => {
            Linear::within(range.intersection(Range::from_to(1.0 - size, size - 1.0)))
        }
        (_, Some(divisor)) if divisor.fract() == 0.0 => {
            derived(left, Derivation::Remainder { divisor: divisor as i64 }, range)
        }
        _ => Linear::within(range),
    }
}

fn derived(value: &Linear, derivation: Derivation, range: Range) -> Linear {
    match value.as_parameter() {
        Some(parameter) => Linear::symbol(Symbol::Derived(parameter, derivation), range),
        None => Linear::within(range),
    }
}
