//! How the command line spells the library's types.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::language::Language;

pub fn language() -> impl TypedValueParser<Value = Language> {
    let name = |language| match language {
        Language::Eo => "eo",
        Language::Toyl => "toyl",
        Language::AtomC => "atomc",
        Language::Kirpitch => "kirpitch",
        Language::X => "x",
    };
    PossibleValuesParser::new(Language::ALL.map(name)).try_map(move |given| {
        let is_meant = |&language: &Language| name(language).eq_ignore_ascii_case(&given);
        Language::ALL.into_iter().find(is_meant).ok_or("there is no such language")
    })
}
