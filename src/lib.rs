//! Odin finds recursion that never ends in EO programs.
//!
//! [`analyze`] takes text and returns findings. It reads no file and prints nothing.
//!
//! ```
//! use odin::{Options, Rule, Severity, Source};
//!
//! let program = "\
//! [] > shape
//!   [self] > area
//!     self.side self > @
//!   [self] > side
//!     1 > @
//! [] > square
//!   shape > @
//!   [self] > side
//!     self.area self > @
//! ";
//! let report = odin::analyze([Source::new("shapes.eo", program)], &Options::default());
//!
//! let finding = &report.findings()[0];
//! assert_eq!((finding.rule, finding.severity), (Rule::MutualRecursion, Severity::Error));
//! assert_eq!(finding.object.as_deref(), Some("square"));
//! assert_eq!((finding.place.line, finding.place.column), (8, 3));
//! assert_eq!(finding.chain[0].name, "area");
//! ```

#![warn(missing_docs)]

mod analysis;
mod api;
mod baseline;
mod cap;
pub mod cli;
mod eo;
mod export;
mod finding;
mod fingerprint;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod graph;
mod id;
mod json;
mod language;
mod limits;
mod options;
mod outline;
mod printable;
mod procedural;
mod report;
mod rules;
mod silence;
mod source;
mod spelling;
mod workers;

pub use api::{Finding, Place, Report, Source, Step, analyze};
pub use finding::Severity;
pub use options::Options;
pub use rules::Rule;
