//! What the uses of the machine do differently.
//!
//! Each method's default is what EO itself does, so [`Running`] overrides none. The other hosts are
//! those of `trace` and `trial`.

use super::{Closure, Machine, ObjectRef, Step, Stop, Use, Value};
use crate::eo::data::Datum;
use crate::eo::link::native::Native;
use crate::eo::lower::AttributeId;

pub trait Host: Sized {
    /// Evaluates an expression in the machine's place.
    #[inline]
    fn evaluate(machine: &mut Machine<'_, Self>, expression: Closure) -> Option<Step> {
        machine.java_idiom(expression)
    }

    /// Whether a dispatch takes `attribute`, rather than go on to the decoratee.
    #[inline]
    fn takes(_: &mut Machine<'_, Self>, _attribute: AttributeId) -> bool {
        true
    }

    /// The value of an attribute that is defined twice. `None` takes the first definition.
    fn duplicated(machine: &mut Machine<'_, Self>, attribute: AttributeId) -> Option<Value> {
        Some(Value::Unknown(machine.code[attribute].value))
    }

    /// Sees an object before it gets the arguments of `application`, and may stop the run.
    #[inline]
    fn apply(_: &mut Machine<'_, Self>, _: ObjectRef, _application: Closure) -> Result<(), Stop> {
        Ok(())
    }

    /// Sees an atom before it runs, and may stop the run.
    #[inline]
    fn enter_atom(_: &mut Machine<'_, Self>, _: ObjectRef) -> Result<(), Stop> {
        Ok(())
    }

    /// Sees an atom once it has its operands, and may stop the run.
    #[inline]
    fn compute(
        _: &mut Machine<'_, Self>,
        _: ObjectRef,
        _: Native,
        _: &[Datum],
    ) -> Result<(), Stop> {
        Ok(())
    }

    /// What stands in for an object outside the files, an empty cell, or a result that the machine
    /// cannot compute.
    fn stand_in(_: &mut Machine<'_, Self>) -> Option<Value> {
        None
    }

    /// Goes on after a use of `value` whose outcome the machine does not know.
    fn use_unknown(_: &mut Machine<'_, Self>, _value: Value, _: Use) -> Option<Step> {
        None
    }

    /// Goes on after a step that gave no task.
    fn stopped(machine: &mut Machine<'_, Self>, stop: Stop) -> Step {
        machine.recover(stop)
    }
}

/// Runs a program as it is, and stops at what it does not know.
pub struct Running;

impl Host for Running {}
