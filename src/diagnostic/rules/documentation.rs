//! Each rule's page: the one text behind `odin explain`, SARIF help and `docs/rules.md`.
//!
//! A page starts with a one-line summary and a paragraph of description. Its sections `Example`
//! and `Fix` each hold one program, which a test runs.

use super::Rule;

impl Rule {
    /// The page in Markdown, without a title.
    pub(crate) fn documentation(self) -> &'static str {
        match self {
            Self::MutualRecursion => include_str!("../../eo/rules/mutual_recursion.md"),
            Self::DecorationCycle => include_str!("../../eo/rules/decoration_cycle.md"),
            Self::UndefinedDecoratee => include_str!("../../eo/rules/undefined_decoratee.md"),
            Self::UndefinedMethod => include_str!("../../eo/rules/undefined_method.md"),
            Self::InfiniteRecursion => include_str!("../../eo/rules/infinite_recursion.md"),
            Self::Recursion => include_str!("../../eo/rules/recursion.md"),
            Self::NameError => include_str!("../../procedural/rules/name_error.md"),
            Self::TypeError => include_str!("../../procedural/rules/type_error.md"),
            Self::MissingReturn => include_str!("../../procedural/rules/missing_return.md"),
            Self::UnreachableCode => include_str!("../../procedural/rules/unreachable_code.md"),
            Self::SyntaxError => include_str!("syntax_error.md"),
            Self::UnreadableInput => include_str!("unreadable_input.md"),
        }
    }

    pub(crate) fn summary(self) -> &'static str {
        self.documentation().lines().next().unwrap_or_default()
    }

    /// The paragraph after the summary, on one line.
    pub(crate) fn description(self) -> String {
        let paragraph = self.documentation().lines().skip(2).take_while(|line| !line.is_empty());
        paragraph.collect::<Vec<_>>().join(" ")
    }
}
