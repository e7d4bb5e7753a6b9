//! Why a run stopped, and its call stack with the repeated part folded.

use super::code::{Address, Code};
use super::console::InputError;
use super::machine::MAX_STACK_MIB;
use crate::base::printable::shortened;
use crate::diagnostic::spell_loop;
use crate::source::Location;

const LONGEST_QUOTE: usize = 40;

#[derive(Debug)]
pub enum Cause {
    DivisionByZero,
    /// More calls than this were under way.
    TooDeep(usize),
    OutOfStack,
    Input(InputError),
}

#[derive(Debug)]
pub struct Crash {
    pub message: String,
    pub help: Option<&'static str>,
    /// The innermost first. No function is there twice.
    pub stack: Vec<Frame>,
}

#[derive(Debug)]
pub struct Frame {
    pub function: String,
    /// What the function was evaluating.
    pub site: Location,
    /// The calls that lay between the function's first frame and this one.
    pub folded: Option<Fold>,
}

#[derive(Debug)]
pub struct Fold {
    pub calls: usize,
    /// The last loop that they made: `a/1 -> b/1 -> a/1`.
    pub chain: String,
}

impl Crash {
    /// `addresses` has the running instruction of each frame, from `main` inward.
    pub(super) fn new(cause: Cause, code: &Code, addresses: impl Iterator<Item = Address>) -> Self {
        let stack: Vec<_> = fold(code, addresses).iter().rev().map(|it| it.frame(code)).collect();
        let culprit = runaway(&stack).map(|it| format!(" in the loop {}", it.chain));
        let culprit = culprit.unwrap_or_default();
        let (message, help) = match cause {
            Cause::DivisionByZero => ("Division by zero".to_owned(), None),
            Cause::TooDeep(limit) => (
                format!("The calls go deeper than the limit of {limit}{culprit}"),
                Some("Look for a base case that is never met, or raise --max-depth."),
            ),
            Cause::OutOfStack => (
                format!("The call stack outgrows the limit of {MAX_STACK_MIB} MiB{culprit}"),
                Some("Look for a base case that is never met."),
            ),
            Cause::Input(error) => (
                format!("`read` needs a number, but {}", input_problem(error)),
                Some("Give each `read()` one whole number on standard input."),
            ),
        };
        Self { message, help, stack }
    }
}

fn input_problem(error: InputError) -> String {
    match error {
        InputError::Ended => "the input is at its end".to_owned(),
        InputError::NotANumber(word) => {
            format!("the input has \"{}\"", shortened(&word, LONGEST_QUOTE))
        }
        InputError::Unreadable(cause) => format!("the input cannot be read: {cause}"),
    }
}

/// The innermost loop, unless it is so shallow that it is rather a helper which an outer loop
/// calls in each round, and which happened to meet the limit.
fn runaway(stack: &[Frame]) -> Option<&Fold> {
    let mut folds = stack.iter().filter_map(|frame| frame.folded.as_ref());
    let longest = folds.clone().map(|fold| fold.calls).max()?;
    folds.find(|fold| fold.calls >= longest.isqrt())
}

/// A function on the folded stack.
struct Entry {
    routine: usize,
    address: Address,
    folded_calls: usize,
    last_loop: Vec<usize>,
}

/// Erases each loop as it closes, so that irregular recursion folds as well as a fixed cycle.
fn fold(code: &Code, addresses: impl Iterator<Item = Address>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut position_of = vec![None; code.routines.len()];
    for address in addresses {
        let routine = code.routine_at(address);
        let start = position_of[routine].unwrap_or(entries.len());
        let mut entry = Entry { routine, address, folded_calls: 0, last_loop: Vec::new() };
        for erased in entries.drain(start..) {
            position_of[erased.routine] = None;
            entry.folded_calls += erased.folded_calls + 1;
            entry.last_loop.push(erased.routine);
        }
        position_of[routine] = Some(start);
        entries.push(entry);
    }
    entries
}

impl Entry {
    fn frame(&self, code: &Code) -> Frame {
        let name = |&routine: &usize| code.routines[routine].name.as_str();
        let folded = (self.folded_calls > 0).then(|| Fold {
            calls: self.folded_calls,
            chain: spell_loop(self.last_loop.iter().map(|call| name(call).to_owned())),
        });
        let function = name(&self.routine).to_owned();
        Frame { function, site: code.sites[self.address as usize], folded }
    }
}
