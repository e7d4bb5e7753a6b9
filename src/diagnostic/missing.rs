//! Objects that the analysis needed and did not have.

use super::Notice;
use crate::base::printable::shortened;
use crate::source::Location;

const NAMED: usize = 8;
const LONGEST_NAME: usize = 60;

/// A use of an object that is in no file, at which the judgement of a recursion stopped.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Missing {
    pub location: Location,
    pub name: String,
    /// Whether a standard library was there, and lacks it too.
    pub had_library: bool,
}

impl Missing {
    /// One notice for a whole run, at the first of them.
    pub fn notice(mut all: Vec<Self>) -> Option<Notice> {
        all.sort_unstable();
        let location = all.first()?.location;
        let remedy = match all.iter().all(|it| it.had_library) {
            true => {
                "The standard library has no such object. If it is no typo, name its sources with `--library`."
            }
            false => "Odin found no standard library: run `odin pull`, or build the project first.",
        };
        let mut names: Vec<_> = all.iter().map(|it| shortened(&it.name, LONGEST_NAME)).collect();
        names.sort_unstable();
        names.dedup();
        let quoted: Vec<_> = names.iter().take(NAMED).map(|name| format!("`{name}`")).collect();
        let more = match names.len() - quoted.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let message =
            format!("Cannot judge every recursion without {}{more}. {remedy}", quoted.join(", "));
        Some(Notice { location, message })
    }
}
