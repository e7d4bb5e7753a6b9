//! The list of all rules, and the two that belong to no language.

mod properties;
pub mod syntax_error;
pub mod unreadable_input;

use super::Severity;
use properties::{Enabled, Properties, rules};

// The order is that of `odin explain`, and of findings at one place. A new rule goes last.
rules! {
    MutualRecursion       "mutual-recursion"       Error   On       "eo/rules/mutual_recursion.md"
    DecorationCycle       "decoration-cycle"       Error   On       "eo/rules/decoration_cycle.md"
    UndefinedDecoratee    "undefined-decoratee"    Error   On       "eo/rules/undefined_decoratee.md"
    UndefinedMethod       "undefined-method"       Error   On       "eo/rules/undefined_method.md"
    InfiniteRecursion     "infinite-recursion"     Error   On       "eo/rules/infinite_recursion.md"
    Recursion             "recursion"              Note    OffForEo "eo/rules/recursion.md"
    NameError             "name-error"             Error   Always   "procedural/rules/name_error.md"
    TypeError             "type-error"             Error   Always   "procedural/rules/type_error.md"
    MissingReturn         "missing-return"         Error   Always   "procedural/rules/missing_return.md"
    UnreachableCode       "unreachable-code"       Warning On       "procedural/rules/unreachable_code.md"
    SyntaxError           "syntax-error"           Error   Always   "diagnostic/rules/syntax_error.md"
    UnreadableInput       "unreadable-input"       Error   Always   "diagnostic/rules/unreadable_input.md"
    RunawayRecursion      "runaway-recursion"      Note    On       "eo/rules/runaway_recursion.md"
    NonFiniteRecursion    "non-finite-recursion"   Note    Off      "eo/rules/non_finite_recursion.md"
    DirectStateAccess     "direct-state-access"    Warning Off      "eo/rules/direct_state_access.md"
    UnjustifiedAssumption "unjustified-assumption" Warning Off      "eo/rules/unjustified_assumption.md"
    LiskovPrinciple       "liskov-principle"       Warning Off      "eo/rules/liskov_principle.md"
    UnprovenRecursion     "unproven-recursion"     Note    Off      "eo/rules/unproven_recursion.md"
}

/// Names that stand for several rules wherever rules are listed.
const GROUPS: &[(&str, &[Rule])] = &[(
    "fragile-base",
    &[Rule::DirectStateAccess, Rule::UnjustifiedAssumption, Rule::LiskovPrinciple],
)];
