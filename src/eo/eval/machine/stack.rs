//! What the machine is doing, and what waits for the result.

use super::heap::{Closure, ObjectRef, Value};
use crate::eo::data::Datum;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;
use crate::eo::semantics::Selector;

/// What is asked of an object. One that cannot answer passes it on to its decoratee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Demand {
    Take(Selector),
    Dataize,
    /// Only to go down to the last decoratee, and see whether it is a terminated computation.
    Normalize,
}

#[derive(Clone, Copy, Debug)]
pub enum Task {
    Evaluate(Closure),
    /// The same, without asking the host about this very expression.
    Perform(Closure),
    Ask(Value, Demand),
    /// The value of an object's own attribute.
    Read(ObjectRef, AttributeId),
    /// Runs an atom.
    Compute(ObjectRef),
    Return(Value),
}

/// `clock` is that of [`Memory`](super::Memory) when the frame was pushed.
#[derive(Clone, Copy, Debug)]
pub enum Frame {
    /// Asks this of the result, on behalf of the expression at `site`.
    Ask { demand: Demand, site: Closure },
    /// Applies the result to the arguments of this application.
    Apply(Closure),
    /// Applies the result to this value.
    ApplyTo(Value),
    /// Keeps the result as the value of an attribute.
    Keep { object: ObjectRef, member: AttributeId, site: Closure, clock: u32 },
    /// An object has passed a demand on to its decoratee. It stays, so that there are no tail calls
    /// and a recursion shows on the stack.
    Inside { object: ObjectRef, demand: Demand, clock: u32 },
    /// The result is this operand of an atom.
    Operand { atom: ObjectRef, index: u8 },
    /// The result becomes plain bytes.
    AsBytes,
    /// The result goes into the cell of this atom.
    Store { atom: ObjectRef },
    /// Frees the newest block of memory.
    Free,
    /// Takes the alternative of this `recovered` or `caught` if the result is a failure.
    Recover { atom: ObjectRef, operands: u32 },
    /// The result is the message of an error.
    Fail,
}

/// What is being asked of an object while a frame is on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Answer(Demand),
    Attribute(AttributeId),
    /// Of the result of this application in it. The object itself may have returned long ago, as
    /// one does whose attribute is `1.plus next`.
    Result(NodeId, Demand),
}

/// Calls with the same entrance run the same code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entrance {
    pub formation: FormationId,
    pub goal: Goal,
}

/// A call that is under way.
#[derive(Clone, Copy, Debug)]
pub struct Activation {
    pub object: ObjectRef,
    pub entrance: Entrance,
    /// The expression that made the call.
    pub site: Closure,
    pub clock: u32,
}

/// Why a run gave no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    Failed(Failure),
    /// It needs something that the machine cannot know, at this expression.
    Unknown(NodeId),
    /// It needs an input that has not been chosen.
    Needs(u32, Use),
    /// The host wants to say what this use of the value gives. The run can go on.
    AtUse(Value, Use),
    /// The host wants to say what this expression does. The run can go on.
    AtExpression(Closure),
    OutOfSteps,
    OutOfMemory,
    /// The run has come to the depth or the step that was asked for. It can go on.
    Paused,
    /// This object is at the entrance that is watched. The run can go on.
    Entered(ObjectRef),
}

/// How an input is first used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    Asked(Demand),
    /// To so many arguments.
    Applied(u32),
}

/// An attribute that a run asked for and did not find.
pub struct Miss {
    pub name: Name,
    pub site: NodeId,
    /// The receiver and its decoratees.
    pub objects: Vec<FormationId>,
    pub is_on_data: bool,
}

/// An error of the EO program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// With the program's own message, if that could be computed.
    Raised(Option<Datum>),
    /// This `error` is on its way to a `try`, which gets its message as it is.
    Thrown(ObjectRef),
    Absent(Name),
    Invalid(&'static str),
}
