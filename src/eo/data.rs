//! Data: the bytes that dataizing an object gives.

use std::fmt::Write;

use crate::base::id::id;

id!(SymbolicId);

/// The runtime object that holds the bytes, and so decides which attributes they have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Bytes,
    Number,
    /// The `int` of old releases. It is held as a double too.
    Integer,
    Text,
    Bool,
    I64,
    /// An arbitrary object. Only symbolic data has this class.
    Any,
}

impl Class {
    pub const COUNT: usize = 7;

    /// The runtime's global object for each class that has one.
    pub const GLOBALS: [(Self, &str); 6] = [
        (Self::Bytes, "bytes"),
        (Self::Number, "number"),
        (Self::Text, "string"),
        (Self::Bool, "bool"),
        (Self::I64, "i64"),
        (Self::Any, "any"),
    ];

    pub fn is_number(self) -> bool {
        matches!(self, Self::Number | Self::Integer)
    }

    /// The classes in which its attributes are sought, in order.
    pub fn with_decoratees(self) -> &'static [Self] {
        match self {
            Self::Bytes => &[Self::Bytes],
            Self::Number | Self::Integer => &[Self::Number, Self::Bytes],
            Self::Text => &[Self::Text, Self::Bytes],
            Self::Bool => &[Self::Bool, Self::Bytes],
            Self::I64 => &[Self::I64, Self::Bytes],
            Self::Any => &[Self::Any, Self::Number, Self::Bytes],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// So many bytes of the payload are the data.
    Inline(u8),
    /// The payload is an offset and a length in the [`ByteStore`].
    Stored,
    /// The payload is a [`SymbolicId`].
    Symbolic,
}

/// Data of at most eight bytes needs no allocation. `==` compares longer data by identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Datum {
    payload: [u8; 8],
    form: Form,
    pub class: Class,
}

impl Datum {
    pub const TRUE: Self = Self::bool(true);

    pub const fn bool(value: bool) -> Self {
        Self {
            payload: [value as u8, 0, 0, 0, 0, 0, 0, 0],
            form: Form::Inline(1),
            class: Class::Bool,
        }
    }

    /// Every NaN is the runtime's one `nan`.
    pub fn number(value: f64) -> Self {
        let bits = if value.is_nan() { 0x7FF8 << 48 } else { value.to_bits() };
        Self::word(bits, Class::Number)
    }

    pub fn word(bits: u64, class: Class) -> Self {
        Self { payload: bits.to_be_bytes(), form: Form::Inline(8), class }
    }

    pub fn symbolic(id: SymbolicId, class: Class) -> Self {
        Self { payload: (id.index() as u64).to_be_bytes(), form: Form::Symbolic, class }
    }

    pub fn as_class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// The same data, once its store has been appended to one of `offset` bytes.
    pub fn moved(mut self, offset: usize) -> Self {
        if self.form == Form::Stored {
            self.payload =
                (u64::from_be_bytes(self.payload) + ((offset as u64) << 32)).to_be_bytes();
        }
        self
    }

    /// The bits of exactly eight bytes.
    pub fn as_word(self) -> Option<u64> {
        (self.form == Form::Inline(8)).then(|| u64::from_be_bytes(self.payload))
    }

    pub fn as_number(self) -> Option<f64> {
        self.as_word().map(f64::from_bits)
    }

    pub fn as_symbolic(self) -> Option<SymbolicId> {
        let index = u64::from_be_bytes(self.payload) as usize;
        (self.form == Form::Symbolic).then(|| SymbolicId::new(index))
    }

    pub fn is_symbolic(self) -> bool {
        self.form == Form::Symbolic
    }

    pub fn is_true(self) -> bool {
        self.as_class(Class::Bool) == Self::TRUE
    }
}

/// The bytes of all data that is too long for a [`Datum`].
#[derive(Clone, Default)]
pub struct ByteStore(Vec<u8>);

impl ByteStore {
    pub fn add(&mut self, bytes: &[u8], class: Class) -> Datum {
        let mut payload = [0; 8];
        if let Some(inline) = payload.get_mut(..bytes.len()) {
            inline.copy_from_slice(bytes);
            return Datum { payload, form: Form::Inline(bytes.len() as u8), class };
        }
        let place = (self.0.len() as u64) << 32 | bytes.len() as u64;
        self.0.extend_from_slice(bytes);
        Datum { payload: place.to_be_bytes(), form: Form::Stored, class }
    }

    /// Returns how many bytes stand before those of `other`.
    pub fn append(&mut self, other: &Self) -> usize {
        self.0.extend_from_slice(&other.0);
        self.0.len() - other.0.len()
    }

    /// Symbolic data has none.
    pub fn get<'a>(&'a self, datum: &'a Datum) -> &'a [u8] {
        let place = u64::from_be_bytes(datum.payload);
        match datum.form {
            Form::Inline(length) => &datum.payload[..usize::from(length)],
            Form::Stored => &self.0[(place >> 32) as usize..][..place as u32 as usize],
            Form::Symbolic => &[],
        }
    }

    /// Whether both are known to hold the same bytes.
    pub fn are_equal(&self, a: Datum, b: Datum) -> bool {
        a.as_class(b.class) == b
            || a.form == Form::Stored && b.form == Form::Stored && self.get(&a) == self.get(&b)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn truncate(&mut self, size: usize) {
        self.0.truncate(size);
    }

    /// The datum as an EO literal: `5`, `true`, `"text"` or `01-02`.
    pub fn spell(&self, datum: Datum) -> String {
        let bytes = self.get(&datum);
        match (datum.class, datum.as_number(), bytes) {
            (Class::Number | Class::Integer, Some(number), _) => spell_number(number),
            (Class::Bool, _, [truth @ (0 | 1)]) => (*truth == 1).to_string(),
            (Class::Text, ..) if let Ok(text) = str::from_utf8(bytes) => spell_text(text),
            (.., []) => "--".to_owned(),
            (.., [only]) => format!("{only:02X}-"),
            _ => {
                let mut spelled = String::with_capacity(3 * bytes.len());
                bytes.iter().for_each(|byte| _ = write!(spelled, "{byte:02X}-"));
                spelled.pop();
                spelled
            }
        }
    }
}

pub fn spell_number(number: f64) -> String {
    match number {
        f64::INFINITY => "pinf".to_owned(),
        f64::NEG_INFINITY => "ninf".to_owned(),
        _ if number.is_nan() => "nan".to_owned(),
        _ if number == 0.0 || (1e-7..1e16).contains(&number.abs()) => number.to_string(),
        // EO's grammar wants a fraction before an exponent.
        _ => match format!("{number:e}") {
            spelled if spelled.contains('.') => spelled,
            spelled => spelled.replace('e', ".0e"),
        },
    }
}

pub fn spell_text(text: &str) -> String {
    let mut spelled = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => spelled.extend(character.escape_default()),
            _ if crate::base::printable::is_control(character) => {
                _ = write!(spelled, "\\u{:04X}", u32::from(character));
            }
            _ => spelled.push(character),
        }
    }
    spelled + "\""
}
