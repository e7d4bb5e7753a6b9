//! `missing-return`: a value may end without a `return`.

use crate::diagnostic::{Finding, Rule};
use crate::source::Location;

/// A branch taken, or the end, on a path that does not return.
#[derive(Clone, Copy, Debug)]
pub enum Turn {
    ConditionHolds,
    ConditionFails,
    /// The last statement of a branch, or the `}` of a block.
    End,
}

pub fn new(
    start: Location,
    message: impl Into<String>,
    path: impl IntoIterator<Item = (Turn, Location)>,
) -> Finding {
    let finding = Finding::new(Rule::MissingReturn, start, message);
    path.into_iter().fold(finding, |finding, (turn, location)| {
        let text = match turn {
            Turn::ConditionHolds => "when this is true",
            Turn::ConditionFails => "when this is false",
            Turn::End => "the path ends here without a `return`",
        };
        finding.with_label(location, text)
    })
}
