//! Watches a run for a failed assertion or a division by zero.
//!
//! A monitored run does not stop at what is outside the files. That is an arbitrary object, so only
//! a branch or a divisor that rests on it leaves the outcome open.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::stack::Frame;
use super::{Closure, Failure, Machine, ObjectRef, Slot, Stop, Task, Value};
use crate::eo::eval::code::{Label, MemberId, Op, OpId};
use crate::eo::eval::data::{Class, Datum};
use crate::eo::eval::native::{Arithmetic, Function, OnBytes, OnIntegers};
use crate::eo::syntax::{Kind, NodeId, Tree};

const BROKEN_ASSERTION: &str = "The assertion does not hold";

pub struct Monitor<'c> {
    tree: &'c Tree,
    pub bypass: Bypass,
    /// The attributes of the program that dispatches have taken, in order.
    pub taken: Vec<MemberId>,
    pub comparisons: Vec<Compared>,
    /// The arguments that arbitrary objects were given, and so did not evaluate.
    pub handed_out: Vec<Closure>,
    /// The assertion or the division that stopped the run.
    pub violation: Option<Closure>,
}

/// Attributes that a dispatch passes over, to find the inherited ones.
#[derive(Clone, Default)]
pub struct Bypass {
    pub members: Vec<MemberId>,
    /// The dispatches that do. Empty for all.
    pub within: Vec<RangeInclusive<NodeId>>,
}

/// Two operands whose order or equality may have decided the outcome.
pub struct Compared {
    pub site: OpId,
    pub left: Datum,
    pub right: Datum,
    /// The first of them that is text.
    pub text: Option<String>,
}

impl<'c> Monitor<'c> {
    pub fn new(tree: &'c Tree) -> Self {
        Self {
            tree,
            bypass: Bypass::default(),
            taken: Vec::new(),
            comparisons: Vec::new(),
            handed_out: Vec::new(),
            violation: None,
        }
    }

    /// Forgets the last run, but for its comparisons.
    pub fn begin(&mut self, bypass: Bypass) {
        (self.bypass, self.violation) = (bypass, None);
        self.taken.clear();
        self.handed_out.clear();
    }
}

impl Machine<'_> {
    /// The value of an expression that the machine has no code for.
    #[cold]
    pub(super) fn unknown(&mut self, op: OpId) -> Value {
        let kind =
            self.monitor.as_ref().zip(self.code.node(op)).map(|(it, node)| it.tree[node].kind);
        match kind {
            Some(Kind::Name(_) | Kind::External) => self.arbitrary(),
            _ => Value::Unknown(op),
        }
    }

    pub(super) fn arbitrary(&mut self) -> Value {
        Value::Data(self.symbols.arbitrary())
    }

    /// The result of applying `head`, if that is an arbitrary object in a monitored run.
    #[cold]
    pub(super) fn hand_out(&mut self, head: Value, application: Closure) -> Option<Value> {
        let monitor = self.monitor.as_mut()?;
        let Op::Apply { first, end, .. } = self.code.ops[application.op] else { return None };
        head.datum().filter(|datum| datum.class == Class::Any)?;
        let arguments = &self.code.arguments[first as usize..end as usize];
        monitor
            .handed_out
            .extend(arguments.iter().map(|it| Closure { op: it.value, ..application }));
        Some(self.arbitrary())
    }

    /// Notes that a dispatch has found `member`, and tells whether it may take it.
    #[inline]
    pub(super) fn may_take(&mut self, member: MemberId) -> bool {
        let Some(monitor) = &mut self.monitor else { return true };
        let Bypass { members, within } = &monitor.bypass;
        let site = self.code.node(self.site.op);
        let is_bypassed = members.contains(&member)
            && (within.is_empty()
                || site.is_some_and(|site| within.iter().any(|it| it.contains(&site))));
        if !is_bypassed && self.code.attribute(member).is_some() {
            monitor.taken.push(member);
        }
        !is_bypassed
    }

    /// Notes a comparison, and fails on a division by zero that has no fallback, in any release.
    #[cold]
    pub(super) fn observe(
        &mut self,
        atom: ObjectRef,
        function: Function,
        operands: &[Datum],
    ) -> Result<(), Stop> {
        let &[left, right] = operands else { return Ok(()) };
        match function {
            Function::Number(Arithmetic::Compare(_)) | Function::Bytes(OnBytes::Equal) => {
                self.note_comparison(atom, left, right);
                Ok(())
            }
            Function::Number(Arithmetic::Divide | Arithmetic::Modulo)
            | Function::Integer(OnIntegers::Divide) => {
                self.note_comparison(atom, right, Datum::number(0.0));
                let has_fallback = self.code.formations[self.heap.objects[atom].formation].voids
                    > 1
                    && self.heap.slot(atom, 1) != Slot::Empty;
                match right.as_number() {
                    Some(0.0) if !has_fallback => Err(self.violate(atom, "Division by zero")),
                    _ if right.is_symbolic() => Err(Stop::Unknown(self.site.op)),
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    pub(super) fn assert(&mut self, atom: ObjectRef, condition: Datum) -> Result<Datum, Stop> {
        self.note_comparison(atom, condition, Datum::TRUE);
        match self.symbols.is_true(condition) {
            Ok(true) => Ok(Datum::TRUE),
            Ok(false) if condition.as_number().is_none() => {
                Err(self.violate(atom, BROKEN_ASSERTION))
            }
            _ => Err(Stop::Unknown(self.heap.objects[atom].origin.op)),
        }
    }

    fn note_comparison(&mut self, atom: ObjectRef, left: Datum, right: Datum) {
        let site = self.heap.objects[atom].origin.op;
        if let Some(monitor) = self.monitor.as_mut().filter(|_| self.code.node(site).is_some()) {
            let text = [left, right].into_iter().find(|it| it.class == Class::Text);
            let text =
                text.map(|it| String::from_utf8_lossy(self.heap.bytes.get(&it)).into_owned());
            monitor.comparisons.push(Compared { site, left, right, text });
        }
    }

    fn violate(&mut self, atom: ObjectRef, message: &'static str) -> Stop {
        self.site = self.heap.objects[atom].origin;
        if let Some(monitor) = &mut self.monitor {
            monitor.violation = Some(self.site);
        }
        Stop::Failed(Failure::Invalid(message))
    }

    /// How a monitored run goes on after `stop`, where that differs from any other run. Nothing
    /// recovers from a violation, and a method may well return an object that has no data.
    pub(super) fn intercept(&mut self, stop: Stop) -> Option<Result<Task, Stop>> {
        if self.monitor.as_ref()?.violation.is_some() {
            return Some(Err(stop));
        }
        (stop == Stop::Failed(Failure::Absent(Label::DECORATEE)))
            .then(|| Ok(Task::Return(self.arbitrary())))
    }

    /// Makes the outermost call that re-enters a running method return an arbitrary object. Tells
    /// whether there is one.
    pub fn abandon_reentry(&mut self) -> bool {
        let Some(Monitor { tree, .. }) = self.monitor.as_deref() else { return false };
        let mut running = FxHashSet::default();
        let reenters = |frame: &Frame| {
            let Frame::Inside { object, .. } = *frame else { return false };
            let method = self.code.object(self.heap.objects[object].formation);
            method.is_some_and(|method| tree.is_method(method) && !running.insert(method))
        };
        let Some(depth) = self.run.frames.iter().position(reenters) else { return false };
        self.run.frames.truncate(depth);
        let gathered = |frame: &Frame| match *frame {
            Frame::Operand { index, .. } => usize::from(index),
            _ => 0,
        };
        self.run.operands.truncate(self.run.frames.iter().map(gathered).sum());
        self.run.task = Task::Return(self.arbitrary());
        true
    }
}
