//! Picks the loops to report from methods that all lead to each other in one object.

use petgraph::graph::EdgeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Hierarchy, Scope, Table};
use crate::cap::Quota;
use crate::eo::flow::{Callee, Cells, Knot, Verdict};
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};
use crate::finding::Notice;
use crate::graph::{Loop, LoopSearch};

/// Past `--max-chains`, how many steps of loops are looked at in one knot.
const MAX_CANDIDATE_STEPS: usize = 50_000;

/// How many heirs are listed in all, besides two for each object.
const BASE_HEIRS: usize = 1_000_000;

/// The attribute by which the visited object defines each of its methods.
type OwnMethods = FxHashMap<ObjectId, AttributeId>;

pub struct MethodLoop {
    /// The object that closes it.
    pub object: ObjectId,
    /// Each method, with the call that leads to the next.
    pub steps: Vec<(ObjectId, NodeId)>,
    /// The first step that the object itself defines, and the attribute by which it does.
    pub closing: (usize, AttributeId),
    /// The inherited attribute that the closing one takes the place of.
    pub redefined: Option<AttributeId>,
    pub crosses_objects: bool,
    pub verdict: Verdict,
    pub inherited_by: Vec<ObjectId>,
}

pub struct Closing<'a> {
    hierarchy: &'a Hierarchy<'a>,
    scope: Scope<'a>,
    cells: Cells<'a>,
    loops: Vec<MethodLoop>,
    /// The methods of each loop found, starting with the least.
    known: FxHashSet<Vec<ObjectId>>,
    quota: Quota,
    notices: Vec<Notice>,
    /// How many more heirs may be listed.
    heir_budget: usize,
}

impl<'a> Closing<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>, scope: Scope<'a>) -> Self {
        Self {
            hierarchy,
            scope,
            cells: Cells::new(hierarchy.program),
            loops: Vec::new(),
            known: FxHashSet::default(),
            quota: Quota::new(scope.max_chains),
            notices: Vec::new(),
            heir_budget: BASE_HEIRS + 2 * hierarchy.program.tree.objects.len(),
        }
    }

    pub fn finish(mut self) -> (Vec<MethodLoop>, Vec<Notice>) {
        self.notices.sort();
        self.notices.dedup();
        (self.loops, self.notices)
    }

    /// `methods` are strongly connected under `table`.
    pub fn examine(&mut self, table: &Table<'_>, methods: &[ObjectId], budget: &mut usize) {
        let own = self.own_methods(table, methods);
        if own.is_empty() {
            return;
        }
        let mut knot =
            Knot::new(table, methods, self.scope.reach.map(|reach| (reach, &self.cells)), budget);
        let first_new = self.loops.len();
        let mut may_not_end = Vec::new();
        let mut has_alarm = false;
        for (calls, is_endless) in self.candidates(table.object(), &knot, &own) {
            let verdict = knot.judge(&calls);
            let crosses_objects = calls.iter().any(|&call| self.crosses(&knot, call));
            let steps: Vec<_> = calls.iter().map(|&call| knot.step(call)).collect();
            if verdict.may_not_end() {
                has_alarm |= crosses_objects;
            } else if is_endless && crosses_objects {
                may_not_end.push((steps.clone(), knot.conditions(&calls)));
            }
            if verdict != Verdict::Impossible {
                self.add(table, &own, steps, verdict);
            }
        }
        // Loops that each end alone can still hand over to each other forever.
        if !has_alarm {
            for (steps, conditions) in may_not_end {
                self.raise(table, &own, first_new, steps, Verdict::Conditional(conditions));
            }
        }
    }

    /// Empty if the visited object defines none of `methods`.
    fn own_methods(&self, table: &Table<'_>, methods: &[ObjectId]) -> OwnMethods {
        let tree = &self.hierarchy.program.tree;
        let mut own = FxHashMap::default();
        for &method in methods {
            let late =
                self.hierarchy.calls.of(method).iter().filter_map(|call| match call.callee {
                    Callee::Late(name) => table.definitions(name).next(),
                    _ => None,
                });
            for attribute in tree[method].binding.into_iter().chain(late) {
                if tree[attribute].owner == table.object() {
                    own.extend(
                        self.hierarchy.calling_method(attribute).map(|method| (method, attribute)),
                    );
                }
            }
        }
        if methods.iter().any(|method| own.contains_key(method)) {
            own
        } else {
            FxHashMap::default()
        }
    }

    fn crosses(&self, knot: &Knot, call: EdgeIndex) -> bool {
        let owner = |method: ObjectId| self.hierarchy.program.tree[method].parent;
        let (caller, callee) = knot.ends(call);
        owner(caller) != owner(callee)
    }

    /// The shortest loop through each call, and whether all its calls can be made without end.
    /// Those come first, so that a cut drops the harmless ones.
    fn candidates(&mut self, object: ObjectId, knot: &Knot, own: &OwnMethods) -> Vec<(Loop, bool)> {
        let endless = knot.graph.edge_indices().filter(|&call| knot.is_endless(call));
        let endless_pairs: FxHashSet<_> = endless.map(|call| knot.ends(call)).collect();
        let kinds = [(true, true), (true, false), (false, true), (false, false)];
        let mut found = Vec::new();
        let (mut count, mut steps) = (0, 0);
        for (crossing, endless) in
            kinds.into_iter().filter(|kind| kind.0 || self.scope.inside_one_object)
        {
            let wanted = |call| {
                self.crosses(knot, call) == crossing
                    && endless_pairs.contains(&knot.ends(call)) == endless
            };
            if !knot.graph.edge_indices().any(wanted) {
                continue;
            }
            for calls in
                LoopSearch::new(&knot.graph, |call| !endless || knot.is_endless(call)).loops(wanted)
            {
                (count, steps) = (count + 1, steps + calls.len());
                if count > self.scope.max_chains && steps > MAX_CANDIDATE_STEPS {
                    self.notices
                        .push(self.hierarchy.program.family(object).notice(self.scope.max_chains));
                    return found;
                }
                let is_own = calls.iter().any(|&call| own.contains_key(&knot.step(call).0));
                if is_own && crossing == calls.iter().any(|&call| self.crosses(knot, call)) {
                    found.push((calls, endless));
                }
            }
        }
        found
    }

    /// Reports a loop as `verdict`, whether or not it was already reported as ending.
    fn raise(
        &mut self,
        table: &Table<'_>,
        own: &OwnMethods,
        first_new: usize,
        steps: Vec<(ObjectId, NodeId)>,
        verdict: Verdict,
    ) {
        let key = identity(&steps);
        match self.loops[first_new..].iter_mut().find(|found| identity(&found.steps) == key) {
            Some(found) => found.verdict = verdict,
            None => self.add(table, own, steps, verdict),
        }
    }

    fn add(
        &mut self,
        table: &Table<'_>,
        own: &OwnMethods,
        mut steps: Vec<(ObjectId, NodeId)>,
        verdict: Verdict,
    ) {
        let (object, program) = (table.object(), self.hierarchy.program);
        let key = identity(&steps);
        if !program.is_checked(program.tree[object].node) || self.known.contains(&key) {
            return;
        }
        let owner = |step: &(ObjectId, NodeId)| program.tree[step.0].parent;
        let crosses_objects = steps.iter().any(|step| owner(step) != owner(&steps[0]));
        if !self.quota.admits(program.location(program.tree[object].node), steps.len()) {
            return self.notices.push(program.family(object).notice(self.scope.max_chains));
        }
        self.known.insert(key);
        let start = chain_start(table, &steps);
        steps.rotate_left(start);
        let own_step =
            |(at, (method, _)): (usize, &(ObjectId, NodeId))| Some((at, *own.get(method)?));
        let Some(closing) = steps.iter().enumerate().find_map(own_step) else { return };
        let mut definitions = table.definitions(program.tree[closing.1].name);
        let redefined = definitions.find(|&other| program.tree[other].owner != object);
        let inherited_by = self.heirs_with(object, &steps);
        self.loops.push(MethodLoop {
            object,
            steps,
            closing,
            redefined,
            crosses_objects,
            verdict,
            inherited_by,
        });
    }

    /// The heirs of `object` that redefine no name by which the loop goes on.
    fn heirs_with(&mut self, object: ObjectId, steps: &[(ObjectId, NodeId)]) -> Vec<ObjectId> {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let tree = &program.tree;
        let late_name =
            |&(method, node): &(ObjectId, NodeId)| match calls.at(method, node).first()?.callee {
                Callee::Late(name) => Some(name),
                _ => None,
            };
        let names: FxHashSet<Name> = steps.iter().filter_map(late_name).collect();
        let keeps_it = |heir: ObjectId| {
            !tree[heir].attributes().any(|attribute| names.contains(&tree[attribute].name))
        };
        self.hierarchy.heirs(object, &mut self.heir_budget, keeps_it).unwrap_or_else(|| {
            self.cut(object, "has too many heirs to list with its loops");
            Vec::new()
        })
    }

    fn cut(&mut self, object: ObjectId, what: &str) {
        let program = self.hierarchy.program;
        let message = format!("\"{}\" {what}", program.path(object));
        self.notices
            .push(Notice { location: program.location(program.tree[object].node), message });
    }
}

/// One spelling of a loop, wherever it was entered.
fn identity(steps: &[(ObjectId, NodeId)]) -> Vec<ObjectId> {
    let mut methods: Vec<_> = steps.iter().map(|&(method, _)| method).collect();
    let least = (0..methods.len()).min_by_key(|&at| methods[at]).unwrap_or(0);
    methods.rotate_left(least);
    methods
}

/// The step by which the loop enters the innermost decoratee that takes part.
fn chain_start(table: &Table<'_>, steps: &[(ObjectId, NodeId)]) -> usize {
    let owner = |at: usize| table.hierarchy.program.tree[steps[at % steps.len()].0].parent;
    let rank = |&at: &usize| {
        let depth = owner(at).and_then(|object| table.depth(object));
        let stays_inside = owner(at) == owner(at + steps.len() - 1);
        (owner(at) == Some(table.object()), depth.unwrap_or(usize::MAX), stays_inside, steps[at].0)
    };
    (0..steps.len()).min_by_key(rank).unwrap_or(0)
}
