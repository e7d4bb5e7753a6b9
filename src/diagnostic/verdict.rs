//! What is known of each recursion: it hangs, it ends, or Odin cannot tell.

use crate::source::Location;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Proved to end on every ordinary input, provided that what it is given and what it calls do.
    Ends,
    Unknown,
    /// Proved endless, on the program's own input or on an ordinary one.
    Hangs,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ends => "ends",
            Self::Unknown => "unknown",
            Self::Hangs => "hangs",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub verdict: Verdict,
    /// It has no capital and no full stop, so that it can follow a colon.
    pub reason: String,
}

impl Judgement {
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::Unknown, reason: reason.into() }
    }

    pub fn sentence(&self) -> String {
        let opening = match self.verdict {
            Verdict::Ends => "This recursion ends",
            Verdict::Unknown => "Odin cannot tell whether this recursion ends",
            Verdict::Hangs => "This recursion hangs",
        };
        format!("{opening}: {}.", self.reason)
    }
}

/// One loop of an EO program, whether or not a rule reports it.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// Where its finding stands.
    pub location: Location,
    /// The definition of each step.
    pub steps: Vec<Location>,
    pub judgement: Judgement,
}
