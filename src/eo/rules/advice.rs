//! Why a run stays in a loop, and what would mend that.

use std::cmp::Ordering;

use crate::base::printable::shortened;
use crate::eo::calls::{Program, needs};
use crate::eo::eval::{Argument, EndlessLoop, Kind, Shape, Trigger};
use crate::eo::lower::{NodeId, Op};
use crate::eo::name::Name;

const SHOWN_ARGUMENTS: usize = 4;
const LONGEST_VALUE: usize = 24;

#[derive(Clone, Copy)]
pub enum Cause<'f> {
    /// The loop is a library's.
    Foreign,
    While,
    NoExit,
    /// The exit reads no argument whose values are known.
    Unseen,
    /// All that the exit reads stays as it is. This argument is to blame.
    Stuck(&'f Argument),
    /// A fraction has settled beside the value that `eq` asks for.
    Inexact(&'f Argument),
    Cycles(&'f Argument),
    /// It moves, and the exit asks for one value.
    Misses(&'f Argument),
    MovesAway(&'f Argument),
}

impl<'f> Cause<'f> {
    pub fn of(program: &Program<'_>, found: &'f EndlessLoop) -> Self {
        let read = || found.arguments.iter().filter(|it| it.is_read_by_an_exit);
        let asks_for_one_value = found.exits.iter().any(|&exit| is_equality(program, exit));
        let moving = read().find(|it| matches!(it.course.shape, Shape::Moves { .. }));
        let cycling = read().find(|it| matches!(it.course.shape, Shape::Cycles(_)));
        // An argument that the call hands on by its name is meant to stay, unless all are.
        let is_computed = |it: &&Argument| {
            it.passed.is_some_and(|passed| program.code[passed].op != Op::Attribute(it.void))
        };
        let stuck = read().find(is_computed).or_else(|| read().next());
        match (found.kind, moving, cycling.or(stuck)) {
            (Kind::Foreign, ..) => Self::Foreign,
            (Kind::While, ..) => Self::While,
            _ if found.exits.is_empty() => Self::NoExit,
            (_, Some(it), _) if asks_for_one_value => Self::Misses(it),
            (_, Some(it), _) => Self::MovesAway(it),
            (_, _, Some(it)) if asks_for_one_value && has_settled_on_a_fraction(it) => {
                Self::Inexact(it)
            }
            (_, _, Some(it)) if cycling.is_some() => Self::Cycles(it),
            (_, _, Some(it)) => Self::Stuck(it),
            (_, None, None) => Self::Unseen,
        }
    }

    /// The expression that passes the argument to blame, and what to say of it.
    pub fn culprit(self, program: &Program<'_>) -> Option<(NodeId, String)> {
        let (argument, remark) = match self {
            Self::Stuck(it) | Self::Inexact(it) => (it, "is the same again"),
            Self::Cycles(it) => (it, "comes round again"),
            Self::Misses(it) | Self::MovesAway(it) => (it, motion(it)),
            Self::Foreign | Self::While | Self::NoExit | Self::Unseen => return None,
        };
        Some((argument.passed?, format!("{} {remark}", subject(program, argument))))
    }

    pub fn advice(self, program: &Program<'_>, found: &EndlessLoop) -> String {
        let name = |argument| subject(program, argument);
        let advice = match self {
            Self::Foreign => "Check what this call passes: with it, that object never reaches its exit.".to_owned(),
            Self::While => "Make the body store a value that brings the condition closer to false.".to_owned(),
            Self::NoExit => "Add a base case, or define one of these without the others. If a name means another \
                 object than you meant, rename it or mend its `^`."
                .to_owned(),
            Self::Unseen => "Make each call bring what the condition reads closer to the exit.".to_owned(),
            Self::Stuck(it) => format!(
                "So each call takes the same branch. Make the call move {} toward the exit, or let the exit cover this value.",
                name(it)
            ),
            Self::Inexact(_) => "Rounding keeps the result from the exact value. Compare with a tolerance, and not with `eq`.".to_owned(),
            Self::Cycles(it) => format!("Let the exit cover one of these values of {}, or keep those that were seen and stop at one.", name(it)),
            Self::Misses(it) => format!(
                "The exit asks for one value, which {} has passed or steps over. Check the step, or compare with a bound such as `{}`.",
                name(it),
                if trend(it) == Some(Ordering::Less) { "lte" } else { "gte" }
            ),
            Self::MovesAway(it) => format!(
                "That brings {} no closer to the exit. Check the direction of the step, and that of the comparison.",
                name(it)
            ),
        };
        match found.trigger {
            Trigger::OrdinaryInput => {
                advice + " Or refuse such an input before the recursion starts."
            }
            Trigger::NonFiniteInput => {
                "Refuse NaN, the infinities and huge numbers before the recursion starts."
                    .to_owned()
            }
            Trigger::Always | Trigger::OnceEntered | Trigger::OwnInput => advice,
        }
    }
}

/// What repeats, or what moves away.
pub fn course(program: &Program<'_>, found: &EndlessLoop) -> String {
    let list = |values: &[String]| {
        values.iter().map(|it| shortened(it, LONGEST_VALUE)).collect::<Vec<_>>().join(", ")
    };
    let clause = |argument: &Argument| {
        let name = subject(program, argument);
        match &argument.course.shape {
            Shape::Stays { value, at_first } if at_first.is_empty() => {
                format!("{name} stays {}", shortened(value, LONGEST_VALUE))
            }
            Shape::Stays { value, at_first } => format!(
                "{name} stays {} (after {})",
                shortened(value, LONGEST_VALUE),
                list(at_first)
            ),
            Shape::Cycles(values) => format!("{name} goes round {}", list(values)),
            Shape::Moves { values, .. } => format!("{name} goes {}, …", list(values)),
        }
    };
    let mut arguments: Vec<_> = found.arguments.iter().collect();
    arguments.sort_by_key(|argument| !argument.is_read_by_an_exit);
    let clauses: Vec<_> = arguments.into_iter().take(SHOWN_ARGUMENTS).map(clause).collect();
    match (clauses.join("; "), found.kind, found.folded.last()) {
        (_, Kind::Foreign, Some(object)) => format!("The loop is in the library's `{object}`."),
        (_, Kind::While, _) => "The condition of this `while` holds on every trip.".to_owned(),
        (clauses, ..) if clauses.is_empty() && found.exits.is_empty() => {
            "Each trip looks at nothing that could end it.".to_owned()
        }
        (clauses, ..) if clauses.is_empty() => "No trip takes the branch that leaves.".to_owned(),
        (clauses, ..) if clauses.ends_with('…') => format!("From one call to the next {clauses}"),
        (clauses, ..) => format!("From one call to the next {clauses}."),
    }
}

fn subject(program: &Program<'_>, argument: &Argument) -> String {
    let length = if argument.course.is_of_length { ".length" } else { "" };
    format!("`{}{length}`", program.text(program.code[argument.void].name))
}

fn trend(argument: &Argument) -> Option<Ordering> {
    match argument.course.shape {
        Shape::Moves { trend, .. } => trend,
        Shape::Stays { .. } | Shape::Cycles(_) => None,
    }
}

fn motion(argument: &Argument) -> &'static str {
    match trend(argument) {
        Some(Ordering::Less) => "keeps falling",
        Some(_) => "keeps growing",
        None => "keeps changing",
    }
}

fn has_settled_on_a_fraction(argument: &Argument) -> bool {
    let is_long_fraction =
        |value: &String| value.len() > 12 && value.parse::<f64>().is_ok_and(|it| it.fract() != 0.0);
    match &argument.course.shape {
        Shape::Stays { value, .. } => is_long_fraction(value),
        Shape::Cycles(values) => values.iter().any(is_long_fraction),
        Shape::Moves { .. } => false,
    }
}

/// Whether `condition` is `a.eq b`, by that text or by a name.
fn is_equality(program: &Program<'_>, condition: NodeId) -> bool {
    let code = program.code;
    let value = needs::referent(program, condition).unwrap_or(condition);
    code.application(value).is_some_and(|it| program.last_name(code[it].head) == Some(Name::EQ))
}
