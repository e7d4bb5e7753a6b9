//! Operations on symbols for a proof that a recursion ends, where no rounding may be overlooked.
//!
//! Whether an operation is exact depends on what its operands can be, which only the proof finds out.
//! So a result is a symbol of its own, with a [`Definition`]. A datum also has a length and a size.

use super::content::Content;
use super::definitions::Definition;
use super::linear::{Linear, Symbol};
use super::range::Range;
use super::{Symbolic, Symbols, Text};
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::eval::functions::Computed;
use crate::eo::link::native::{Arithmetic, Comparison, Function, OnBytes};

const SAFE_FACTORS: Range = Range::from_to(-128.0, 128.0);

/// What a measure can be made of.
#[derive(Clone, PartialEq)]
pub struct Facets {
    pub number: Linear,
    /// In characters or items.
    pub length: Linear,
    /// In bytes.
    pub size: Linear,
}

impl Facets {
    pub const UNKNOWN: Self = Self {
        number: Linear::UNKNOWN,
        length: Linear::within(Range::NOT_NEGATIVE),
        size: Linear::within(Range::NOT_NEGATIVE),
    };

    /// With no symbol for a length that is only unknown, so that equal paths give equal facets.
    pub fn without_lone_counts(self) -> Self {
        let plain = |count: Linear| match count.as_symbol() {
            Some(Symbol::Count(_)) => Linear::within(Range::NOT_NEGATIVE),
            _ => count,
        };
        Self { length: plain(self.length), size: plain(self.size), ..self }
    }
}

impl Symbols {
    pub fn facets(&self, datum: Datum, store: &ByteStore) -> Facets {
        let length = self.text(datum, store).length.unwrap_or(Facets::UNKNOWN.length);
        let number = if datum.class == Class::Text && !datum.is_symbolic() {
            Linear::UNKNOWN
        } else {
            self.code(datum, store)
        };
        let tracked = |it: Linear, otherwise| if it.is_tracked() { it } else { otherwise };
        Facets {
            number: tracked(number, Facets::UNKNOWN.number),
            length: tracked(length, Facets::UNKNOWN.length),
            size: tracked(self.size(datum, store), Facets::UNKNOWN.size),
        }
    }

    /// A number, a text or a tuple. Each facet that is not known gets a symbol.
    pub fn with_facets(&mut self, Facets { number, length, size }: Facets, class: Class) -> Datum {
        let number = if number.is_tracked() { number } else { self.fresh(Range::ALL) };
        let [length, size] = [length, size]
            .map(|it| if it.is_tracked() { it } else { self.fresh_count(Range::NOT_NEGATIVE) });
        let text = Text { content: Content::ANY, length: Some(length) };
        self.add(Symbolic { number, size, text: Some(Box::new(text)) }, class)
    }

    pub fn define(&mut self, definition: Definition) -> Linear {
        let is_tracked = definition.operands().into_iter().all(Linear::is_tracked);
        if is_tracked { self.definitions.symbol(definition) } else { Linear::UNKNOWN }
    }

    /// `None` if the operation needs no care of its own.
    pub(super) fn on_doubles(
        &mut self,
        function: Function,
        operands: &[Datum],
        store: &ByteStore,
    ) -> Option<Computed> {
        let receiver = operands[0];
        let [a, b] = [receiver, operands[operands.len() - 1]].map(|it| self.facets(it, store));
        let facets = match function {
            Function::Bytes(OnBytes::Equal)
            | Function::Number(Arithmetic::Compare(Comparison::Equal)) => {
                return Some(self.are_equal_data(a, b).map(Datum::bool));
            }
            Function::Number(Arithmetic::Compare(Comparison::NotEqual)) => {
                return Some(self.are_equal_data(a, b).map(|it| Datum::bool(!it)));
            }
            Function::Number(operation) => {
                return Some(self.on_numbers(operation, a.number, b.number));
            }
            Function::Bytes(OnBytes::AsNumber) => {
                return Some(Ok(receiver.as_class(Class::Number)));
            }
            Function::Bytes(OnBytes::Concatenate) => Facets {
                length: a.length.plus(&b.length),
                size: a.size.plus(&b.size),
                ..Facets::UNKNOWN
            },
            Function::Bytes(operation @ (OnBytes::Slice | OnBytes::TextSlice)) => {
                let start = self.facets(operands[1], store).number;
                let counts_bytes = operation == OnBytes::Slice && receiver.class == Class::Bytes;
                let mut slice = |length, end: Option<&Linear>| {
                    let end = end.filter(|it| it.is_tracked()).cloned();
                    self.define(Definition::Slice { length, start: start.clone(), end })
                };
                let size = slice(a.size, counts_bytes.then_some(&b.number));
                Facets { length: slice(a.length, Some(&b.number)), size, ..Facets::UNKNOWN }
            }
            _ => return None,
        };
        // The class of a number also stands for an argument that may be a text or a tuple.
        let is_open = receiver.class == Class::Number;
        Some(Ok(self.with_facets(facets, if is_open { Class::Number } else { function.result() })))
    }

    fn on_numbers(&mut self, operation: Arithmetic, a: Linear, b: Linear) -> Computed {
        let result = match operation {
            Arithmetic::Compare(comparison) => {
                return self.compare(comparison, a.minus(&b)).map(Datum::bool);
            }
            Arithmetic::IsNan | Arithmetic::IsFinite => {
                return self.is_positive(&Linear::UNKNOWN).map(Datum::bool);
            }
            Arithmetic::IsInteger => {
                let whole = self.define(Definition::Whole(a.clone()));
                return self.is_zero(&a.minus(&whole)).map(Datum::bool);
            }
            Arithmetic::Plus => self.sum(a, b),
            Arithmetic::Minus => self.sum(a, b.times(-1.0)),
            Arithmetic::Absolute if self.is_positive(&a)? => a,
            Arithmetic::Absolute | Arithmetic::Negate => a.times(-1.0),
            // An ordinary `int` times a larger factor may wrap around.
            Arithmetic::Times
                if self.has_integers
                    && ![&a, &b].iter().any(|it| it.range().is_within(SAFE_FACTORS)) =>
            {
                Linear::UNKNOWN
            }
            Arithmetic::Times if a.as_constant().is_some() => {
                self.define(Definition::Product(b, a))
            }
            Arithmetic::Times => self.define(Definition::Product(a, b)),
            Arithmetic::Divide => match self.define(Definition::Quotient(a, b)) {
                quotient if self.may_have_integers => self.define(Definition::MaybeWhole(quotient)),
                quotient => quotient,
            },
            Arithmetic::Modulo => self.define(Definition::Remainder(a, b)),
            Arithmetic::Floor | Arithmetic::TowardZero | Arithmetic::Truncate => self.whole(a),
            _ => Linear::UNKNOWN,
        };
        Ok(self.add_number(result, Class::Number))
    }

    /// Lengths and sizes are far too small for rounding.
    fn sum(&mut self, a: Linear, b: Linear) -> Linear {
        if a.is_count() && b.is_count() { a.plus(&b) } else { self.define(Definition::Sum(a, b)) }
    }

    fn whole(&mut self, value: Linear) -> Linear {
        let operand = match value.as_symbol().and_then(|it| self.definitions.get(it)) {
            Some(Definition::MaybeWhole(quotient)) => quotient.clone(),
            _ => value,
        };
        self.define(Definition::Whole(operand))
    }

    fn are_equal_data(&mut self, a: Facets, b: Facets) -> Computed<bool> {
        let is_empty = |it: &Facets| it.size.as_constant() == Some(0.0);
        if is_empty(&a) || is_empty(&b) {
            let other = if is_empty(&a) { b } else { a };
            let has_content = self.is_positive(&other.size)?;
            self.assume(
                &other.length,
                if has_content { Range::POSITIVE } else { Range::point(0.0) },
            );
            return Ok(!has_content);
        }
        // "Above" and "below" are paths of their own, so that the facts of each are convex.
        match a.number.minus(&b.number) {
            difference if difference.is_tracked() => {
                Ok(!self.is_positive(&difference)? && !self.is_positive(&difference.times(-1.0))?)
            }
            _ => self.is_positive(&Linear::UNKNOWN),
        }
    }
}
