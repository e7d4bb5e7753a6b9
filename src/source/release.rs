//! A release of EO, and the ways in which releases differ in meaning.

use std::fmt;
use std::str::FromStr;

/// A release of EO.
///
/// ```
/// let release: odin::Release = "0.29".parse()?;
/// assert_eq!(release.to_string(), "0.29.0");
/// # Ok::<(), odin::ParseReleaseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release {
    major: u16,
    minor: u16,
    patch: u16,
}

impl Release {
    /// The newest release that Odin knows.
    pub(crate) const NEWEST: Self = Self::new(0, 62, 1);
    pub(crate) const LAST_WITH_VARARGS: Self = Self::new(0, 33, 0);

    /// `TRUE` and `FALSE`.
    pub(crate) const LAST_WITH_CAPITAL_TRUTH: Self = Self::new(0, 36, 0);

    /// `positive-infinity` and `negative-infinity`.
    pub(crate) const LAST_WITH_LONG_INFINITY: Self = Self::new(0, 61, 1);

    /// Later a program fails with `T`.
    pub(crate) const LAST_WITH_ERROR: Self = Self::new(0, 61, 3);

    pub(crate) const fn new(major: u16, minor: u16, patch: u16) -> Self {
        Self { major, minor, patch }
    }

    /// Whether the `^` of an inherited attribute is the decorator that it was taken from. From 0.36
    /// it is the object where the attribute was found.
    pub(crate) fn rebinds_parent(self) -> bool {
        self < Self::new(0, 36, 0)
    }

    /// Whether `!` gives the bytes of an object. Before 0.36 the object keeps its attributes.
    pub(crate) fn constant_is_bytes(self) -> bool {
        self >= Self::new(0, 36, 0)
    }

    /// Whether an object may take any number of arguments, as `seq` then does its steps.
    pub(crate) fn has_varargs(self) -> bool {
        self <= Self::LAST_WITH_VARARGS
    }

    /// Whether `5` is an `int`, whose division drops the fraction. From 0.39 every number is a
    /// double.
    pub(crate) fn has_integers(self) -> bool {
        self < Self::new(0, 39, 0)
    }

    /// Whether a loop is written `condition.while body`.
    pub(crate) fn has_while_on_bool(self) -> bool {
        self < Self::new(0, 36, 0)
    }

    /// Whether a text block loses the blanks at its start and its end.
    pub(crate) fn trims_text_blocks(self) -> bool {
        (Self::new(0, 29, 4)..Self::new(0, 62, 0)).contains(&self)
    }

    /// Whether a line of a text block also loses each later run of blanks that is as long as its margin.
    pub(crate) fn drops_margins_anywhere(self) -> bool {
        self < Self::new(0, 61, 1)
    }

    /// Whether the bare name of an outer attribute is compiled to a chain of `^`. It then misses that
    /// attribute in an unnamed object, whose `^` is whatever takes it.
    pub(crate) fn finds_names_through_parents(self) -> bool {
        (Self::new(0, 38, 0)..Self::new(0, 62, 0)).contains(&self)
    }

    /// Whether `x.member` always gives `x` to the package's file as its first argument. After 0.62.1
    /// the file may take it as `^`.
    pub(crate) fn passes_receiver_first(self) -> bool {
        self <= Self::new(0, 62, 1)
    }

    /// Whether the `%d` of `sscanf` takes a sign.
    pub(crate) fn scans_signs(self) -> bool {
        self >= Self::new(0, 61, 1)
    }

    /// Whether the arguments of a second application count from the first void attribute again, so
    /// that it fails where that is bound.
    pub(crate) fn binds_from_the_first_void(self) -> bool {
        (Self::new(0, 40, 0)..Self::new(0, 62, 0)).contains(&self)
    }

    /// Whether a string's `length` and `slice` count UTF-16 units, as Java does.
    pub(crate) fn counts_utf16(self) -> bool {
        self < Self::new(0, 44, 0)
    }

    /// Whether `try` catches every failure of an atom. Before, it depends on Java's exception.
    pub(crate) fn catches_any_failure(self) -> bool {
        self >= Self::new(0, 49, 3)
    }

    /// Whether the compiler turns `01-02 > name!` into no bytes at all.
    pub(crate) fn drops_constant_bytes(self) -> bool {
        (Self::new(0, 36, 0)..=Self::new(0, 47, 0)).contains(&self)
    }

    /// The attribute of a tuple that holds all but its last item.
    pub(crate) fn rest_of_tuple(self) -> &'static str {
        match (self.major, self.minor) {
            (0, ..50) => "head",
            (0, 50..57) => "prev",
            _ => "tail",
        }
    }

    /// Whether EO's linter wants each comment to be a long sentence, with a capital and a full stop.
    pub(crate) fn lints_comments(self) -> bool {
        self >= Self::new(0, 36, 0)
    }

    /// Whether a comment may stand above an object. From 0.62 only the top of a file has comments.
    pub(crate) fn allows_inner_comments(self) -> bool {
        self < Self::new(0, 62, 0)
    }
}

/// Text that does not spell a [`Release`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected an EO release such as 0.62 or 0.29.5")]
#[non_exhaustive]
pub struct ParseReleaseError;

impl FromStr for Release {
    type Err = ParseReleaseError;

    /// Reads `X.Y` or `X.Y.Z`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
        match text.split('.').map(number).collect::<Vec<_>>()[..] {
            [Some(major), Some(minor)] => Ok(Self::new(major, minor, 0)),
            [Some(major), Some(minor), Some(patch)] => Ok(Self::new(major, minor, patch)),
            _ => Err(ParseReleaseError),
        }
    }
}

impl fmt::Display for Release {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}.{}", self.major, self.minor, self.patch)
    }
}

#[cfg(test)]
mod tests {
    use super::Release;

    fn release(text: &str) -> Release {
        text.parse().unwrap()
    }

    #[test]
    fn releases_are_ordered_by_number() {
        assert!(release("0.9") < release("0.28.9") && release("0.28.9") < release("0.28.10"));
    }

    #[test]
    fn only_two_or_three_numbers_are_a_release() {
        for text in ["", "newest", "62", "0.", "0.1.2.3", "0.+5", "1.0-SNAPSHOT", "0.99999"] {
            assert!(text.parse::<Release>().is_err(), "{text}");
        }
    }

    #[test]
    fn meaning_changes_after_the_last_patch() {
        assert!(release("0.35.11").rebinds_parent() && !release("0.36").rebinds_parent());
        assert!(!release("0.35.11").constant_is_bytes() && release("0.36").constant_is_bytes());
        assert!(release("0.38.4").has_integers() && !release("0.39").has_integers());
    }
}
