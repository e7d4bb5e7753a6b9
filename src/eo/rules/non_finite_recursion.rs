//! `non-finite-recursion`: an object never returns for NaN, an infinity or a number past 2^53.

use super::evaluated;
use crate::diagnostic::{Finding, Rule};
use crate::eo::calls::Program;
use crate::eo::eval::EndlessLoop;

pub fn finding(program: &Program<'_>, found: &EndlessLoop) -> Finding {
    let message = |first: &str, chain: &str| evaluated::never_returns(found, first, chain);
    evaluated::finding(program, Rule::NonFiniteRecursion, found, message)
}
