//! The languages that Odin reads.

use std::path::Path;

/// A language that Odin reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// EO, of any release.
    Eo,
    /// Toyl.
    Toyl,
    /// AtomC.
    AtomC,
    /// KIRPITCH.
    Kirpitch,
    /// Language X.
    X,
}

impl Language {
    pub(crate) const ALL: [Self; 5] = [Self::Eo, Self::Toyl, Self::AtomC, Self::Kirpitch, Self::X];

    /// The language that the extension of `path` names. Any other extension means EO.
    pub(crate) fn of(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default();
        let named = |language: &Self| extension.eq_ignore_ascii_case(language.extension());
        Self::ALL.into_iter().find(named).unwrap_or(Self::Eo)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Eo => "eo",
            Self::Toyl => "tl",
            Self::AtomC => "atomc",
            Self::Kirpitch => "ksc",
            Self::X => "xlang",
        }
    }
}
