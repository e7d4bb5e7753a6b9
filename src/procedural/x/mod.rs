//! Language X: blocks and `if`s as values, validated by the specification's three algorithms.

mod check;
mod grammar;
mod returns;
#[cfg(test)]
mod tests;
mod types;
mod validate;

use super::{FrontEnd, plain_name, syntax};
use crate::source::Language;

pub(super) const FRONT_END: FrontEnd = FrontEnd {
    language: Language::X,
    parse: |text| syntax::parse::<grammar::X>(text).map(returns::without_dropped_statements),
    check: |units| units.iter_mut().for_each(check::check),
    function_name: plain_name,
};
