//! How the command line spells the library's types.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Arg, Command, ValueEnum};

use crate::diagnostic::Rule;
use crate::source::Language;
use crate::workspace::FailOn;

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

/// What one name on the command line stands for: a rule, or a group of them.
pub type Rules = &'static [Rule];

/// Gives the same suggestions as `odin.toml` does, and lets shells complete the names.
#[derive(Clone)]
pub struct RuleName;

impl TypedValueParser for RuleName {
    type Value = Rules;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<Rules, clap::Error> {
        let parser = StringValueParser::new().try_map(|name| Rule::named(name.trim()));
        parser.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Rule::names().map(|(name, _)| PossibleValue::new(name))))
    }
}

impl ValueEnum for FailOn {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("it must be a whole number, 1 or more")
}
