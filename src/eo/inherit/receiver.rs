//! The object that a traced method gets as `self`.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Callee, Calls, Table};
use crate::eo::calls::{Program, Reach};
use crate::eo::eval::trace::{Landing, Surroundings};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

/// With more heirs than this, any attribute is taken as redefined by one.
const MAX_HEIRS: usize = 1_000;

#[derive(Clone, Copy)]
pub struct Receiver<'a> {
    pub program: &'a Program<'a>,
    pub calls: &'a Calls,
    /// `None` where it may be any object, or changes from call to call.
    pub table: Option<&'a Table<'a>>,
}

impl Receiver<'_> {
    /// The method that a call lands in.
    pub fn target(&self, callee: Callee) -> Option<FormationId> {
        self.table.map_or(callee.fixed(), |table| table.target(callee))
    }
}

/// A receiver, with the methods whose calls leave a route.
pub struct InObject<'a> {
    receiver: Receiver<'a>,
    reach: &'a Reach<'a>,
    is_traced: &'a dyn Fn(FormationId) -> bool,
    /// The names that the object's heirs define. `None` if they are too many to tell.
    redefined: OnceCell<Option<FxHashSet<Name>>>,
}

impl<'a> InObject<'a> {
    pub fn new(
        receiver: Receiver<'a>,
        reach: &'a Reach<'a>,
        is_traced: &'a dyn Fn(FormationId) -> bool,
    ) -> Self {
        Self { receiver, reach, is_traced, redefined: OnceCell::new() }
    }

    fn is_redefined(&self, name: Name) -> bool {
        let redefined =
            self.redefined.get_or_init(|| self.receiver.table?.names_in_heirs(MAX_HEIRS));
        redefined.as_ref().is_none_or(|names| names.contains(&name))
    }

    /// Whether the call lands in the same method in all the object's heirs.
    fn is_final(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Late(name) | Callee::Parent(_, name) if self.is_redefined(name))
    }
}

impl Surroundings for InObject<'_> {
    fn landing(&self, caller: FormationId, node: NodeId) -> Option<Landing> {
        let Receiver { program, calls, table } = self.receiver;
        let calls = calls.at(caller, node);
        let is_applied = program.code.application(node).is_some();
        let mut targets: Vec<_> =
            calls.iter().filter_map(|call| self.receiver.target(call.callee)).collect();
        match (calls.first()?.callee, &targets[..]) {
            (_, []) if table.is_none() => Some(Landing::Traced(targets)),
            (Callee::Parent(_, name), []) if !is_applied => Some(Landing::Attribute(name)),
            (Callee::Late(_) | Callee::Parent(..) | Callee::Direct(..), []) => None,
            (callee, &[helper]) if !(self.is_traced)(helper) && self.is_final(callee) => {
                Some(Landing::Helper(helper))
            }
            _ => {
                targets.retain(|&target| (self.is_traced)(target));
                Some(Landing::Traced(targets))
            }
        }
    }

    fn attribute(&self, name: Name) -> Option<AttributeId> {
        self.receiver.table?.attribute(name).filter(|_| !self.is_redefined(name))
    }

    fn argument(&self, void: AttributeId) -> Option<NodeId> {
        self.receiver.table?.argument(void)
    }

    fn includes(&self, object: FormationId) -> bool {
        self.receiver.table.is_some_and(|table| table.depth(object).is_some())
            && !self.receiver.program.code.is_method(object)
    }

    fn may_take(&self, attribute: AttributeId) -> bool {
        self.reach.may_take(attribute)
    }
}
