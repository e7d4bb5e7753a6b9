//! AtomC: a subset of C, with the specification's domain analysis and type analysis.

mod check;
mod domains;
mod expressions;
mod grammar;
mod length;
mod lexicon;
#[cfg(test)]
mod tests;
mod types;

use super::{FrontEnd, plain_name};
use crate::source::Language;

pub(super) const FRONT_END: FrontEnd = FrontEnd {
    language: Language::AtomC,
    parse: grammar::parse,
    check: |units| units.iter_mut().for_each(check::check),
    function_name: plain_name,
};
