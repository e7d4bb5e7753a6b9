//! The object in which a component's methods run, as the [`Interpreter`] sees it.

use std::cell::OnceCell;

use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::interpreter::Interpreter;
use super::route::Route;
use super::trust::{Sightings, Trust};
use super::{Cells, Receiver};
use crate::eo::flow::{Callee, Reach, is_method};
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};

/// With more heirs than this, any attribute is taken as redefined by one.
const MAX_HEIRS: usize = 1_000;

/// How many of the interpreter's steps cost as much as following one call.
const STEPS_PER_CALL: usize = 8;

type Methods = FxHashMap<ObjectId, NodeIndex>;

pub struct Surroundings<'a> {
    pub receiver: &'a dyn Receiver,
    pub reach: &'a Reach<'a>,
    pub cells: &'a Cells<'a>,
    component: &'a Methods,
    /// The names that the object's heirs define. `None` if they are too many to tell.
    redefined: OnceCell<Option<FxHashSet<Name>>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(
        receiver: &'a dyn Receiver,
        reach: &'a Reach<'a>,
        cells: &'a Cells<'a>,
        component: &'a Methods,
    ) -> Self {
        Self { receiver, reach, cells, component, redefined: OnceCell::new() }
    }

    /// The routes of each method, found with as much trust as they all deserve.
    pub fn routes(&self, methods: &[ObjectId], budget: &mut usize) -> Vec<Vec<Route>> {
        let mut trust = Trust::Everything;
        loop {
            let mut all = Vec::with_capacity(methods.len());
            let mut sightings = Sightings::default();
            for &method in methods {
                let (routes, seen, steps) = Interpreter::run(self, method, trust);
                *budget = budget.saturating_sub(steps / STEPS_PER_CALL);
                sightings = sightings.or(seen);
                all.push(if seen.gave_up {
                    blind_routes(self.receiver, self.component, method)
                } else {
                    routes
                });
            }
            let deserved = sightings.deserved_trust();
            if deserved <= trust {
                return all;
            }
            trust = deserved;
        }
    }

    pub fn is_in_component(&self, method: ObjectId) -> bool {
        self.component.contains_key(&method)
    }

    /// What `self.name` is in the object and in all its heirs.
    pub fn member(&self, name: Name) -> Option<AttributeId> {
        self.receiver.attribute(name).filter(|_| !self.is_redefined(name))
    }

    /// Whether the call lands in the same method in all the object's heirs.
    pub fn is_final(&self, callee: Callee) -> bool {
        !matches!(callee, Callee::Late(name) | Callee::Parent(_, name) if self.is_redefined(name))
    }

    fn is_redefined(&self, name: Name) -> bool {
        let redefined = self.redefined.get_or_init(|| self.receiver.names_in_heirs(MAX_HEIRS));
        redefined.as_ref().is_none_or(|names| names.contains(&name))
    }

    /// Whether `object` is the object itself or one of its decoratees.
    pub fn is_part(&self, object: ObjectId) -> bool {
        self.receiver.includes(object) && !is_method(&self.receiver.program().tree, object)
    }

    /// Whether the cell outlives a call: it is in the object, a decoratee, or an object that is
    /// never copied with other arguments.
    pub fn owns(&self, cell: NodeId) -> bool {
        let tree = &self.receiver.program().tree;
        let is_shared = |object: ObjectId| tree.voids(object).next().is_none();
        let Some(holder) = tree.object_around(cell) else { return false };
        self.is_part(holder) || tree.ancestors(holder).all(is_shared)
    }
}

/// The calls of `method` within the component, as if nothing guarded them.
pub fn blind_routes(receiver: &dyn Receiver, component: &Methods, method: ObjectId) -> Vec<Route> {
    let calls = receiver.calls().of(method).iter();
    let routes =
        calls.filter_map(|call| Some(Route::blind(call.node, receiver.target(call.callee)?)));
    routes.filter(|route| component.contains_key(&route.callee)).collect()
}
