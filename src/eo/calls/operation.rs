//! The applications whose meaning the runtime fixes, unless the program gives the name another.

use super::meaning::{Meaning, Resolved, Source};
use crate::eo::lower::{ApplicationId, Code, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Signature};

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
    pub fn of(code: &'t Code, application: ApplicationId, head: Resolved) -> Self {
        let arguments = code.arguments(application);
        match (head.meaning, code.dispatch(code[application].head)) {
            (Meaning::Runtime(Name::SEQ), _) => Self::Seq(steps(code, arguments)),
            (Meaning::Runtime(Name::IF), _)
                if let Some(it) = Self::branch(code, application, None) =>
            {
                it
            }
            _ if is_defined_by_the_program(head) => Self::Other,
            (_, Some((receiver, Name::IF)))
                if let Some(it) = Self::branch(code, application, Some(receiver)) =>
            {
                it
            }
            (_, Some((receiver, name))) => Self::Builtin { receiver, name, arguments },
            (_, None) => Self::Other,
        }
    }

    /// `None` unless the arguments fill an `if` exactly.
    fn branch(code: &Code, application: ApplicationId, condition: Option<NodeId>) -> Option<Self> {
        let mut parts = [condition, None, None];
        let slots = &mut parts[usize::from(condition.is_some())..];
        let fill = |slot: u32, argument| *slots[slot as usize].get_or_insert(argument) == argument;
        let signature = Signature::If { takes_condition: condition.is_none() };
        semantics::bind(code, signature, code.labelled_arguments(application), fill).ok()?;
        Some(Self::If { condition: parts[0]?, then: parts[1]?, otherwise: parts[2]? })
    }
}

pub fn is_defined_by_the_program(dispatch: Resolved) -> bool {
    matches!(dispatch.source, Source::Attribute(_))
        || matches!(dispatch.meaning, Meaning::Object(_) | Meaning::Copy(_) | Meaning::Choice(_))
}

/// Old releases give `seq` its steps one by one, and new ones as a tuple.
fn steps<'t>(code: &'t Code, arguments: &'t [NodeId]) -> &'t [NodeId] {
    if let &[only] = arguments
        && let Some(tuple) = code.application(code.in_place(only))
        && code[code[tuple].head].op == Op::Runtime(Name::TUPLE)
    {
        return code.arguments(tuple);
    }
    arguments
}
