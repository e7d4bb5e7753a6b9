//! Judges the recursive functions of a program.
//!
//! Most recursions end whatever guards their callers have, so each is first traced alone, with the
//! expressions that call it. Only if that fails are the callers in its files traced too.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::callers::Callers;
use super::invariants::Entrance;
use super::reason::Explainer;
use super::{Routine, judge};
use crate::base::graph::{self, CallEnds};
use crate::diagnostic::{Judgement, Verdict};
use crate::eo::calls::{FunctionGraph, Holders, Program, Reach};
use crate::eo::eval::search::{Entry, Role};
use crate::eo::eval::trace::{Route, Surroundings, Trace, Tracer, may_be_outside};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op, Sign};
use crate::eo::semantics;

/// For each function on a loop in a checked file. It is never "hangs", which takes a run.
pub type Judgements = FxHashMap<AttributeId, Judgement>;

/// Functions, with the calls by which they lie on a loop.
#[derive(Default)]
struct Recursion {
    functions: Vec<AttributeId>,
    calls: Vec<EdgeIndex>,
}

struct Functions<'a> {
    program: &'a Program<'a>,
    reach: &'a Reach<'a>,
    graph: &'a FunctionGraph,
    callers: Callers<'a>,
    recursive: FxHashSet<AttributeId>,
    public: FxHashSet<AttributeId>,
    /// Whether anything in the program may use input or memory.
    reads_input: OnceLock<bool>,
}

/// The surroundings of a trace that looks for the calls of one [`Recursion`].
struct Sought<'a> {
    functions: &'a Functions<'a>,
    leads: FxHashSet<NodeId>,
}

pub fn judge_functions(
    program: &Program<'_>,
    reach: &Reach<'_>,
    graph: &FunctionGraph,
    holders: &LazyCell<Holders, impl FnOnce() -> Holders>,
    entries: &[Entry],
    is_wanted: impl Fn(AttributeId) -> bool + Sync,
) -> Judgements {
    let by_file = recursions_by_file(program, graph);
    let has_wanted =
        |all: &&Vec<Recursion>| all.iter().flat_map(|it| &it.functions).any(|&it| is_wanted(it));
    if !by_file.iter().any(|it| has_wanted(&it)) {
        return Judgements::default();
    }
    let recursive: FxHashSet<_> =
        by_file.iter().flatten().flat_map(|it| &it.functions).copied().collect();
    let functions = Functions {
        program,
        reach,
        graph,
        callers: Callers::new(program, holders, recursive.iter().copied()),
        recursive,
        public: entries
            .iter()
            .filter(|it| it.role == Role::Public)
            .map(|it| it.attribute)
            .collect(),
        reads_input: OnceLock::new(),
    };
    let uses: Vec<_> =
        functions.recursive.iter().flat_map(|&it| functions.callers.uses(it)).collect();
    let tracer = || Tracer::on_doubles(program, uses.iter().copied());
    by_file
        .par_iter()
        .filter(has_wanted)
        .map_init(tracer, |tracer, recursions| functions.judge(tracer, recursions))
        .flatten_iter()
        .collect()
}

/// The files that one recursion spans count as one.
fn recursions_by_file(program: &Program<'_>, graph: &FunctionGraph) -> Vec<Vec<Recursion>> {
    let components = graph::components(graph, |_| true);
    let file = |function: NodeIndex| program.file(program.code[graph[function]].value).root.index();
    let mut joined =
        UnionFind::new(if components.is_empty() { 0 } else { program.code.formations.len() });
    for &call in components.iter().flatten() {
        joined.union(file(graph.caller(call)), file(graph.callee(call)));
    }
    let mut by_file = BTreeMap::<_, Vec<_>>::new();
    for calls in components {
        let mut functions: Vec<_> = calls.iter().map(|&call| graph[graph.caller(call)]).collect();
        functions.dedup();
        by_file
            .entry(joined.find_mut(file(graph.caller(calls[0]))))
            .or_default()
            .push(Recursion { functions, calls });
    }
    by_file.into_values().collect()
}

impl Functions<'_> {
    fn judge(&self, tracer: &mut Tracer<'_>, recursions: &[Recursion]) -> Judgements {
        let mut judgements = Judgements::default();
        recursions.iter().for_each(|it| judgements.extend(self.judge_alone(tracer, it)));
        let is_open =
            |it: &AttributeId| !self.public.contains(it) && judgements[it].verdict != Verdict::Ends;
        let open: Vec<_> =
            recursions.iter().flat_map(|it| &it.functions).copied().filter(is_open).collect();
        if !open.is_empty() {
            let guarded = self.judge_with_callers(tracer, recursions, open);
            judgements.extend(guarded.into_iter().filter(|it| it.1.verdict == Verdict::Ends));
        }
        judgements
    }

    fn judge_alone(&self, tracer: &mut Tracer<'_>, recursion: &Recursion) -> Judgements {
        let sought = self.sought(recursion);
        let mut routines = self.trace_functions(tracer, recursion, &sought);
        let members: FxHashSet<_> = recursion.functions.iter().copied().collect();
        let helpers =
            || recursion.functions.iter().enumerate().filter(|it| !self.public.contains(it.1));
        let sites = helpers()
            .flat_map(|(_, &it)| self.callers.calls_from_outside(it, |it| members.contains(&it)));
        routines.extend(sites.filter_map(|site| self.trace_site(tracer, site, &sought)));

        let is_entered = routines.len() > helpers().count();
        let is_traced = routines.iter().all(|it| it.trace.is_some());
        let evaluated = evaluated(&routines);
        for (at, &helper) in helpers() {
            routines[at].entrance = match is_entered && self.callers.are_among(helper, &evaluated) {
                _ if !is_traced => Entrance::Unknown,
                true => Entrance::Closed,
                false => Entrance::Untraced,
            };
        }
        self.conclude(tracer, recursion, &routines)
    }

    /// Traces a call without the conditions that lead to it. Only public objects get ordinary inputs.
    fn trace_site(
        &self,
        tracer: &mut Tracer<'_>,
        site: NodeId,
        sought: &Sought<'_>,
    ) -> Option<Routine> {
        let (program, code) = (self.program, self.program.code);
        let is_public =
            |it: FormationId| code[it].binding.is_some_and(|it| self.public.contains(&it));
        let around = code.formation_around(site)?;
        let unknown: Vec<_> = code
            .ancestors(around)
            .filter(|&it| !is_public(it))
            .flat_map(|it| code.voids(it))
            .collect();
        let reads_input = !unknown.is_empty()
            && code[program.file(site).root].inner_nodes().any(|it| may_be_outside(program, it));
        Some(Routine::start(
            around,
            Entrance::Unguarded { unknown, reads_input },
            tracer.trace_expression(site, sought),
        ))
    }

    /// Judges the `open` helpers, with all that leads to them from the public attributes of their files.
    fn judge_with_callers(
        &self,
        tracer: &mut Tracer<'_>,
        recursions: &[Recursion],
        mut open: Vec<AttributeId>,
    ) -> Judgements {
        let code = self.program.code;
        let is_traced = |it| {
            self.public.contains(&it)
                || self.recursive.contains(&it)
                || code[it].is_test()
                || self.callers.is_taken_elsewhere(it)
        };
        let (mut all, mut callers) = (Recursion::default(), BTreeMap::new());
        let mut left: FxHashMap<_, _> = recursions
            .iter()
            .flat_map(|it| it.functions.iter().map(move |&function| (function, it)))
            .collect();
        while let Some(function) = open.pop() {
            let Some(recursion) = left.get(&function).copied() else { continue };
            all.calls.extend(&recursion.calls);
            for &function in &recursion.functions {
                left.remove(&function);
                if !self.public.contains(&function) {
                    let nearest = self.callers.nearest(function, is_traced);
                    open.extend(&nearest);
                    callers.insert(all.functions.len(), nearest);
                }
                all.functions.push(function);
            }
        }
        let sought = self.sought(&all);
        let mut routines = self.trace_functions(tracer, &all, &sought);
        let failed = all.functions.iter().zip(&routines).filter(|it| it.1.trace.is_none());
        let mut untraced: FxHashSet<_> = failed.map(|it| *it.0).collect();
        for &start in BTreeSet::from_iter(
            callers.values().flatten().filter(|it| !self.recursive.contains(it)),
        ) {
            let (formation, trace) = match code.formation(start) {
                Some(formation) => (formation, tracer.trace_function(formation, &sought)),
                None => (code[start].owner, tracer.trace_expression(code[start].value, &sought)),
            };
            untraced.extend(trace.is_none().then_some(start));
            routines.push(Routine::start(formation, Entrance::Public, trace));
        }
        let evaluated = evaluated(&routines);
        for (at, callers) in callers {
            let helper = all.functions[at];
            routines[at].entrance = match callers.iter().filter(|&&it| it != helper).count() {
                _ if callers.iter().any(|it| untraced.contains(it)) => Entrance::Unknown,
                1.. if self.callers.are_among(helper, &evaluated) => Entrance::Closed,
                _ => Entrance::Untraced,
            };
        }
        self.conclude(tracer, &all, &routines)
    }

    fn sought(&self, recursion: &Recursion) -> Sought<'_> {
        let calls = recursion.calls.iter().map(|&it| self.graph[it]);
        Sought { functions: self, leads: self.callers.leading_to(calls, &recursion.functions) }
    }

    /// A call that no path made may still be made, on an object that the trace did not know.
    fn trace_functions(
        &self,
        tracer: &mut Tracer<'_>,
        recursion: &Recursion,
        sought: &Sought<'_>,
    ) -> Vec<Routine> {
        let (code, graph) = (self.program.code, self.graph);
        let formations = recursion.functions.iter().filter_map(|&it| code.formation(it));
        let mut routines: Vec<_> =
            formations.map(|it| Routine::function(it, tracer.trace_function(it, sought))).collect();
        let places: FxHashMap<_, _> = recursion.functions.iter().zip(0..).collect();
        for &call in &recursion.calls {
            let (caller, callee): (usize, usize) =
                (places[&graph[graph.caller(call)]], places[&graph[graph.callee(call)]]);
            let callee = routines[callee].formation;
            let is_it =
                |it: &Route| it.callee == callee && code.bare(it.call) == code.bare(graph[call]);
            if !routines[caller].routes().any(is_it) {
                routines[caller].lost_calls.push(Route::blind(graph[call], callee, true));
            }
        }
        routines
    }

    fn conclude(
        &self,
        tracer: &mut Tracer<'_>,
        recursion: &Recursion,
        routines: &[Routine],
    ) -> Judgements {
        let (program, definitions) = (self.program, &tracer.take_definitions());
        let own: FxHashSet<_> = routines.iter().map(|it| it.formation).collect();
        let leaves =
            |it: &Trace| it.calls_elsewhere || it.routes.iter().any(|it| !own.contains(&it.callee));
        let reads_input = || program.code.node_ids().any(|it| may_be_outside(program, it));
        let calls_the_world = routines.iter().flat_map(|it| &it.trace).any(leaves)
            && *self.reads_input.get_or_init(reads_input);

        let explainer = Explainer { program, definitions };
        let otherwise = explainer.cannot_go_round();
        let mut judged: Judgements =
            recursion.functions.iter().map(|&it| (it, otherwise.clone())).collect();
        for (members, judgement) in judge(program, routines, definitions, calls_the_world) {
            let redefined = members.iter().find_map(|&it| redefined_use(program, it));
            let judgement = redefined.map_or(judgement, |it| explainer.redefined(it));
            judged.extend(
                members
                    .into_iter()
                    .filter_map(|it| Some((program.code[it].binding?, judgement.clone()))),
            );
        }
        judged
    }
}

/// A trace takes `^` as it is written. This is a use of it that a decorator may answer instead, in a
/// release where the decorator becomes the `^` of what it inherits.
fn redefined_use(program: &Program<'_>, function: FormationId) -> Option<NodeId> {
    let code = program.code;
    let is_redefined = |&node: &NodeId| {
        let Some((receiver, name)) = code.dispatch(node) else { return false };
        let Op::Scope(written, Sign::Parent) = code[receiver].op else { return false };
        let mut owners = program.attributes_named(name).iter().map(|&it| code[it].owner);
        owners.any(|it| {
            it != written
                && semantics::is_rebound(code, it)
                && program.may_be(code[it].decoratee, |base| base == written)
        })
    };
    code[function]
        .inner_nodes()
        .take_while(|_| semantics::is_rebound(code, function))
        .find(is_redefined)
}

/// The uses of recursive functions that some path has come to.
fn evaluated(routines: &[Routine]) -> FxHashSet<NodeId> {
    routines.iter().flat_map(|it| &it.trace).flat_map(|it| &it.calls).copied().collect()
}

impl Surroundings for Sought<'_> {
    /// A namesake of a function's local, taken from some unknown object, is no caller of that function.
    fn may_take(&self, attribute: AttributeId) -> bool {
        let Functions { program, reach, .. } = self.functions;
        let owner = program.code[attribute].owner;
        let is_local = self.is_recursive(owner) && program.code[owner].decoratee.is_some();
        reach.may_take(attribute) && (!is_local || reach.is_seen_taken(attribute))
    }

    fn is_recursive(&self, function: FormationId) -> bool {
        self.functions.program.code[function]
            .binding
            .is_some_and(|it| self.functions.recursive.contains(&it))
    }

    fn is_traced_apart(&self, function: FormationId) -> bool {
        self.functions.program.code[function]
            .binding
            .is_some_and(|it| self.functions.public.contains(&it))
    }

    fn may_lead_to_a_call(&self, node: NodeId) -> bool {
        self.leads.contains(&node)
    }
}
