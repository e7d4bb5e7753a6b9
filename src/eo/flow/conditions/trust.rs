//! How far the interpreter's picture of a loop can be trusted, judged by what it saw there.

/// What the interpreter may rely on. Each level is for code that defeats the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trust {
    Everything,
    /// Local recursion runs the same text with other arguments and other contents of cells.
    Parameters,
    /// A parameter may change between two readings.
    Constants,
}

/// What a run saw besides routes.
#[derive(Clone, Copy, Default)]
pub struct Sightings {
    pub gave_up: bool,
    pub recurses_locally: bool,
    pub writes: bool,
    /// A write to something that is not known to be one cell.
    pub writes_blindly: bool,
    /// An argument, which is evaluated anew at each use, is a cell or reads one.
    pub passes_a_cell: bool,
    pub reads_a_length: bool,
    /// A parameter gets a message that may change its length.
    pub may_resize: bool,
}

impl Sightings {
    pub fn or(self, other: Self) -> Self {
        Self {
            gave_up: self.gave_up || other.gave_up,
            recurses_locally: self.recurses_locally || other.recurses_locally,
            writes: self.writes || other.writes,
            writes_blindly: self.writes_blindly || other.writes_blindly,
            passes_a_cell: self.passes_a_cell || other.passes_a_cell,
            reads_a_length: self.reads_a_length || other.reads_a_length,
            may_resize: self.may_resize || other.may_resize,
        }
    }

    pub fn deserved_trust(self) -> Trust {
        if self.writes_blindly
            || self.writes && self.passes_a_cell
            || self.reads_a_length && self.may_resize
        {
            Trust::Constants
        } else if self.recurses_locally {
            Trust::Parameters
        } else {
            Trust::Everything
        }
    }
}
