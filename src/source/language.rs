//! The languages that Odin reads.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Eo,
    Toyl,
    AtomC,
    Kirpitch,
    X,
}

impl Language {
    pub const ALL: [Self; 5] = [Self::Eo, Self::Toyl, Self::AtomC, Self::Kirpitch, Self::X];

    /// The language that the extension of `path` names. Any other extension means EO.
    pub fn of(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default();
        let named = |language: &Self| extension.eq_ignore_ascii_case(language.extension());
        Self::ALL.into_iter().find(named).unwrap_or(Self::Eo)
    }

    /// Whether `path` is named like a source in this language. Real AtomC files are called `*.c`.
    pub fn may_be_in(self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        extension.eq_ignore_ascii_case(self.extension())
            || self == Self::AtomC && extension.eq_ignore_ascii_case("c")
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Eo => "eo",
            Self::Toyl => "tl",
            Self::AtomC => "atomc",
            Self::Kirpitch => "ksc",
            Self::X => "xlang",
        }
    }
}
