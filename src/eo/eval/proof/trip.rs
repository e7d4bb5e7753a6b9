//! One trip round a loop that never ends, as a report tells it.

use rustc_hash::FxHashMap;

use super::generalize::settled;
use super::pattern::Pattern;
use crate::eo::eval::machine::{Activation, Entrance, Goal, Machine, ObjectRef, Slot};
use crate::eo::lower::{AttributeId, NodeId};
use crate::eo::name::Name;

pub struct Trip {
    /// The calls and uses that make it, in order. A helper that only evaluates its caller's
    /// argument, as `if` does, has no part in it.
    pub sites: Vec<NodeId>,
    /// The program's own calls on the way to it, the innermost first.
    pub approach: Vec<NodeId>,
    /// The conditions that it passes.
    pub conditions: Vec<NodeId>,
    pub changes: Vec<Change>,
    /// Where it can be entered, the most telling first.
    pub entrances: Vec<Entrance>,
    /// The objects from which every trip leads to another of them.
    pub(super) recurrent_set: Pattern,
}

/// What a void attribute is on the first trips.
#[derive(Clone)]
pub struct Change {
    pub void: AttributeId,
    /// As EO literals.
    pub values: Vec<String>,
}

/// How many trips a [`Change`] shows.
const SHOWN_TRIPS: usize = 3;

const SHOWN_APPROACH: usize = 64;

impl Trip {
    /// `sampled` are the places on `stack` where some trips start.
    pub(super) fn new(
        machine: &Machine<'_>,
        stack: &[Activation],
        sampled: &[usize],
        entrances: Vec<Entrance>,
        recurrent_set: Pattern,
    ) -> Self {
        let trip = &stack[sampled[0]..=sampled[1]];
        let entrance = trip[0].entrance;
        let starts = || stack.iter().filter(|activation| activation.entrance == entrance);
        let objects: Vec<_> = starts().take(SHOWN_TRIPS).map(|start| start.object).collect();
        let earlier = stack[..=sampled[0]].iter().rev().map(|it| it.site.op);
        let own_sites = earlier.filter(|&site| machine.code.user_node(site).is_some());
        Self {
            sites: sites(machine, trip),
            approach: own_sites.take(SHOWN_APPROACH).collect(),
            conditions: trip[1..].iter().filter_map(|it| condition(machine, it)).collect(),
            changes: changes(machine, &objects),
            entrances,
            recurrent_set,
        }
    }
}

/// Goes back from the last activation to the first, each time to the one whose text made the call.
fn sites(machine: &Machine<'_>, trip: &[Activation]) -> Vec<NodeId> {
    let mut places = FxHashMap::<_, Vec<_>>::default();
    for (place, activation) in trip.iter().enumerate() {
        let is_own = match activation.entrance.goal {
            Goal::Answer(_) => true,
            Goal::Attribute(member) => machine.code[member].name != Name::DECORATEE,
            // The value of an attribute, and not an argument inside it.
            Goal::Result(op, _) => {
                let attribute =
                    machine.code.user_node(op).and_then(|it| machine.code.attribute_around(it));
                attribute.is_some_and(|it| machine.code.bare(it.value) == op)
            }
        };
        if is_own || place == 0 {
            places.entry(activation.object).or_default().push(place);
        }
    }
    let mut place = trip.len() - 1;
    let mut site = trip[place].site;
    let mut sites = Vec::new();
    while place > 0 {
        sites.push(site.op);
        let of_scope = places.get(&site.scope).map_or(&[][..], Vec::as_slice);
        let caller = of_scope[..of_scope.partition_point(|&other| other < place)].last();
        let maker = machine.heap.objects[site.scope].origin;
        if caller.is_none() && site.scope > trip[0].object && maker.scope < site.scope {
            site = maker;
        } else {
            place = caller.copied().unwrap_or(place - 1);
            site = trip[place].site;
        }
    }
    sites.reverse();
    sites
}

fn condition(machine: &Machine<'_>, activation: &Activation) -> Option<NodeId> {
    let Goal::Result(node, _) = activation.entrance.goal else { return None };
    let (receiver, name) =
        machine.code.dispatch(machine.code[machine.code.application(node)?].head)?;
    (name == Name::IF).then_some(receiver)
}

fn changes(machine: &Machine<'_>, objects: &[ObjectRef]) -> Vec<Change> {
    let formation = machine.heap.objects[objects[0]].formation;
    let change = |slot| {
        let value = |&object: &ObjectRef| {
            let Slot::Ready(value) = machine.heap.slot(object, slot) else { return None };
            let datum = settled(machine, value).filter(|datum| !datum.is_symbolic())?;
            Some(machine.heap.bytes.spell(datum))
        };
        let values = objects.iter().map(value).collect::<Option<_>>()?;
        Some(Change { void: machine.code[formation].void(slot)?, values })
    };
    (0..machine.code[formation].voids).filter_map(change).collect()
}
