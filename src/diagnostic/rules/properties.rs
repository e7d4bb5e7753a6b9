//! What a line in the list of rules says about its rule.

use super::{GROUPS, Rule};
use crate::base::spelling::closest;
use crate::diagnostic::Severity;
use crate::source::Language;

pub(super) struct Properties {
    pub name: &'static str,
    pub severity: Severity,
    pub enabled: Enabled,
    /// Markdown: a one-line summary, a paragraph of description, and the sections `Example` and
    /// `Fix`. Each of those holds one program, which a test runs.
    pub page: &'static str,
}

/// When a rule runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enabled {
    /// No flag or comment turns it off.
    Always,
    /// By default.
    On,
    /// On EO only when it is selected, and on any other language by default.
    OffForEo,
    /// Only when it is selected.
    Off,
}

/// Defines [`Rule`] from lines of: variant, name, [`Severity`], [`Enabled`], page below `src/`.
macro_rules! rules {
    ($($variant:ident $name:literal $severity:ident $enabled:ident $page:literal)*) => {
        /// A kind of finding.
        ///
        /// ```
        /// assert_eq!(odin::Rule::MutualRecursion.name(), "mutual-recursion");
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = include_str!(concat!("../../", $page))] $variant,)*
        }

        impl Rule {
            pub(crate) const ALL: [Self; [$($name),*].len()] = [$(Self::$variant),*];

            fn properties(self) -> &'static Properties {
                match self {
                    $(Self::$variant => &Properties {
                        name: $name,
                        severity: Severity::$severity,
                        enabled: Enabled::$enabled,
                        page: include_str!(concat!("../../", $page)),
                    },)*
                }
            }
        }
    };
}
pub(super) use rules;

impl Rule {
    /// The rule's name in flags, comments and reports.
    pub fn name(self) -> &'static str {
        self.properties().name
    }

    /// The name of each rule and then of each group, with the rules that it stands for.
    pub(crate) fn names() -> impl Iterator<Item = (&'static str, &'static [Self])> {
        let all: &'static [Self] = &Self::ALL;
        let rules = all.iter().map(|rule| (rule.name(), std::slice::from_ref(rule)));
        rules.chain(Self::groups())
    }

    pub(crate) fn groups() -> impl Iterator<Item = (&'static str, &'static [Self])> {
        GROUPS.iter().copied()
    }

    /// The rule or the group of rules called `name`, or a sentence that suggests the right name.
    pub(crate) fn named(name: &str) -> Result<&'static [Self], String> {
        let found = Self::names().find(|&(known, _)| known == name).map(|(_, rules)| rules);
        found.ok_or_else(|| match closest(name, Self::names().map(|(known, _)| known)) {
            Some(meant) => format!("There is no rule \"{name}\". Did you mean \"{meant}\"?"),
            None => format!("There is no rule \"{name}\". `odin explain` lists the rules."),
        })
    }

    /// The severity that its findings start with. The rule may lower it for one of them.
    pub(crate) fn severity(self) -> Severity {
        self.properties().severity
    }

    pub(crate) fn is_always_on(self) -> bool {
        self.properties().enabled == Enabled::Always
    }

    pub(crate) fn is_on_by_default(self, language: Language) -> bool {
        match self.properties().enabled {
            Enabled::Always | Enabled::On => true,
            Enabled::OffForEo => language != Language::Eo,
            Enabled::Off => false,
        }
    }

    /// Whether a finding of it means that part of the input was not analyzed.
    pub(crate) fn means_bad_input(self) -> bool {
        matches!(self, Self::SyntaxError | Self::UnreadableInput)
    }

    /// Its page without a title: the text behind `odin explain`, SARIF help and `docs/rules.md`.
    pub(crate) fn documentation(self) -> &'static str {
        self.properties().page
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
