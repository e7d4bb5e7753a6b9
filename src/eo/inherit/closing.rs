//! Records each loop once, at the object that closes it, with the heirs that inherit it.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::known::{Known, Occurrence};
use super::selection::{Steps, select};
use super::{Callee, Component, Receiver, Router, Verdict};
use super::{Hierarchy, SearchOptions, Table};
use crate::base::graph;
use crate::diagnostic::{Family, Judgement, Notice, Quota};
use crate::eo::budget;
use crate::eo::calls::{InstanceId, Instances, Program};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

/// The attribute by which the visited object defines each of its methods.
type OwnMethods = FxHashMap<FormationId, AttributeId>;

pub struct MethodLoop {
    /// The object that closes it.
    pub object: FormationId,
    /// The application of that object, if it takes the arguments to close the loop.
    pub application: Option<NodeId>,
    pub steps: Steps,
    /// The first step that the object itself defines, and the attribute by which it does.
    pub closing: (usize, AttributeId),
    /// The inherited attribute that the closing one takes the place of.
    pub redefined: Option<AttributeId>,
    pub crosses_objects: bool,
    /// Whether a call on it goes to another object than `self`.
    pub changes_self: bool,
    pub verdict: Verdict,
    /// That of its component, which knows of no run that hangs.
    pub judgement: Judgement,
    pub inherited_by: Vec<String>,
}

impl MethodLoop {
    /// The attribute that names each step.
    pub fn attributes(&self, program: &Program<'_>) -> impl Iterator<Item = AttributeId> {
        self.steps.iter().filter_map(|&(method, _)| program.code[method].binding)
    }

    /// The name and the place of what closes it.
    pub fn family(&self, program: &Program<'_>) -> Family {
        family(program, self.object, self.application)
    }
}

fn family(program: &Program<'_>, object: FormationId, application: Option<NodeId>) -> Family {
    match application {
        Some(node) => Family { name: program.path_at(node), location: program.location(node) },
        None => program.family(object),
    }
}

pub struct Closing<'a> {
    hierarchy: &'a Hierarchy<'a>,
    options: SearchOptions<'a>,
    pub router: Router<'a>,
    loops: Vec<(MethodLoop, Occurrence)>,
    known: Known,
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
            router: Router::new(hierarchy.program, hierarchy.calls, options.reach),
            loops: Vec::new(),
            known: Known::default(),
            quota: Quota::new(options.max_chains),
            notices: Vec::new(),
            heir_budget: budget::HEIRS_LISTED.for_size(hierarchy.decorations.instances.count()),
        }
    }

    pub fn finish(self) -> (Vec<MethodLoop>, Vec<Notice>) {
        let loops = self.loops.into_iter().filter(|it| self.known.needs_its_arguments(&it.1));
        (loops.map(|(found, _)| found).collect(), self.notices)
    }

    /// `methods` are strongly connected under `table`.
    pub fn examine(&mut self, table: &Table<'_>, methods: &[FormationId], budget: &mut usize) {
        let (object, program) = (table.object(), self.hierarchy.program);
        let own = self.own_methods(table, methods);
        let is_own = |method| own.contains_key(&method);
        let application = self.hierarchy.decorations.instances.application(table.instance());
        let site = application.unwrap_or(program.code[object].node);
        if !program.is_checked(site) || !methods.iter().copied().any(is_own) {
            return;
        }
        let receiver = Receiver { program, calls: self.hierarchy.calls, table: Some(table) };
        let mut component = Component::new(receiver, methods, &mut self.router, budget);
        let selection = select(program.code, &mut component, self.options, is_own);
        let mut is_cut = selection.is_cut;
        for (steps, verdict) in selection.loops {
            let Some(occurrence) = self.known.add_of_table(&steps, table) else { continue };
            if self.quota.admits(program.location(site), steps.len()) {
                let found = self.describe(table, &component, &own, steps, verdict);
                self.loops.extend(found.map(|found| (found, occurrence)));
            } else {
                is_cut = true;
            }
        }
        if is_cut {
            self.notices.push(family(program, object, application).notice(self.options.max_chains));
        }
    }

    /// Adds a loop between objects, of which `holder` is the one that it is reported at.
    pub fn add(&mut self, found: MethodLoop, instances: &Instances<'_>, holder: InstanceId) {
        let Some(occurrence) = self.known.add(&found.steps, instances, holder) else { return };
        let family = found.family(self.hierarchy.program);
        if self.quota.admits(family.location, found.steps.len()) {
            self.loops.push((found, occurrence));
        } else {
            self.notices.push(family.notice(self.options.max_chains));
        }
    }

    /// Those of `methods`, and of the methods that they call, which the visited object defines.
    fn own_methods(&self, table: &Table<'_>, methods: &[FormationId]) -> OwnMethods {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let bindings = methods.iter().filter_map(|&method| program.code[method].binding);
        let names = methods
            .iter()
            .flat_map(|&method| calls.of(method))
            .filter_map(|call| call.callee.late_name());
        let called = names.filter_map(|name| table.definitions(name).next());
        let own = bindings
            .chain(called)
            .filter(|&attribute| program.code[attribute].owner == table.object());
        own.filter_map(|attribute| Some((self.hierarchy.calling_method(attribute)?, attribute)))
            .collect()
    }

    fn describe(
        &mut self,
        table: &Table<'_>,
        component: &Component,
        own: &OwnMethods,
        mut steps: Steps,
        verdict: Verdict,
    ) -> Option<MethodLoop> {
        let (object, program) = (table.object(), self.hierarchy.program);
        let owner = |step: &(FormationId, NodeId)| program.code[step.0].parent;
        let crosses_objects = steps.iter().any(|step| owner(step) != owner(&steps[0]));
        // Without `self` and inside one object, it is plain recursion, which other rules find.
        if !crosses_objects && !steps.iter().all(|step| program.code.is_method(step.0)) {
            return None;
        }
        let start = chain_start(table, &steps);
        steps.rotate_left(start);
        let own_step =
            |(at, (method, _)): (usize, &(FormationId, NodeId))| Some((at, *own.get(method)?));
        let closing = steps.iter().enumerate().find_map(own_step)?;
        let mut definitions = table.definitions(program.code[closing.1].name);
        let redefined = definitions.find(|&other| program.code[other].owner != object);
        let heirs = self.heirs_with(table.instance(), component, &steps, &verdict);
        let is_wrapped = |&instance: &InstanceId| self.hierarchy.is_wrapped(instance);
        // Each decorator around it mends the loop, and nothing else can call it.
        if is_wrapped(&table.instance())
            && heirs.as_ref().is_some_and(|it| it.iter().all(is_wrapped))
        {
            return None;
        }
        Some(MethodLoop {
            object,
            application: self.hierarchy.decorations.instances.application(table.instance()),
            inherited_by: self.names(table.instance(), heirs.unwrap_or_default()),
            steps,
            closing,
            redefined,
            crosses_objects,
            changes_self: false,
            judgement: component.judgement.clone(),
            verdict,
        })
    }

    /// The heirs of `closer` whose redefinitions leave the loop some way round.
    fn heirs_with(
        &mut self,
        closer: InstanceId,
        component: &Component,
        steps: &Steps,
        verdict: &Verdict,
    ) -> Option<Vec<InstanceId>> {
        let Hierarchy { program, calls, .. } = *self.hierarchy;
        let (code, instances) = (program.code, &self.hierarchy.decorations.instances);
        let names_at = |(method, node): (FormationId, NodeId)| {
            let on_self = calls
                .at(method, node)
                .iter()
                .filter(|it| !matches!(it.callee, Callee::Inherited(..)));
            on_self.filter_map(|call| call.callee.late_name())
        };
        let of_loop: FxHashSet<_> = steps.iter().copied().flat_map(names_at).collect();
        let routes = || component.graph.edge_indices().map(|route| component.step(route));
        let of_component = LazyCell::new(|| FxHashSet::from_iter(routes().flat_map(names_at)));
        let pairs = steps.iter().zip(steps.iter().cycle().skip(1)).map(|(a, b)| (a.0, b.0));
        let crossings: Vec<_> = pairs.filter(|&(a, b)| code[a].parent != code[b].parent).collect();
        let inherit = |earlier: &Vec<Name>, heir: FormationId, budget: &mut usize| {
            let own = code[heir].attributes().map(|it| code[it].name);
            let new = own.filter(|it| of_component.contains(it) && !earlier.contains(it));
            let redefined: Vec<_> = earlier.iter().copied().chain(new).collect();
            if redefined.len() == earlier.len() || !redefined.iter().any(|it| of_loop.contains(it))
            {
                return Some(redefined);
            }
            *budget = budget.checked_sub(component.graph.edge_count())?;
            let is_left = |route| {
                (component.is_endless(route) || !verdict.may_not_end())
                    && !names_at(component.step(route)).any(|it| redefined.contains(&it))
            };
            let has_them = |part: &Vec<_>| {
                crossings.iter().all(|&it| part.iter().any(|&route| component.ends(route) == it))
            };
            let keeps_it = !crossings.is_empty()
                && graph::components(&component.graph, is_left).iter().any(has_them);
            keeps_it.then_some(redefined)
        };
        self.hierarchy.heirs_while(closer, &mut self.heir_budget, Vec::new(), inherit).or_else(
            || {
                let message = format!("\"{}\" has too many heirs to list", instances.name(closer));
                self.notices.push(program.notice(instances.object(closer), message));
                None
            },
        )
    }

    fn names(&self, closer: InstanceId, heirs: Vec<InstanceId>) -> Vec<String> {
        let instances = &self.hierarchy.decorations.instances;
        // Nested applications have one name, which is also that of the object whose `@` they are.
        let mut seen = FxHashSet::from_iter([instances.name(closer)]);
        let name = |heir| {
            let name = instances.name(heir);
            let is_written = !instances.is_copy(heir) && !instances.is_copy(closer);
            (seen.insert(name.clone()) || is_written).then_some(name)
        };
        heirs.into_iter().filter_map(name).collect()
    }
}

/// The step by which the loop enters the innermost decoratee that takes part.
fn chain_start(table: &Table<'_>, steps: &[(FormationId, NodeId)]) -> usize {
    let owner = |at: usize| table.hierarchy.program.code[steps[at % steps.len()].0].parent;
    let rank = |&at: &usize| {
        let depth = owner(at).and_then(|object| table.depth(object));
        let stays_inside = owner(at) == owner(at + steps.len() - 1);
        (owner(at) == Some(table.object()), depth.unwrap_or(usize::MAX), stays_inside, steps[at].0)
    };
    (0..steps.len()).min_by_key(rank).unwrap_or(0)
}
