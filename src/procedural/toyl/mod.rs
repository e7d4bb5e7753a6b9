//! Toyl: nested procedures, overloaded by the types of their parameters.

mod check;
mod grammar;
#[cfg(test)]
mod tests;
mod types;

use super::{FrontEnd, syntax};
use crate::source::Language;
use types::Signature;

pub(super) const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Toyl,
    parse: syntax::parse::<grammar::Toyl>,
    check: |units| units.iter_mut().for_each(check::check),
    function_name: |tree, function| Signature::of(tree, function).to_string(),
};
