//! The atoms that match a text against a pattern.

use super::{Host, Machine, Slot, Value};
use crate::eo::data::{Class, Datum};
use crate::eo::eval::functions::{Computed, Fault, natural};
use crate::eo::eval::patterns;

/// Compiling a pattern takes about as long as so many steps for each of its bytes.
const STEPS_PER_BYTE: u64 = 8;

impl<H: Host> Machine<'_, H> {
    pub(super) fn is_regex(&mut self, expression: Datum) -> Computed<Value> {
        let expression = self.known_text(expression)?;
        Ok(Value::Data(Datum::bool(patterns::compiled(&expression)?.is_some())))
    }

    /// The tuple of a match's start, its end and its groups. It is empty if there is no match.
    pub(super) fn regex_match(&mut self, [expression, text, from]: [Datum; 3]) -> Computed<Value> {
        let (expression, text) = (self.known_text(expression)?, self.known_text(text)?);
        self.steps += (expression.len() * text.len()) as u64 / STEPS_PER_BYTE;
        if self.steps > self.last_step {
            return Err(Fault::Undecided);
        }
        let regex = patterns::compiled(&expression)?.ok_or(Fault::Undecided)?;
        let Some(found) = patterns::find(&regex, &text, natural(from)?)? else {
            return Ok(self.tuple_of_data(&[]));
        };
        let groups: Vec<_> =
            found.groups.iter().map(|it| self.heap.bytes.add(it.as_bytes(), Class::Text)).collect();
        let ends = [found.start, found.end].map(|it| Value::Data(Datum::number(it as f64)));
        let items = ends.into_iter().chain([self.tuple_of_data(&groups)]);
        Ok(self.tuple_value(items.map(Slot::Ready).collect()))
    }

    pub(super) fn scan(&mut self, format: Datum, text: Datum) -> Computed<Value> {
        let (format, text) = (self.known_text(format)?, self.known_text(text)?);
        let values = patterns::scan(&format, &text, self.code.release, &mut self.heap.bytes)?;
        Ok(self.tuple_of_data(&values))
    }

    fn known_text(&mut self, datum: Datum) -> Computed<String> {
        let bytes = self.heap.bytes.get(&datum);
        self.steps += bytes.len() as u64 * STEPS_PER_BYTE;
        str::from_utf8(bytes)
            .ok()
            .filter(|_| !datum.is_symbolic())
            .map(str::to_owned)
            .ok_or(Fault::Undecided)
    }

    fn tuple_of_data(&mut self, items: &[Datum]) -> Value {
        self.tuple_value(items.iter().map(|&it| Slot::Ready(Value::Data(it))).collect())
    }
}
