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
            let length = str::from_utf8(bytes).ok().map(|it| Linear::constant(it.chars().count() as f64));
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
        let [(a, first), (b, second)] = [0, 1].map(|at| (self.size(operands[at], store), self.text(operands[at], store)));
        let is_whole = |size: &Linear, text: &Text| {
            [&text.content.prefix, &text.content.suffix].iter().all(|end| size.as_constant() == Some(end.len() as f64))
        };
        let content = first.content.followed_by(&second.content, [is_whole(&a, &first), is_whole(&b, &second)]);
        let length = first.length.zip(second.length).map(|(first, second)| first.plus(&second));
        self.text_from(OnBytes::Concatenate, operands, a.plus(&b), Text { content, length }, Class::Bytes)
    }

    /// `operation` counts bytes, or the characters of a text.
    pub(super) fn slice(&mut self, operation: OnBytes, operands: &[Datum], store: &mut ByteStore) -> Computed {
        let (size, whole) = (self.size(operands[0], store), self.text(operands[0], store).content);
        let (start, length) = (self.number(operands[1]), self.number(operands[2]));
        let class = if operation == OnBytes::Slice { Class::Bytes } else { Class::Text };
        if class == Class::Text && !(whole.is_ascii() && start.is_whole() && length.is_whole()) {
            if self.holds(Uninterpreted::Failure(Function::Bytes(operation)), operands)? {
                return Err(functions::OUT_OF_BOUNDS);
            }
            let (size, text) = (self.fresh(Range::NOT_NEGATIVE), Text { content: whole.only_alphabet(), length: None });
            return Ok(self.text_from(operation, operands, size, text, class));
        }
        for offset in [&start, &length] {
            if self.is_positive(&offset.clone().times(-1.0))? {
                return Err(functions::NOT_NATURAL);
            }
        }
        let after = size.minus(&start).minus(&length);
        if self.is_positive(&after.clone().times(-1.0))? {
            return Err(functions::OUT_OF_BOUNDS);
        }
        let least = self.range(&length).low.value.max(0.0) as usize;
        let mut content = whole.only_alphabet();
        if let Some(rest) = offset(&start).and_then(|start| whole.prefix.get(start..)) {
            content.prefix = rest[..rest.len().min(least)].to_vec();
        }
        if let Some(kept) = offset(&after).and_then(|after| whole.suffix.len().checked_sub(after)) {
            content.suffix = tail(&whole.suffix[..kept], kept.min(least)).to_vec();
        }
        if let Some(all) = [&content.prefix, &content.suffix].into_iter().find(|it| offset(&length) == Some(it.len())) {
            return Ok(store.add(all, class));
        }
        let text = Text { length: content.is_ascii().then(|| length.clone()), content };
        Ok(self.text_from(operation, operands, length, text, class))
    }

    pub(super) fn contains(&mut self, operands: &[Datum], store: &ByteStore) -> Computed<bool> {
        let needle = (!operands[1].is_symbolic()).then(|| store.get(&operands[1]));
        match needle.and_then(|needle| self.text(operands[0], store).content.contains(needle)) {
            Some(known) => Ok(known),
            None => self.holds(Uninterpreted::Result(Function::Bytes(OnBytes::Contains)), operands),
        }
    }

    /// The first or the last place of a needle, in characters.
    pub(super) fn index_of(&mut self, operation: OnBytes, operands: &[Datum], store: &ByteStore) -> Computed {
        if !self.contains(operands, store)? {
            return Ok(Datum::number(-1.0));
        }
        let (Text { content, length }, needle) = (self.text(operands[0], store), store.get(&operands[1]));
        let is_plain = content.is_ascii() && !operands[1].is_symbolic();
        let at_an_end = match operation {
            OnBytes::IndexOf => memmem::find(&content.prefix, needle).map(|at| Linear::constant(at as f64)),
            _ => memmem::rfind(&content.suffix, needle)
                .zip(length.clone())
                .map(|(at, length)| length.minus(&Linear::constant((content.suffix.len() - at) as f64))),
        };
        if let Some(index) = at_an_end.filter(|_| is_plain) {
            return Ok(self.add_number(index, Class::Number));
        }
        let last = length.zip(self.text(operands[1], store).length).map(|(all, needle)| all.minus(&needle));
        Ok(self.uninterpreted(Uninterpreted::Result(Function::Bytes(operation)), operands, |symbols| {
            let index = symbols.fresh_count(Range::NOT_NEGATIVE);
            last.into_iter().for_each(|last| symbols.assume(&last.minus(&index), Range::NOT_NEGATIVE));
            symbols.add(Symbolic::number(index), Class::Number)
        }))
    }

    /// Whether what is known of `a` rules out that it is `b`, which is known.
    pub(super) fn differ_in_content(&self, a: Datum, b: Datum, store: &ByteStore) -> bool {
        let text = a.as_symbolic().and_then(|id| self.values[id.index()].text.as_ref());
        !b.is_symbolic() && text.is_some_and(|text| !text.content.may_be(store.get(&b)))
    }

    fn text_from(&mut self, operation: OnBytes, operands: &[Datum], size: Linear, text: Text, class: Class) -> Datum {
        self.uninterpreted(Uninterpreted::Result(Function::Bytes(operation)), operands, |symbols| {
            symbols.add(Symbolic { text: Some(Box::new(text)), ..Symbolic::bytes(size) }, class)
        })
    }
}

fn offset(value: &Linear) -> Option<usize> {
    value.as_constant().filter(|it| *it >= 0.0 && it.fract() == 0.0).map(|it| it as usize)
}
