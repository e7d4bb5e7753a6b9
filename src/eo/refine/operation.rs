//! The applications whose meaning the runtime fixes, unless the program gives the name another.

use super::meaning::{Meaning, Resolved, Source};
use crate::eo::name::Name;
use crate::eo::syntax::{ApplicationId, Kind, NodeId, Tree};

#[derive(Clone, Copy)]
pub enum Operation<'t> {
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Seq(&'t [NodeId]),
    /// An attribute of a runtime object: `x.plus 1`, `cell.write 0`.
    Builtin {
        receiver: NodeId,
        name: Name,
        arguments: &'t [NodeId],
    },
    Other,
}

impl<'t> Operation<'t> {
    /// `head` is what the application's head resolves to.
    pub fn of(tree: &'t Tree, application: ApplicationId, head: Resolved) -> Self {
        let arguments = tree.arguments(application);
        match (head.meaning, tree[tree.bare(tree[application].head)].kind, arguments) {
            (Meaning::Runtime(Name::SEQ), ..) => Self::Seq(steps(tree, arguments)),
            (Meaning::Runtime(Name::IF), _, &[condition, first, second]) => {
                Self::branch(tree, condition, first, second)
            }
            _ if is_defined_by_the_program(head) => Self::Other,
            (_, Kind::Dispatch { receiver, name: Name::IF }, &[first, second]) => {
                Self::branch(tree, receiver, first, second)
            }
            (_, Kind::Dispatch { receiver, name }, _) => {
                Self::Builtin { receiver, name, arguments }
            }
            _ => Self::Other,
        }
    }

    fn branch(tree: &Tree, condition: NodeId, first: NodeId, second: NodeId) -> Self {
        match tree[first].kind {
            Kind::Labelled { label: Name::SECOND | Name::RIGHT | Name::F, .. } => {
                Self::If { condition, then: second, otherwise: first }
            }
            _ => Self::If { condition, then: first, otherwise: second },
        }
    }
}

pub fn is_defined_by_the_program(dispatch: Resolved) -> bool {
    matches!(dispatch.source, Source::Attribute(_))
        || matches!(dispatch.meaning, Meaning::Object(_) | Meaning::Copy(_) | Meaning::Choice(_))
}

pub fn is_arithmetic(name: Name) -> bool {
    matches!(
        name,
        Name::PLUS
            | Name::ADD
            | Name::MINUS
            | Name::SUB
            | Name::TIMES
            | Name::MUL
            | Name::DIV
            | Name::MOD
            | Name::POW
    )
}

/// Whether the runtime's attribute `name` evaluates its one operand, once.
pub fn is_comparison_or_arithmetic(name: Name) -> bool {
    is_arithmetic(name) || is_comparison(name)
}

pub fn is_comparison(name: Name) -> bool {
    let orders =
        [Name::LT, Name::LESS, Name::LTE, Name::LEQ, Name::GT, Name::GREATER, Name::GTE, Name::GEQ];
    matches!(name, Name::EQ | Name::NEQ) || orders.contains(&name)
}

/// Old releases give `seq` its steps one by one, and new ones as a tuple.
fn steps<'t>(tree: &'t Tree, arguments: &'t [NodeId]) -> &'t [NodeId] {
    if let &[only] = arguments
        && let Kind::Application(tuple) = tree[tree.bare(only)].kind
        && tree[tree[tuple].head].kind == Kind::Runtime(Name::TUPLE)
    {
        return tree.arguments(tuple);
    }
    arguments
}
