//! Joining, cutting and searching bytes of which only some [`Content`] is known.

use memchr::memmem;

use super::content::{Content, tail};
use super::linear::{Linear, Symbol};
use super::range::Range;
use super::{Symbolic, Symbols, Uninterpreted};
use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::eval::functions::{self, Computed};
use crate::eo::link::native::{Function, OnBytes};

const MAX_NEEDLES: usize = 8;

/// What is known of the bytes of a symbolic datum, besides how many they are.
#[derive(Clone)]
pub struct Text {
    pub content: Content,
    /// In characters. `None` unless it is known to be UTF-8.
    pub length: Option<Linear>,
}

impl Symbols {
    /// Remembers what a run looks for. A proof then tries whether a text always holds that.
    pub fn note_needle(&mut self, needle: &[u8]) {
        if self.needles.iter().all(|known| known != needle) {
            self.needles.truncate(MAX_NEEDLES - 1);
            self.needles.insert(0, needle.to_vec());
        }
    }

    pub fn text(&self, datum: Datum, store: &ByteStore) -> Text {
        let Some(id) = datum.as_symbolic() else {
            let bytes = store.get(&datum);
            let length =
                str::from_utf8(bytes).ok().map(|it| Linear::constant(it.chars().count() as f64));
            return Text { content: Content::common(&[bytes], &self.needles), length };
        };
        let known = self.values[id.index()].text.as_deref().cloned();
        known.unwrap_or(Text { content: Content::ANY, length: None })
    }

    /// A size or a position.
    pub fn fresh_count(&mut self, domain: Range) -> Linear {
        self.fresh += 1;
        Linear::symbol(Symbol::Count(self.fresh), domain)
    }

    pub(super) fn concatenation(&mut self, operands: &[Datum], store: &ByteStore) -> Datum {
        let [(a, first), (b, second)] =
            [0, 1].map(|at| (self.size(operands[at], store), self.text(operands[at], store)));
        let is_whole = |size: &Linear, text: &Text| {
            [&text.content.prefix, &text.content.suffix]
                .iter()
                .all(|end| size.as_constant() == Some(end.len() as f64))
        };
        let content = first
            .content
            .followed_by(&second.content, [is_whole(&a, &first), is_whole(&b, &second)]);
        let length = first.length.zip(second.length).map(|(first, second)| first.plus(&second));
        self.text_from(
            OnBytes::Concatenate,
            operands,
            a.plus(&b),
            Text { content, length },
            Class::Bytes,
        )
    }

    /// `operation` counts bytes, or the characters of a text.
    pub(super) fn slice(
        &mut self,
        operation: OnBytes,
        operands: &[Datum],
        store: &mut ByteStore,
    ) -> Computed {
        let (size, Text { content: whole, length }) =
            (self.size(operands[0], store), self.text(operands[0], store));
        let (start, count) = (self.number(operands[1]), self.number(operands[2]));
        let (unit, class, total) = match operation {
            OnBytes::Slice => (Unit::Byte, Class::Bytes, Some(size.clone())),
            _ => (
                Unit::Character,
                Class::Text,
                length.filter(|_| start.is_whole() && count.is_whole()),
            ),
        };
        let mut content = whole.only_alphabet();
        let Some(total) = total else {
            if self.holds(Uninterpreted::Failure(Function::Bytes(operation)), operands)? {
                return Err(functions::OUT_OF_BOUNDS);
            }
            let size = self.fresh(Range::NOT_NEGATIVE);
            return Ok(self.text_from(
                operation,
                operands,
                size,
                Text { content, length: None },
                class,
            ));
        };
        let after = total.minus(&start).minus(&count);
        for (value, fault) in [
            (&start, functions::NOT_NATURAL),
            (&count, functions::NOT_NATURAL),
            (&after, functions::OUT_OF_BOUNDS),
        ] {
            if self.is_positive(&value.clone().times(-1.0))? {
                return Err(fault);
            }
        }
        let in_prefix = |units: &Linear| unit.starts(&whole.prefix).nth(natural(units)?);
        let in_suffix = |units: &Linear| unit.ends(&whole.suffix).nth(natural(units)?);
        let (from, to) = (in_prefix(&start), in_suffix(&after));
        if let Some((from, to)) = from.zip(in_prefix(&start.clone().plus(&count))) {
            return Ok(store.add(&whole.prefix[from..to], class));
        }
        if let Some((from, to)) = in_suffix(&after.plus(&count)).zip(to) {
            return Ok(store.add(&whole.suffix[from..to], class));
        }
        if (from, to) == (Some(0), Some(whole.suffix.len())) {
            return Ok(operands[0].as_class(class));
        }
        let is_ascii = content.is_ascii();
        let size = match from.zip(to) {
            _ if is_ascii || unit == Unit::Byte => count.clone(),
            Some((from, to)) => {
                size.minus(&Linear::constant((from + whole.suffix.len() - to) as f64))
            }
            None => count.clone().plus(&self.fresh_count(Range::NOT_NEGATIVE)),
        };
        let least = self.range(&size).low.value.max(0.0) as usize;
        content.prefix.extend(from.iter().flat_map(|&from| &whole.prefix[from..]).take(least));
        content.suffix.extend(to.iter().flat_map(|&to| tail(&whole.suffix[..to], to.min(least))));
        let length = (is_ascii || unit == Unit::Character).then_some(count);
        Ok(self.text_from(operation, operands, size, Text { content, length }, class))
    }

    pub(super) fn contains(&mut self, operands: &[Datum], store: &ByteStore) -> Computed<bool> {
        let needle = (!operands[1].is_symbolic()).then(|| store.get(&operands[1]));
        match needle.and_then(|needle| self.text(operands[0], store).content.contains(needle)) {
            Some(known) => Ok(known),
            None => self.holds(Uninterpreted::Result(Function::Bytes(OnBytes::Contains)), operands),
        }
    }

    /// The first or the last place of a needle, in characters.
    pub(super) fn index_of(
        &mut self,
        operation: OnBytes,
        operands: &[Datum],
        store: &ByteStore,
    ) -> Computed {
        if !self.contains(operands, store)? {
            return Ok(Datum::number(-1.0));
        }
        let (Text { content, length }, needle) =
            (self.text(operands[0], store), store.get(&operands[1]));
        let characters = |bytes: &[u8]| {
            Linear::constant(
                bytes.iter().filter(|&&it| Unit::Character.begins_with(it)).count() as f64
            )
        };
        let at_an_end = match operation {
            OnBytes::IndexOf => {
                memmem::find(&content.prefix, needle).map(|at| characters(&content.prefix[..at]))
            }
            _ => memmem::rfind(&content.suffix, needle)
                .zip(length.clone())
                .map(|(at, length)| length.minus(&characters(&content.suffix[at..]))),
        };
        if let Some(index) = at_an_end.filter(|_| length.is_some() && !operands[1].is_symbolic()) {
            return Ok(self.add_number(index, Class::Number));
        }
        let last = length
            .zip(self.text(operands[1], store).length)
            .map(|(all, needle)| all.minus(&needle));
        Ok(self.uninterpreted(
            Uninterpreted::Result(Function::Bytes(operation)),
            operands,
            |symbols| {
                let index = symbols.fresh_count(Range::NOT_NEGATIVE);
                last.into_iter()
                    .for_each(|last| symbols.assume(&last.minus(&index), Range::NOT_NEGATIVE));
                symbols.add(Symbolic::number(index), Class::Number)
            },
        ))
    }

    /// The first operand, with the third in place of each occurrence of the second.
    pub(super) fn replacement(&mut self, operands: &[Datum], store: &ByteStore) -> Computed {
        if operands[1].is_symbolic() || operands[2].is_symbolic() {
            return Err(functions::Fault::Undecided);
        }
        if !self.contains(&operands[..2], store)? {
            return Ok(operands[0].as_class(Class::Text));
        }
        let (needle, new) = (store.get(&operands[1]), store.get(&operands[2]));
        let growth = new.len() as f64 - needle.len() as f64;
        let least = match growth {
            ..0.0 => Linear::constant(new.len() as f64),
            _ => self.size(operands[0], store).plus(&Linear::constant(growth)),
        };
        let size = least.plus(&self.fresh_count(Range::NOT_NEGATIVE));
        let around = self.text(operands[0], store).content.only_alphabet();
        let inner = around.followed_by(&Content::common(&[new], &[]), [false, true]);
        let content = inner.followed_by(&around, [false, false]);
        let text = Text { length: content.is_ascii().then(|| size.clone()), content };
        Ok(self.text_from(OnBytes::Replace, operands, size, text, Class::Text))
    }

    /// Whether what is known of `a` rules out that it is `b`, which is known.
    pub(super) fn differ_in_content(&self, a: Datum, b: Datum, store: &ByteStore) -> bool {
        let text = a.as_symbolic().and_then(|id| self.values[id.index()].text.as_ref());
        !b.is_symbolic() && text.is_some_and(|text| !text.content.may_be(store.get(&b)))
    }

    fn text_from(
        &mut self,
        operation: OnBytes,
        operands: &[Datum],
        size: Linear,
        text: Text,
        class: Class,
    ) -> Datum {
        self.uninterpreted(Uninterpreted::Result(Function::Bytes(operation)), operands, |symbols| {
            symbols.add(Symbolic { text: Some(Box::new(text)), ..Symbolic::bytes(size) }, class)
        })
    }
}

/// What an offset counts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Byte,
    Character,
}

impl Unit {
    fn begins_with(self, byte: u8) -> bool {
        self == Self::Byte || byte & 0xC0 != 0x80
    }

    /// The offsets in a prefix at which a unit is known to start. Its last character may be cut.
    fn starts(self, prefix: &[u8]) -> impl Iterator<Item = usize> {
        let is_whole = self == Self::Byte || str::from_utf8(prefix).is_ok();
        let inner = (0..prefix.len()).filter(move |&at| self.begins_with(prefix[at]));
        inner.chain(is_whole.then_some(prefix.len()))
    }

    /// The same in a suffix, from its end.
    fn ends(self, suffix: &[u8]) -> impl Iterator<Item = usize> {
        (0..=suffix.len())
            .rev()
            .filter(move |&at| suffix.get(at).is_none_or(|&it| self.begins_with(it)))
    }
}

fn natural(value: &Linear) -> Option<usize> {
    value.as_constant().filter(|it| *it >= 0.0 && it.fract() == 0.0).map(|it| it as usize)
}
