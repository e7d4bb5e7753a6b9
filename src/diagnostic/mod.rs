//! What the front ends are asked for and what they hand back: options, rules, findings, notices,
//! and the program's structure for drawing.

mod analysis;
mod finding;
pub mod fingerprint;
mod missing;
mod options;
mod outline;
mod quota;
pub mod rules;
pub mod structure;
mod verdict;
mod walk;

pub use analysis::Analysis;
pub use finding::Witness;
pub use finding::{Finding, LoopKind, Notice, Severity, Step, spell_loop};
pub use missing::Missing;
pub use options::Options;
pub use outline::{Definition, Outline};
pub use quota::{Family, Quota};
pub use rules::Rule;
pub use verdict::{Judgement, Recursion, Verdict};
pub use walk::{RecursiveFunction, WalkFilter};
