//! Building blocks that know no language and no rule.

pub mod graph;
pub mod id;
pub mod json;
pub mod limits;
pub mod printable;
pub mod spelling;
pub mod workers;
