//! Interned names, shared by all the files of a run.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::base::id::id;

id! {
    /// An interned name. Threads race to number names, so no output may depend on their order.
    Name
}

macro_rules! known_names {
    ($($constant:ident $text:literal)*) => {
        #[expect(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($constant),* }

        impl Name {
            $(pub const $constant: Self = Self::new(Known::$constant as usize);)*
        }

        const KNOWN: &[&str] = &[$($text),*];
    };
}

known_names! {
    DECORATEE "@"  PARENT "^"  HOME "&"  OWN "$"  VERTEX "<"  TUPLE "*"  ITSELF "%"  ANONYMOUS ">>"
    ROOT "Q"  ROOT_HOME "QQ"  IDENTITY "I"  BOTTOM "T"  ORG "org"  EOLANG "eolang"  X "x"
    SELF "self"  THIS "this"
    TRUE "true"  FALSE "false"  OLD_TRUE "TRUE"  OLD_FALSE "FALSE"
    IF "if"  SEQ "seq"  WHILE "while"  SWITCH "switch"  AND "and"  OR "or"  NOT "not"
    EQ "eq"  NEQ "neq"  LT "lt"  LESS "less"  LTE "lte"  LEQ "leq"
    GT "gt"  GREATER "greater"  GTE "gte"  GEQ "geq"
    PLUS "plus"  ADD "add"  MINUS "minus"  SUB "sub"  TIMES "times"  MUL "mul"  DIV "div"  MOD "mod"
    POW "pow"
    NEG "neg"  ABS "abs"  AS_INT "as-int"  AS_FLOAT "as-float"  AS_NUMBER "as-number"
    AS_BOOL "as-bool"  MEMORY "memory"  WRITE "write"  PUT "put"  RESIZED "resized"  RESIZE "resize"
    LENGTH "length"  SIZE "size"  AT "at"  HEAD "head"  TAIL "tail"  PREV "prev"
    WITH "with"  IS_EMPTY "is-empty"  CHAINED "chained"  EMPTY "empty"  AS_BYTES "as-bytes"
    CONDITION "condition"  LEFT "left"  RIGHT "right"  T "t"  F "f"
    NUMBER "number"  TUPLE_CLASS "tuple"  CHUNK "chunk"  VARIABLE "variable"  ARBITRARY "arbitrary"
    STDOUT "stdout"  STDERR "stderr"  SPRINTF "sprintf"  PRINTF "printf"  SPLIT "split"  JOINED "joined"  MALLOC "malloc"  RECOVERED "recovered"
    TRY "try"  THROWN "thrown"  DATAIZED "dataized"  AS_I64 "as-i64"  WHILE_OF_BOOL "while-of-bool"
    REDUCED "reduced"  REDUCEDI "reducedi"
    CALLBACK_1 "callback-1"  CALLBACK_2 "callback-2"  CALLBACK_3 "callback-3"
    ERROR "error"  FORWARD "forward"  BACKWARD "backward"
    ASSERT "assert"  MESSAGE "msg"  CAGE "cage"  NEW "new"  SUPER "super"
    FIRST "~0"  SECOND "~1"  THIRD "~2"  FOURTH "~3"
    CONSTRUCTOR_1 "constructor_1"  CONSTRUCTOR_2 "constructor_2"  CONSTRUCTOR_3 "constructor_3"
}

impl Name {
    /// The void attribute that `x.~1` and the like take.
    pub fn position(self) -> Option<u32> {
        (0..)
            .zip([Self::FIRST, Self::SECOND, Self::THIRD, Self::FOURTH])
            .find(|it| it.1 == self)
            .map(|it| it.0)
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(self, Self::PLUS | Self::ADD | Self::MINUS | Self::SUB | Self::TIMES | Self::MUL)
            || matches!(self, Self::DIV | Self::MOD | Self::POW)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::EQ | Self::NEQ | Self::LT | Self::LTE | Self::GT | Self::GTE)
            || matches!(self, Self::LESS | Self::LEQ | Self::GREATER | Self::GEQ)
    }

    /// Whether the runtime's attribute of this name evaluates its one operand, once.
    pub fn is_operator(self) -> bool {
        self.is_arithmetic() || self.is_comparison()
    }

    /// Whether it is a spelling that the runtime gave up after 0.23.
    pub fn is_old_operator(self) -> bool {
        matches!(self, Self::ADD | Self::SUB | Self::MUL)
            || matches!(self, Self::LESS | Self::LEQ | Self::GREATER | Self::GEQ)
    }

    /// Whether j2eo makes a value of a primitive type with it.
    pub fn is_primitive_constructor(self) -> bool {
        matches!(self, Self::CONSTRUCTOR_1 | Self::CONSTRUCTOR_2 | Self::CONSTRUCTOR_3)
    }
}

/// The text of each name.
#[derive(Clone, Debug)]
pub struct Names<'s> {
    texts: Vec<&'s str>,
    /// With the hash of each text, so that growing reads no text.
    by_text: HashTable<(u32, Name)>,
}

impl<'s> Names<'s> {
    pub fn text(&self, name: Name) -> &'s str {
        self.texts[name.index()]
    }

    pub fn get(&self, text: &str) -> Option<Name> {
        let hash = FxBuildHasher.hash_one(text) as u32;
        let is_it = |&(other, name): &(u32, Name)| other == hash && self.text(name) == text;
        self.by_text.find(spread(hash), is_it).map(|entry| entry.1)
    }

    pub fn count(&self) -> usize {
        self.texts.len()
    }

    fn intern(&mut self, text: &'s str) -> Name {
        self.get(text).unwrap_or_else(|| {
            let (hash, name) = (FxBuildHasher.hash_one(text) as u32, Name::new(self.texts.len()));
            self.texts.push(text);
            self.by_text.insert_unique(spread(hash), (hash, name), |entry| spread(entry.0));
            name
        })
    }
}

/// hashbrown uses the top and the bottom bits, so the hash goes in both halves.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// [`Names`] while the parsers add to them.
pub struct Interner<'s>(Mutex<Names<'s>>);

impl<'s> Interner<'s> {
    pub fn new() -> Self {
        let mut names = Names { texts: Vec::new(), by_text: HashTable::new() };
        for text in KNOWN {
            names.intern(text);
        }
        names.into()
    }

    pub fn cache(&self) -> NameCache<'_, 's> {
        NameCache { shared: self, short: FxHashMap::default(), long: FxHashMap::default() }
    }

    pub fn finish(self) -> Names<'s> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'s> From<Names<'s>> for Interner<'s> {
    fn from(names: Names<'s>) -> Self {
        Self(Mutex::new(names))
    }
}

/// One thread's cache of the [`Interner`]. It takes the lock only for a name that is new to it.
pub struct NameCache<'i, 's> {
    shared: &'i Interner<'s>,
    short: FxHashMap<Packed, Name>,
    long: FxHashMap<&'s str, Name>,
}

/// A short name, padded with NULs, which no source holds. It hashes and compares without a loop,
/// and without reading the file that first had the name.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Packed([u64; 4]);

impl Hash for Packed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let [a, b, c, d] = self.0;
        state.write_u64(a ^ c.rotate_left(29));
        state.write_u64(b ^ d.rotate_left(29));
    }
}

const PACKED: usize = size_of::<Packed>();

/// A cache starts anew at this many names, so that it stays in the processor's own.
const MAX_CACHED: usize = 7_000;

impl<'s> NameCache<'_, 's> {
    /// The name that the first `length` bytes of `text` spell, if the cache has it at hand.
    #[inline(always)]
    pub fn known(&self, text: &str, length: usize) -> Option<Name> {
        let window = text.as_bytes().first_chunk().filter(|_| length <= PACKED)?;
        self.short.get(&packed(window, length)).copied()
    }

    /// It takes the lock.
    pub fn text(&self, name: Name) -> &'s str {
        self.shared.0.lock().unwrap_or_else(PoisonError::into_inner).text(name)
    }

    pub fn intern(&mut self, text: &'s str) -> Name {
        let ask = || self.shared.0.lock().unwrap_or_else(PoisonError::into_inner).intern(text);
        if text.len() > PACKED {
            return *self.long.entry(text).or_insert_with(ask);
        }
        if self.short.len() == MAX_CACHED {
            self.short.clear();
        }
        let mut window = [0; PACKED];
        window[..text.len()].copy_from_slice(text.as_bytes());
        *self.short.entry(packed(&window, text.len())).or_insert_with(ask)
    }
}

#[inline]
fn packed(window: &[u8; PACKED], length: usize) -> Packed {
    const ONES_THEN_ZEROS: [u8; 2 * PACKED] = {
        let mut bytes = [0; 2 * PACKED];
        bytes.split_at_mut(PACKED).0.copy_from_slice(&[u8::MAX; PACKED]);
        bytes
    };
    let (masks, _) = ONES_THEN_ZEROS[PACKED - length..][..PACKED].as_chunks();
    let (words, _) = window.as_chunks();
    Packed(std::array::from_fn(|at| u64::from_le_bytes(words[at]) & u64::from_le_bytes(masks[at])))
}

/// The package of a dotted path, and its last name.
pub fn split_path(path: &str) -> (&str, &str) {
    path.bytes()
        .rposition(|byte| byte == b'.')
        .map_or(("", path), |dot| (&path[..dot], &path[dot + 1..]))
}
