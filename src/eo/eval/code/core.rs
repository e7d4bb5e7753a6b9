//! The built-in core of the runtime, which is read from `core.eo` once.

use std::sync::LazyLock;

use super::{Code, Label, MemberId, lower};
use crate::eo::name::{Interner, Name, Names};
use crate::eo::partial::Reader;

const TEXT: &str = include_str!("core.eo");

struct Core {
    code: Code,
    names: Names<'static>,
}

static CORE: LazyLock<Core> = LazyLock::new(|| {
    let interner = Interner::new();
    let file = Reader::new(&interner).read(TEXT);
    debug_assert_eq!(file.errors, []);
    let names = interner.finish();
    Core { code: lower::core(&file.tree(), TEXT, &names), names }
});

pub fn code() -> &'static Code {
    &CORE.code
}

/// The core's top-level object called `text`.
pub fn global(text: &str) -> Option<MemberId> {
    let code = code();
    let file = code.members[code.core.tuple?].owner;
    code.member(file, label(text)?)
}

pub fn label(text: &str) -> Option<Label> {
    CORE.names.get(text).map(|name| Label::new(name.index()))
}

/// The label for a name of the program. Those that the core lacks are numbered after its own.
pub fn program_label(name: Name, text: &str) -> Label {
    label(text).unwrap_or_else(|| Label::new(CORE.names.count() + name.index()))
}

/// The text of a label of the core, or else the index of the program's name.
pub fn text(label: Label) -> Result<&'static str, usize> {
    match label.index().checked_sub(CORE.names.count()) {
        Some(index) => Err(index),
        None => Ok(CORE.names.text(Name::new(label.index()))),
    }
}
