//! Plans a depth-first traversal from decoratees to heirs. It visits an object once for each of its
//! chains of decoratees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Hierarchy;
use crate::eo::syntax::ObjectId;

/// The most chains of decoratees that one object is analyzed under.
pub const MAX_CHAINS: u8 = 64;

#[derive(Clone, Copy)]
pub enum Move {
    Enter(ObjectId),
    Leave,
}

/// Identifies the method table that an heir inherits. Chains of decoratees that differ only in
/// objects without methods have the same key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct InheritedTableKey {
    /// The index of the last move that changed the method table.
    last_change: usize,
    is_open: bool,
}

/// The moves, and the first object that has more than [`MAX_CHAINS`].
pub fn plan(hierarchy: &Hierarchy<'_>) -> (Vec<Move>, Option<ObjectId>) {
    let relevant = relevant_objects(hierarchy);
    let mut planner = Planner {
        visits: relevant.iter().map(|&object| (object, Visits::default())).collect(),
        seen: FxHashSet::default(),
        moves: Vec::with_capacity(2 * relevant.len()),
        cut_at: None,
    };
    for &root in relevant.iter().filter(|&&object| hierarchy.program.decoratees(object).is_empty())
    {
        planner.descend(hierarchy, root);
    }
    // What is left decorates itself through applications or branches alone.
    for &object in &relevant {
        if planner.visits[&object].count == 0 {
            planner.descend(hierarchy, object);
        }
    }
    (planner.moves, planner.cut_at)
}

/// The objects that make calls, their heirs, and all that those decorate.
fn relevant_objects(hierarchy: &Hierarchy<'_>) -> Vec<ObjectId> {
    let tree = &hierarchy.program.tree;
    let mut is_relevant = vec![false; tree.objects.len()];
    let mut is_new = |object: &ObjectId| !std::mem::replace(&mut is_relevant[object.index()], true);
    let owners = hierarchy.calls.all().iter().filter_map(|call| tree[call.caller].parent);
    let mut relevant: Vec<_> = owners.filter(&mut is_new).collect();
    let mut next = 0;
    while let Some(&object) = relevant.get(next) {
        relevant.extend(hierarchy.direct_heirs(object).filter(&mut is_new));
        next += 1;
    }
    next = 0;
    while let Some(&object) = relevant.get(next) {
        relevant.extend(hierarchy.program.decoratees(object).iter().copied().filter(&mut is_new));
        next += 1;
    }
    relevant.sort_unstable();
    relevant
}

struct Planner {
    visits: FxHashMap<ObjectId, Visits>,
    seen: FxHashSet<(ObjectId, InheritedTableKey)>,
    moves: Vec<Move>,
    cut_at: Option<ObjectId>,
}

#[derive(Default)]
struct Visits {
    count: u8,
    is_on_path: bool,
}

enum Pending {
    Enter(ObjectId, InheritedTableKey),
    Leave(ObjectId),
}

impl Planner {
    fn descend(&mut self, hierarchy: &Hierarchy<'_>, root: ObjectId) {
        let program = hierarchy.program;
        let mut pending = vec![Pending::Enter(
            root,
            InheritedTableKey { last_change: usize::MAX, is_open: false },
        )];
        while let Some(next) = pending.pop() {
            let (Pending::Enter(object, _) | Pending::Leave(object)) = next;
            let Some(visits) = self.visits.get_mut(&object) else { continue };
            let Pending::Enter(_, mut inherited) = next else {
                visits.is_on_path = false;
                self.moves.push(Move::Leave);
                continue;
            };
            let has_choice = program.decoratees(object).len() > 1;
            if visits.is_on_path || has_choice && !self.seen.insert((object, inherited)) {
                continue;
            }
            if visits.count == MAX_CHAINS {
                self.cut_at.get_or_insert(object);
                continue;
            }
            *visits = Visits { count: visits.count + 1, is_on_path: true };
            if program.tree[object].attributes().any(|attribute| hierarchy.takes_part(attribute)) {
                inherited.last_change = self.moves.len();
            }
            inherited.is_open |= program.is_open(object);
            self.moves.push(Move::Enter(object));
            pending.push(Pending::Leave(object));
            pending.extend(
                hierarchy.direct_heirs(object).rev().map(|heir| Pending::Enter(heir, inherited)),
            );
        }
    }
}
