//! Plans a depth-first traversal from decoratees to heirs. It visits an object once for each of its
//! chains of decoratees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Hierarchy;
use crate::eo::calls::InstanceId;
use crate::eo::lower::FormationId;

/// The most chains of decoratees that one object is analyzed under.
pub const MAX_CHAINS: u8 = 64;

#[derive(Clone, Copy)]
pub enum Move {
    Enter(InstanceId),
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
pub fn plan(hierarchy: &Hierarchy<'_>) -> (Vec<Move>, Option<FormationId>) {
    let relevant = &hierarchy.decorations.relevant;
    let mut planner = Planner {
        visits: relevant.iter().map(|&object| (object, Visits::default())).collect(),
        seen: FxHashSet::default(),
        moves: Vec::with_capacity(2 * relevant.len()),
        cut_at: None,
    };
    for &root in
        relevant.iter().filter(|&&object| hierarchy.decorations.decoratees(object).next().is_none())
    {
        planner.descend(hierarchy, root);
    }
    // What is left decorates itself through applications or branches alone.
    for &object in relevant {
        if planner.visits[&object].count == 0 {
            planner.descend(hierarchy, object);
        }
    }
    (planner.moves, planner.cut_at)
}

struct Planner {
    visits: FxHashMap<InstanceId, Visits>,
    seen: FxHashSet<(InstanceId, InheritedTableKey)>,
    moves: Vec<Move>,
    cut_at: Option<FormationId>,
}

#[derive(Default)]
struct Visits {
    count: u8,
    is_on_path: bool,
}

enum Pending {
    Enter(InstanceId, InheritedTableKey),
    Leave(InstanceId),
}

impl Planner {
    fn descend(&mut self, hierarchy: &Hierarchy<'_>, root: InstanceId) {
        let program = hierarchy.program;
        let mut pending = vec![Pending::Enter(
            root,
            InheritedTableKey { last_change: usize::MAX, is_open: false },
        )];
        while let Some(next) = pending.pop() {
            let (Pending::Enter(instance, _) | Pending::Leave(instance)) = next;
            let Some(visits) = self.visits.get_mut(&instance) else { continue };
            let Pending::Enter(_, mut inherited) = next else {
                visits.is_on_path = false;
                self.moves.push(Move::Leave);
                continue;
            };
            let object = hierarchy.object(instance);
            let has_choice = hierarchy.decorations.decoratees(instance).nth(1).is_some();
            if visits.is_on_path || has_choice && !self.seen.insert((instance, inherited)) {
                continue;
            }
            if visits.count == MAX_CHAINS {
                self.cut_at.get_or_insert(object);
                continue;
            }
            *visits = Visits { count: visits.count + 1, is_on_path: true };
            if program.code[object].attributes().any(|attribute| hierarchy.takes_part(attribute)) {
                inherited.last_change = self.moves.len();
            }
            inherited.is_open |= program.is_open(object);
            self.moves.push(Move::Enter(instance));
            pending.push(Pending::Leave(instance));
            pending.extend(
                hierarchy
                    .decorations
                    .heirs(instance)
                    .rev()
                    .map(|heir| Pending::Enter(heir, inherited)),
            );
        }
    }
}
