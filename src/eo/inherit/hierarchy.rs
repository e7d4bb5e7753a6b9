//! Who decorates whom, and a tour of every object under each of its chains of decoratees.

use rustc_hash::{FxHashMap, FxHashSet};

use super::borrowed::Borrowed;
use super::table::Table;
use crate::eo::flow::{Callee, Calls, is_method};
use crate::eo::name::Name;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, ObjectId};
use crate::finding::Notice;

/// The most chains of decoratees that one object is analyzed under.
const MAX_CHAINS: u8 = 64;

pub struct Hierarchy<'a> {
    pub program: &'a Program<'a>,
    pub calls: &'a Calls,
    /// Pairs of a decoratee and an object that decorates it, sorted.
    decorations: Vec<(ObjectId, ObjectId)>,
    called_names: FxHashSet<Name>,
    pub(super) borrowed: Borrowed,
    tour: Vec<Move>,
    /// The first object that has more than [`MAX_CHAINS`].
    cut_at: Option<ObjectId>,
}

#[derive(Clone, Copy)]
enum Move {
    Enter(ObjectId),
    Leave,
}

/// What an heir inherits. Chains that differ only in objects without methods give the same one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Legacy {
    /// The last move that changed the method table.
    since: usize,
    is_open: bool,
}

impl<'a> Hierarchy<'a> {
    pub fn new(program: &'a Program<'a>, calls: &'a Calls) -> Self {
        let called_names = calls.all().iter().filter_map(|call| match call.callee {
            Callee::Late(name) => Some(name),
            _ => None,
        });
        let mut hierarchy = Self {
            program,
            calls,
            decorations: Vec::new(),
            called_names: called_names.collect(),
            borrowed: Borrowed::default(),
            tour: Vec::new(),
            cut_at: None,
        };
        if !calls.all().is_empty() {
            for heir in program.tree.object_ids() {
                hierarchy
                    .decorations
                    .extend(program.decoratees(heir).iter().map(|&decoratee| (decoratee, heir)));
            }
            hierarchy.decorations.sort_unstable();
            hierarchy.borrowed = Borrowed::new(&hierarchy);
            hierarchy.plan_tour();
        }
        hierarchy
    }

    /// Calls `visit` for each object that has or inherits a call, with its method table.
    pub fn tour(&self, mut visit: impl FnMut(&Table<'_>)) {
        let mut table = Table::new(self);
        for step in &self.tour {
            match *step {
                Move::Enter(object) => {
                    table.enter(object);
                    visit(&table);
                }
                Move::Leave => table.leave(),
            }
        }
    }

    pub fn is_called(&self, name: Name) -> bool {
        self.called_names.contains(&name)
    }

    /// Whether the attribute is called, or makes a call.
    fn takes_part(&self, attribute: AttributeId) -> bool {
        self.is_called(self.program.tree[attribute].name)
            || self.calling_method(attribute).is_some()
    }

    /// The method that `attribute` is or names.
    pub fn method(&self, attribute: AttributeId) -> Option<ObjectId> {
        let tree = &self.program.tree;
        self.program
            .meaning(tree[attribute].value)
            .object()
            .filter(|&object| is_method(tree, object))
    }

    /// The same, if the method makes calls.
    pub fn calling_method(&self, attribute: AttributeId) -> Option<ObjectId> {
        let object = self.program.meaning(self.program.tree[attribute].value).object();
        object.filter(|&method| !self.calls.of(method).is_empty())
    }

    /// The same, if `attribute` is the method itself.
    pub fn own_calling_method(&self, attribute: AttributeId) -> Option<ObjectId> {
        self.calling_method(attribute)
            .filter(|&method| self.program.tree[method].binding == Some(attribute))
    }

    pub fn is_borrowed(&self, method: ObjectId) -> bool {
        self.borrowed.methods.contains(&method)
    }

    pub fn is_cut(&self) -> bool {
        self.cut_at.is_some()
    }

    pub fn cut(&self) -> Option<Notice> {
        let object = self.cut_at?;
        let path = self.program.path(object);
        let message = format!(
            "\"{path}\" has more than {MAX_CHAINS} possible chains of decoratees; the rest were not searched"
        );
        Some(Notice { location: self.program.location(self.program.tree[object].node), message })
    }

    fn direct_heirs(&self, object: ObjectId) -> impl DoubleEndedIterator<Item = ObjectId> {
        let rest = &self.decorations[self.decorations.partition_point(|pair| pair.0 < object)..];
        rest[..rest.partition_point(|pair| pair.0 == object)].iter().map(|pair| pair.1)
    }

    /// The heirs of `object` that `keep` accepts along with every object between. `None` if there
    /// are more than `budget`, which is reduced by the work done.
    pub fn heirs(
        &self,
        object: ObjectId,
        budget: &mut usize,
        keep: impl Fn(ObjectId) -> bool,
    ) -> Option<Vec<ObjectId>> {
        let mut seen = FxHashSet::from_iter([object]);
        let mut pending = vec![object];
        let mut heirs = Vec::new();
        while let Some(decoratee) = pending.pop() {
            for heir in self.direct_heirs(decoratee) {
                *budget = budget.checked_sub(1 + self.program.tree[heir].attributes.len() / 8)?;
                if seen.insert(heir) && keep(heir) {
                    heirs.push(heir);
                    pending.push(heir);
                }
            }
        }
        heirs.sort_unstable();
        Some(heirs)
    }

    /// The objects that make calls, their heirs, and all that those decorate.
    fn relevant_objects(&self) -> Vec<ObjectId> {
        let tree = &self.program.tree;
        let mut is_relevant = vec![false; tree.objects.len()];
        let mut is_new =
            |object: &ObjectId| !std::mem::replace(&mut is_relevant[object.index()], true);
        let owners = self.calls.all().iter().filter_map(|call| tree[call.caller].parent);
        let mut relevant: Vec<_> = owners.filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&object) = relevant.get(next) {
            relevant.extend(self.direct_heirs(object).filter(&mut is_new));
            next += 1;
        }
        next = 0;
        while let Some(&object) = relevant.get(next) {
            relevant.extend(self.program.decoratees(object).iter().copied().filter(&mut is_new));
            next += 1;
        }
        relevant.sort_unstable();
        relevant
    }

    fn plan_tour(&mut self) {
        let relevant = self.relevant_objects();
        let mut planner = Planner {
            visits: relevant.iter().map(|&object| (object, Visits::default())).collect(),
            seen: FxHashSet::default(),
            tour: Vec::with_capacity(2 * relevant.len()),
            cut_at: None,
        };
        for &root in relevant.iter().filter(|&&object| self.program.decoratees(object).is_empty()) {
            planner.descend(self, root);
        }
        // What is left decorates itself through applications or branches alone.
        for &object in &relevant {
            if planner.visits[&object].count == 0 {
                planner.descend(self, object);
            }
        }
        (self.tour, self.cut_at) = (planner.tour, planner.cut_at);
    }
}

struct Planner {
    visits: FxHashMap<ObjectId, Visits>,
    seen: FxHashSet<(ObjectId, Legacy)>,
    tour: Vec<Move>,
    cut_at: Option<ObjectId>,
}

#[derive(Default)]
struct Visits {
    count: u8,
    is_on_path: bool,
}

enum Pending {
    Enter(ObjectId, Legacy),
    Leave(ObjectId),
}

impl Planner {
    fn descend(&mut self, hierarchy: &Hierarchy<'_>, root: ObjectId) {
        let program = hierarchy.program;
        let mut pending = vec![Pending::Enter(root, Legacy { since: usize::MAX, is_open: false })];
        while let Some(next) = pending.pop() {
            let (Pending::Enter(object, _) | Pending::Leave(object)) = next;
            let Some(visits) = self.visits.get_mut(&object) else { continue };
            let Pending::Enter(_, mut legacy) = next else {
                visits.is_on_path = false;
                self.tour.push(Move::Leave);
                continue;
            };
            let has_choice = program.decoratees(object).len() > 1;
            if visits.is_on_path || has_choice && !self.seen.insert((object, legacy)) {
                continue;
            }
            if visits.count == MAX_CHAINS {
                self.cut_at.get_or_insert(object);
                continue;
            }
            *visits = Visits { count: visits.count + 1, is_on_path: true };
            if program.tree[object].attributes().any(|attribute| hierarchy.takes_part(attribute)) {
                legacy.since = self.tour.len();
            }
            legacy.is_open |= program.is_open(object);
            self.tour.push(Move::Enter(object));
            pending.push(Pending::Leave(object));
            pending.extend(
                hierarchy.direct_heirs(object).rev().map(|heir| Pending::Enter(heir, legacy)),
            );
        }
    }
}
