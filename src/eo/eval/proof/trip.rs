//! One trip round a loop that never ends, as a report tells it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::course::{self, Course};
use super::pattern::Pattern;
use crate::eo::eval::machine::{Activation, Entrance, Goal, Machine};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

pub struct Trip {
    /// The calls and uses that make it, in order. A helper that only evaluates its caller's
    /// argument, as `if` does, has no part in it.
    pub sites: Vec<NodeId>,
    /// The program's own calls on the way to it, the innermost first.
    pub approach: Vec<NodeId>,
    /// The applications that are under way on it, among them its conditions.
    pub applications: Vec<NodeId>,
    /// The attributes that are being evaluated on it.
    pub attributes: Vec<AttributeId>,
    /// For the void attributes of the program's objects on it.
    pub courses: Vec<(AttributeId, Course)>,
    /// Where it can be entered, the most telling first.
    pub entrances: Vec<Entrance>,
    /// The objects from which every trip leads to another of them.
    pub(super) recurrent_set: Pattern,
}

/// How many calls of the loop are looked at, to tell how its arguments go.
const OBSERVED_CALLS: usize = 4096;
const OBSERVED_OBJECTS: usize = 6;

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
        let mut seen = FxHashSet::default();
        let earlier = stack[..=sampled[0]].iter().rev().map(|it| it.site.op);
        let own_sites =
            earlier.filter(|&site| machine.code.user_node(site).is_some() && seen.insert(site));
        let application = |it: &Activation| {
            if let Goal::Result(node, _) = it.entrance.goal { Some(node) } else { None }
        };
        let attribute = |it: &Activation| {
            if let Goal::Attribute(member) = it.entrance.goal { Some(member) } else { None }
        };
        let mut met = FxHashSet::default();
        let formations =
            trip.iter().filter_map(|it| machine.code.user_formation(it.entrance.formation));
        let formations = formations.filter(|&it| machine.code[it].voids > 0 && met.insert(it));
        Self {
            sites: sites(machine, trip),
            approach: own_sites.collect(),
            applications: trip[1..].iter().filter_map(application).collect(),
            attributes: trip[1..].iter().filter_map(attribute).collect(),
            courses: formations
                .take(OBSERVED_OBJECTS)
                .flat_map(|it| courses(machine, stack, it))
                .collect(),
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
                let attribute = machine
                    .code
                    .attribute_around(op)
                    .filter(|it| !machine.code.is_in_core(it.owner));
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

fn courses(
    machine: &Machine<'_>,
    stack: &[Activation],
    formation: FormationId,
) -> Vec<(AttributeId, Course)> {
    let mut seen = FxHashSet::default();
    let objects = stack.iter().filter(|it| it.entrance.formation == formation).map(|it| it.object);
    let mut calls: Vec<_> = objects.filter(|&it| seen.insert(it)).collect();
    // The middle of a long run tells nothing that its two ends do not.
    if calls.len() > OBSERVED_CALLS {
        calls.drain(OBSERVED_CALLS / 4..calls.len() - OBSERVED_CALLS * 3 / 4);
    }
    let voids = (0..).zip(machine.code.voids(formation));
    voids
        .filter_map(|(slot, void)| Some((void, course::of_argument(machine, &calls, slot)?)))
        .collect()
}
