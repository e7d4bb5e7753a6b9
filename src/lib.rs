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

mod api;
mod base;
pub mod cli;
mod diagnostic;
mod eo;
mod export;
mod filter;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod procedural;
mod pull;
mod report;
mod server;
mod source;
mod workspace;

pub use api::{Finding, Place, Report, Source, Step, analyze};
pub use diagnostic::{Options, Rule, Severity};
pub use source::{ParseReleaseError, Release};
