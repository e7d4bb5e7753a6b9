//! Watches a run for a failed assertion or a division by zero.
//!
//! A monitored run does not stop at what is outside the files. That is an arbitrary object, so only
//! a branch or a divisor that rests on it leaves the outcome open.

use std::ops::RangeInclusive;

use crate::eo::data::{Class, Datum};
use crate::eo::eval::machine::{
    Closure, Failure, Host, Machine, ObjectRef, Slot, Step, Stop, Task, Use, Value,
};
use crate::eo::link::native::{Arithmetic, Function, Native, OnBytes, OnIntegers};
use crate::eo::lower::{AttributeId, NodeId};
use crate::eo::name::Name;

#[derive(Default)]
pub struct Monitor {
    pub bypass: Bypass,
    /// The attributes of the program that dispatches have taken, in order.
    pub taken: Vec<AttributeId>,
    pub comparisons: Vec<Compared>,
    /// The arguments that arbitrary objects were given, and so did not evaluate.
    pub unevaluated: Vec<Closure>,
    /// The assertion or the division that stopped the run.
    pub violation: Option<Closure>,
}

/// Attributes that a dispatch passes over, to find the inherited ones.
#[derive(Clone, Default)]
pub struct Bypass {
    pub members: Vec<AttributeId>,
    /// The dispatches that do. Empty for all.
    pub within: Vec<RangeInclusive<NodeId>>,
}

/// Two operands whose order or equality may have decided the outcome.
pub struct Compared {
    pub site: NodeId,
    pub left: Datum,
    pub right: Datum,
    /// The first of them that is text.
    pub text: Option<String>,
}

impl Monitor {
    /// Forgets the last run, but for its comparisons.
    pub fn begin(&mut self, bypass: Bypass) {
        *self =
            Self { bypass, comparisons: std::mem::take(&mut self.comparisons), ..Self::default() };
    }
}

impl Host for Monitor {
    fn takes(machine: &mut Machine<'_, Self>, attribute: AttributeId) -> bool {
        let Bypass { members, within } = &machine.host.bypass;
        let is_bypassed = members.contains(&attribute)
            && (within.is_empty() || within.iter().any(|it| it.contains(&machine.site.op)));
        if !is_bypassed {
            machine.host.taken.extend(machine.code.user_attribute(attribute));
        }
        !is_bypassed
    }

    /// Notes a comparison, and fails on a division by zero that has no fallback, in any release.
    fn compute(
        machine: &mut Machine<'_, Self>,
        atom: ObjectRef,
        native: Native,
        operands: &[Datum],
    ) -> Result<(), Stop> {
        match (native, operands) {
            (Native::Assert, &[condition]) => {
                note_comparison(machine, atom, condition, Datum::TRUE);
                if machine.symbols.is_true(condition) == Ok(false)
                    && condition.as_number().is_none()
                {
                    return Err(violate(machine, atom));
                }
            }
            (
                Native::Function(
                    Function::Number(Arithmetic::Compare(_)) | Function::Bytes(OnBytes::Equal),
                ),
                &[left, right],
            ) => note_comparison(machine, atom, left, right),
            (
                Native::Function(
                    Function::Number(
                        Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::ModuloByDivision,
                    )
                    | Function::Integer(OnIntegers::Divide),
                ),
                &[_, divisor],
            ) => return check_divisor(machine, atom, divisor),
            _ => {}
        }
        Ok(())
    }

    fn stand_in(machine: &mut Machine<'_, Self>) -> Option<Value> {
        Some(Value::Data(machine.symbols.arbitrary()))
    }

    fn use_unknown(machine: &mut Machine<'_, Self>, value: Value, usage: Use) -> Option<Step> {
        value.datum().filter(|it| it.class == Class::Any && matches!(usage, Use::Applied(_)))?;
        let (site, arguments) = (machine.site, machine.arguments(machine.site));
        machine.host.unevaluated.extend(arguments.iter().map(|&op| Closure { op, ..site }));
        Self::stand_in(machine).map(|result| Ok(Task::Return(result)))
    }

    /// Nothing recovers from a violation, and a method may well return an object that has no data.
    fn stopped(machine: &mut Machine<'_, Self>, stop: Stop) -> Step {
        match stop {
            _ if machine.host.violation.is_some() => Err(stop),
            Stop::Failed(Failure::Absent(Name::DECORATEE)) => {
                Self::stand_in(machine).map(Task::Return).ok_or(stop)
            }
            _ => machine.recover(stop),
        }
    }
}

fn check_divisor(
    machine: &mut Machine<'_, Monitor>,
    atom: ObjectRef,
    divisor: Datum,
) -> Result<(), Stop> {
    note_comparison(machine, atom, divisor, Datum::number(0.0));
    let has_fallback = machine.void(atom, 1).is_some() && machine.heap.slot(atom, 1) != Slot::Empty;
    match divisor.as_number() {
        Some(0.0) if !has_fallback => Err(violate(machine, atom)),
        _ if divisor.is_symbolic() => Err(Stop::Unknown(machine.site.op)),
        _ => Ok(()),
    }
}

fn note_comparison(machine: &mut Machine<'_, Monitor>, atom: ObjectRef, left: Datum, right: Datum) {
    let Some(site) = machine.code.user_node(machine.heap.objects[atom].origin.op) else { return };
    let text = [left, right].into_iter().find(|it| it.class == Class::Text);
    let text = text.map(|it| String::from_utf8_lossy(machine.heap.bytes.get(&it)).into_owned());
    machine.host.comparisons.push(Compared { site, left, right, text });
}

fn violate(machine: &mut Machine<'_, Monitor>, atom: ObjectRef) -> Stop {
    machine.host.violation = Some(machine.heap.objects[atom].origin);
    Stop::Failed(Failure::Raised(None))
}
