//! Records each loop once, at the object that closes it, with the heirs that inherit it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::{Steps, select};
use super::{Hierarchy, SearchOptions, Table};
use crate::base::graph::rotate_to_min_by_key;
use crate::diagnostic::{Notice, Quota};
use crate::eo::flow::{Cells, Component, Verdict, is_method};
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};

/// How many heirs are listed in all, besides two for each object.
const BASE_HEIRS: usize = 1_000_000;

/// The attribute by which the visited object defines each of its methods.
type OwnMethods = FxHashMap<ObjectId, AttributeId>;

pub struct MethodLoop {
    /// The object that closes it.
    pub object: ObjectId,
    pub steps: Steps,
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
    options: SearchOptions<'a>,
    cells: Cells<'a>,
    loops: Vec<MethodLoop>,
    /// The methods of each loop found, as [`identity`] orders them.
    known: FxHashSet<Vec<ObjectId>>,
    quota: Quota,
    notices: Vec<Notice>,
    /// How many more heirs may be listed.
    heir_budget: usize,
}

impl<'a> Closing<'a> {
    pub fn new(hierarchy: &'a Hierarchy<'a>, options: SearchOptions<'a>) -> Self {
        Self {
            hierarchy,
            options,
            cells: Cells::new(hierarchy.program),
            loops: Vec::new(),
            known: FxHashSet::default(),
            quota: Quota::new(options.max_chains),
            notices: Vec::new(),
            heir_budget: BASE_HEIRS + 2 * hierarchy.program.tree.objects.len(),
        }
    }

    pub fn finish(self) -> (Vec<MethodLoop>, Vec<Notice>) {
        (self.loops, self.notices)
    }

    /// `methods` are strongly connected under `table`.
    pub fn examine(&mut self, table: &Table<'_>, methods: &[ObjectId], budget: &mut usize) {
        let (object, program) = (table.object(), self.hierarchy.program);
        let own = self.own_methods(table, methods);
        let is_own = |method| own.contains_key(&method);
        if !program.is_checked(program.tree[object].node) || !methods.iter().copied().any(is_own) {
            return;
        }
        let reasoning = self.options.reach.map(|reach| (reach, &self.cells));
        let component = Component::new(table, methods, reasoning, budget);
        let selection = select(&program.tree, component, self.options, is_own);
        let mut is_cut = selection.is_cut;
        for (steps, verdict) in selection.loops {
            if !self.known.insert(identity(&steps)) {
                continue;
            }
            if self.quota.admits(program.location(program.tree[object].node), steps.len()) {
                self.add(table, &own, steps, verdict);
            } else {
                is_cut = true;
            }
        }
        self.notices.extend(is_cut.then(|| program.family(object).notice(self.options.max_chains)));
    }

    /// Those of `methods`, and of the methods that they call, which the visited object defines.
    fn own_methods(&self, table: &Table<'_>, methods: &[ObjectId]) -> OwnMethods {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let bindings = methods.iter().filter_map(|&method| program.tree[method].binding);
        let names = methods
            .iter()
            .flat_map(|&method| calls.of(method))
            .filter_map(|call| call.callee.late_name());
        let called = names.filter_map(|name| table.definitions(name).next());
        let own = bindings
            .chain(called)
            .filter(|&attribute| program.tree[attribute].owner == table.object());
        own.filter_map(|attribute| Some((self.hierarchy.calling_method(attribute)?, attribute)))
            .collect()
    }

    fn add(&mut self, table: &Table<'_>, own: &OwnMethods, mut steps: Steps, verdict: Verdict) {
        let (object, program) = (table.object(), self.hierarchy.program);
        let owner = |step: &(ObjectId, NodeId)| program.tree[step.0].parent;
        let crosses_objects = steps.iter().any(|step| owner(step) != owner(&steps[0]));
        // Without `self` and inside one object, it is plain recursion, which other rules find.
        if !crosses_objects && !steps.iter().all(|step| is_method(&program.tree, step.0)) {
            return;
        }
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
        let made = steps.iter().flat_map(|&(method, node)| calls.at(method, node));
        let names: FxHashSet<_> = made.filter_map(|call| call.callee.late_name()).collect();
        let keeps_it =
            |heir: ObjectId| !tree[heir].attributes().any(|id| names.contains(&tree[id].name));
        self.hierarchy.heirs(object, &mut self.heir_budget, keeps_it).unwrap_or_else(|| {
            let message = format!("\"{}\" has too many heirs to list", program.path(object));
            self.notices.push(program.notice(object, message));
            Vec::new()
        })
    }
}

/// A loop's methods, in an order that is the same from whichever one it was entered.
fn identity(steps: &[(ObjectId, NodeId)]) -> Vec<ObjectId> {
    let mut methods: Vec<_> = steps.iter().map(|&(method, _)| method).collect();
    rotate_to_min_by_key(&mut methods, |&method| method);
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
