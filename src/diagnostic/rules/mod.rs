//! The rules. Each has a file that builds its findings, and its documentation beside it.

mod documentation;
pub mod syntax_error;
pub mod unreadable_input;

use crate::diagnostic::Severity;

/// A kind of finding.
///
/// ```
/// assert_eq!(odin::Rule::MutualRecursion.name(), "mutual-recursion");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// A loop of method calls spans two or more objects.
    MutualRecursion,
    /// An object decorates itself, directly or through others.
    DecorationCycle,
    /// A decoratee is defined nowhere.
    UndefinedDecoratee,
    /// A method calls a method that its object lacks.
    UndefinedMethod,
    /// Evaluating an attribute or function always needs that same one again.
    InfiniteRecursion,
    /// A loop of calls that no other rule reports.
    Recursion,
    /// A name is undefined or repeated.
    NameError,
    /// A rule of the language's type system is broken.
    TypeError,
    /// A value may end without a `return`.
    MissingReturn,
    /// Statements stand after a `return`.
    UnreachableCode,
    /// The text does not parse.
    SyntaxError,
    /// The file is missing, binary or too large.
    UnreadableInput,
}

impl Rule {
    pub(crate) const ALL: [Self; 12] = [
        Self::MutualRecursion,
        Self::DecorationCycle,
        Self::UndefinedDecoratee,
        Self::UndefinedMethod,
        Self::InfiniteRecursion,
        Self::Recursion,
        Self::NameError,
        Self::TypeError,
        Self::MissingReturn,
        Self::UnreachableCode,
        Self::SyntaxError,
        Self::UnreadableInput,
    ];

    /// The rule's name in flags, comments and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::MutualRecursion => "mutual-recursion",
            Self::DecorationCycle => "decoration-cycle",
            Self::UndefinedDecoratee => "undefined-decoratee",
            Self::UndefinedMethod => "undefined-method",
            Self::InfiniteRecursion => "infinite-recursion",
            Self::Recursion => "recursion",
            Self::NameError => "name-error",
            Self::TypeError => "type-error",
            Self::MissingReturn => "missing-return",
            Self::UnreachableCode => "unreachable-code",
            Self::SyntaxError => "syntax-error",
            Self::UnreadableInput => "unreadable-input",
        }
    }

    /// The rule called `name`, or a sentence that suggests the right name.
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|rule| rule.name() == name).ok_or_else(|| {
            match crate::base::spelling::closest(name, Self::ALL.map(Self::name)) {
                Some(meant) => format!("There is no rule \"{name}\". Did you mean \"{meant}\"?"),
                None => format!("There is no rule \"{name}\". `odin explain` lists the rules."),
            }
        })
    }

    /// The severity of its findings, unless a finding has reason to be milder.
    pub(crate) fn severity(self) -> Severity {
        match self {
            Self::Recursion => Severity::Note,
            Self::UnreachableCode => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// Whether no flag turns it off.
    pub(crate) fn is_always_on(self) -> bool {
        self.means_bad_input()
            || matches!(self, Self::NameError | Self::TypeError | Self::MissingReturn)
    }

    /// Whether a finding of it means that part of the input was not analyzed.
    pub(crate) fn means_bad_input(self) -> bool {
        matches!(self, Self::SyntaxError | Self::UnreadableInput)
    }
}
