//! `unproven-recursion`: an EO recursion whose verdict is `unknown`.

use super::chain;
use crate::diagnostic::{Finding, Rule};

/// `recursion` is the finding that the rule of that name would give.
pub fn finding(recursion: Finding) -> Finding {
    let message = format!(
        "Nothing proves that this recursion ends: {}",
        chain::spelled_out(&recursion.chain)
    );
    let rule = Rule::UnprovenRecursion;
    Finding { rule, severity: rule.severity(), message, ..recursion }
}
