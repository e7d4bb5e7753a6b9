//! Applying arguments: which void attribute each one fills.

use crate::eo::lower::{
    ApplicationId, AttributeId, AttributeRole, Code, Definition, FormationId, Label, Mark, NodeId,
    Op,
};
use crate::eo::name::Name;

/// The void attributes of what is applied.
#[derive(Clone, Copy)]
pub enum Signature {
    Of(FormationId),
    /// The runtime's `if`, without its source. On a boolean the condition is no argument.
    If {
        takes_condition: bool,
    },
}

/// Why an argument fills no void attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// All are taken.
    Surplus,
    /// It has a label that none has, is spread, or goes into the tuple of `[rest...]`.
    Unknown,
}

/// Gives each argument its slot. `fill` binds a slot if that is still free, and tells whether it was.
#[inline]
pub fn bind(
    code: &Code,
    signature: Signature,
    arguments: impl Iterator<Item = (Label, NodeId)>,
    mut fill: impl FnMut(u32, NodeId) -> bool,
) -> Result<(), Misfit> {
    let (count, misfit) = signature.arity(code);
    let mut next = 0;
    for (label, argument) in arguments {
        let mut slots = match label {
            _ if matches!(code[argument].op, Op::Marked { mark: Mark::Spread, .. }) => {
                return Err(Misfit::Unknown);
            }
            Label::None => next..count,
            Label::Position(position) => position..count,
            Label::Name(name) => {
                let slot = signature.slot_of(code, name).ok_or(Misfit::Unknown)?;
                slot..count.min(slot + 1)
            }
        };
        let slot = slots.find(|&slot| fill(slot, argument)).ok_or(misfit)?;
        if label == Label::None {
            next = slot + 1;
        }
    }
    Ok(())
}

/// Each void attribute of `formation` that `application` fills, with its argument, up to the first
/// misfit. An earlier application has taken the slots that are not `is_free`.
pub fn bindings(
    code: &Code,
    application: ApplicationId,
    formation: FormationId,
    is_free: impl Fn(u32) -> bool,
) -> Vec<(AttributeId, NodeId)> {
    let mut bound = Vec::new();
    let mut end = 0;
    let fill = |slot, argument| {
        let is_new = |void: &AttributeId| slot >= end || bound.iter().all(|(it, _)| it != void);
        let void = code[formation].void(slot).filter(|void| is_free(slot) && is_new(void));
        end = end.max(slot + 1);
        bound.extend(void.map(|void| (void, argument)));
        void.is_some()
    };
    let _ = bind(code, Signature::Of(formation), code.labelled_arguments(application), fill);
    bound
}

impl Signature {
    /// How many slots take one argument each, and what one more argument is.
    #[inline]
    fn arity(self, code: &Code) -> (u32, Misfit) {
        let formation = match self {
            Self::Of(formation) => &code[formation],
            Self::If { takes_condition } => {
                return (2 + u32::from(takes_condition), Misfit::Surplus);
            }
        };
        match formation.void(formation.voids.saturating_sub(1)) {
            Some(last) if code[last].role == AttributeRole::Varargs => {
                (formation.voids - 1, Misfit::Unknown)
            }
            _ => (formation.voids, Misfit::Surplus),
        }
    }

    fn slot_of(self, code: &Code, name: Name) -> Option<u32> {
        match self {
            Self::Of(formation) => {
                let void = &code[code.defined(formation, name)?];
                (void.definition == Definition::Void).then_some(void.slot)
            }
            Self::If { takes_condition } => match name {
                Name::CONDITION if takes_condition => Some(0),
                Name::LEFT | Name::T => Some(u32::from(takes_condition)),
                Name::RIGHT | Name::F => Some(1 + u32::from(takes_condition)),
                _ => None,
            },
        }
    }
}
