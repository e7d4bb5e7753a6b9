//! Traces the recursive functions of a program, with the attributes from which callers come to them.
//!
//! A helper is judged with the callers in its own file. So the files that a recursion spans are
//! traced together, and apart from all others.

use std::collections::BTreeMap;

use petgraph::graph::EdgeIndex;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::invariants::Entrance;
use super::reason::Explainer;
use super::{Routine, judge};
use crate::base::graph::{self, CallEnds};
use crate::diagnostic::Judgement;
use crate::eo::calls::{FunctionGraph, Program, Reach, Source};
use crate::eo::eval::search::{Entry, Role};
use crate::eo::eval::symbolic::definitions::Definitions;
use crate::eo::eval::trace::{Landing, Route, Surroundings, Tracer};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;

/// For each function on a loop in a checked file. It is never "hangs", which takes a run.
pub type Judgements = FxHashMap<AttributeId, Judgement>;

/// Files that are traced together.
#[derive(Default)]
struct Part {
    /// The calls that lie on a loop.
    calls: Vec<EdgeIndex>,
    functions: Vec<AttributeId>,
    /// Where else callers start: the public attributes, and the tests that hold a recursion.
    starts: Vec<AttributeId>,
}

struct Functions<'a> {
    program: &'a Program<'a>,
    reach: &'a Reach<'a>,
    graph: &'a FunctionGraph,
    recursive: FxHashSet<FormationId>,
    public: FxHashSet<AttributeId>,
    /// The expressions that name each recursive helper.
    uses: FxHashMap<AttributeId, Vec<NodeId>>,
}

pub fn judge_functions(
    program: &Program<'_>,
    reach: &Reach<'_>,
    graph: &FunctionGraph,
    entries: &[Entry],
) -> Judgements {
    let components = graph::components(graph, |_| true);
    if components.is_empty() {
        return Judgements::default();
    }
    let callers = components.iter().flatten().map(|&call| graph[graph.caller(call)]);
    let mut functions = Functions {
        program,
        reach,
        graph,
        recursive: callers.filter_map(|it| program.code.formation(it)).collect(),
        public: entries
            .iter()
            .filter(|it| it.role == Role::Public)
            .map(|it| it.attribute)
            .collect(),
        uses: FxHashMap::default(),
    };
    let parts = functions.parts(components, entries);
    functions.uses = functions.uses_of_helpers(&parts);
    let tracer = || Tracer::on_doubles(program, functions.uses.values().flatten().copied());
    let traced: Vec<_> =
        parts.par_iter().map_init(tracer, |tracer, part| functions.trace(tracer, part)).collect();
    let reads_input = traced
        .iter()
        .flat_map(|it| &it.0)
        .any(|it| it.trace.as_ref().is_none_or(|it| it.outside.is_some()));
    let judge = |(part, (routines, definitions))| {
        functions.judge(part, routines, &definitions, reads_input)
    };
    parts.par_iter().zip(traced).flat_map_iter(judge).collect()
}

impl Functions<'_> {
    fn file(&self, attribute: AttributeId) -> FormationId {
        self.program.file(self.program.code[attribute].value).root
    }

    /// The test that `attribute` stands in.
    fn test_around(&self, attribute: AttributeId) -> Option<AttributeId> {
        let code = self.program.code;
        code.ancestors(code[attribute].owner)
            .filter_map(|it| code[it].binding)
            .find(|&it| code[it].is_test())
    }

    fn parts(&self, components: Vec<Vec<EdgeIndex>>, entries: &[Entry]) -> Vec<Part> {
        let (code, graph) = (self.program.code, self.graph);
        let mut joined = UnionFind::new(code.formations.len());
        for &call in components.iter().flatten() {
            joined.union(
                self.file(graph[graph.caller(call)]).index(),
                self.file(graph[graph.callee(call)]).index(),
            );
        }
        let mut parts = BTreeMap::<_, Part>::new();
        for call in components.into_iter().flatten() {
            let caller = graph[graph.caller(call)];
            let part = parts.entry(joined.find_mut(self.file(caller).index())).or_default();
            part.calls.push(call);
            if part.functions.last() != Some(&caller) {
                part.functions.push(caller);
                part.starts.extend(self.test_around(caller).filter(|it| !part.starts.contains(it)));
            }
        }
        parts.retain(|_, part| {
            part.functions.iter().any(|&it| self.program.is_checked(code[it].value))
        });
        let has_helper = |part: &Part| {
            part.functions
                .iter()
                .any(|&it| !self.public.contains(&it) && self.test_around(it).is_none())
        };
        let with_helpers: FxHashSet<_> =
            parts.iter().filter(|it| has_helper(it.1)).map(|it| *it.0).collect();
        for entry in entries.iter().filter(|it| it.role == Role::Public) {
            let key = joined.find_mut(self.file(entry.attribute).index());
            if !code.formation(entry.attribute).is_some_and(|it| self.recursive.contains(&it))
                && let Some(part) = parts.get_mut(&key).filter(|_| with_helpers.contains(&key))
            {
                part.starts.push(entry.attribute);
            }
        }
        parts.into_values().collect()
    }

    /// What a test passes to a helper outside itself does not count.
    fn uses_of_helpers(&self, parts: &[Part]) -> FxHashMap<AttributeId, Vec<NodeId>> {
        let (program, code) = (self.program, self.program.code);
        let helpers =
            parts.iter().flat_map(|it| &it.functions).filter(|it| !self.public.contains(it));
        let mut uses: FxHashMap<_, Vec<_>> = helpers.map(|&it| (it, Vec::new())).collect();
        let files: FxHashSet<_> = uses.keys().map(|&it| self.file(it)).collect();
        for node in files.into_iter().flat_map(|file| code[file].inner_nodes()) {
            if let (Op::Attribute(_) | Op::Dispatch { .. }, Source::Attribute(used)) =
                (code[node].op, program.resolved(node).source)
                && let Some(uses) = uses.get_mut(&used)
            {
                let test = code
                    .formations_around(node)
                    .filter_map(|it| code[it].binding)
                    .find(|&it| code[it].is_test());
                uses.extend((test == self.test_around(used)).then_some(node));
            }
        }
        uses
    }

    /// The part's functions come first.
    fn trace(&self, tracer: &mut Tracer<'_>, part: &Part) -> (Vec<Routine>, Definitions) {
        let code = self.program.code;
        let routine = |(at, &attribute): (usize, &AttributeId)| {
            let is_callable = at < part.functions.len();
            Routine {
                formation: code.formation(attribute).unwrap_or(code[attribute].owner),
                is_callable,
                entrance: if is_callable && !self.public.contains(&attribute) {
                    Entrance::Closed
                } else {
                    Entrance::Public
                },
                trace: tracer.trace_attribute(attribute, self),
            }
        };
        let routines = part.functions.iter().chain(&part.starts).enumerate().map(routine).collect();
        (routines, tracer.take_definitions())
    }

    fn judge(
        &self,
        part: &Part,
        mut routines: Vec<Routine>,
        definitions: &Definitions,
        reads_input: bool,
    ) -> Vec<(AttributeId, Judgement)> {
        let code = self.program.code;
        self.add_lost_calls(part, &mut routines);
        self.open_to_untraced_callers(part, &mut routines);
        let own: FxHashSet<_> = routines.iter().map(|it| it.formation).collect();
        let mut routes = routines.iter().flat_map(|it| &it.trace).flat_map(|it| &it.routes);
        let calls_the_world = reads_input && routes.any(|it| !own.contains(&it.callee));
        let mut judged = FxHashMap::default();
        for (members, judgement) in judge(self.program, &routines, definitions, calls_the_world) {
            judged.extend(
                members.into_iter().filter_map(|it| Some((code[it].binding?, judgement.clone()))),
            );
        }
        let explainer = Explainer { program: self.program, definitions };
        let is_traced = routines[..part.functions.len()].iter().all(|it| it.trace.is_some());
        let otherwise =
            if is_traced { explainer.cannot_go_round() } else { explainer.out_of_budget() };
        part.functions
            .iter()
            .map(|it| (*it, judged.remove(it).unwrap_or_else(|| otherwise.clone())))
            .collect()
    }

    /// A call that no path of the trace made may still be made, on an object that it did not know.
    fn add_lost_calls(&self, part: &Part, routines: &mut [Routine]) {
        let (code, graph) = (self.program.code, self.graph);
        let places: FxHashMap<_, _> = part.functions.iter().zip(0..).collect();
        for &call in &part.calls {
            let (caller, callee) = graph.ends(call);
            let routine: &mut Routine = &mut routines[places[&graph[caller]]];
            if let Some((trace, callee)) = routine.trace.as_mut().zip(code.formation(graph[callee]))
                && !trace
                    .routes
                    .iter()
                    .any(|it| it.callee == callee && code.bare(it.call) == code.bare(graph[call]))
            {
                trace.routes.push(Route::blind(graph[call], callee, true));
            }
        }
    }

    fn open_to_untraced_callers(&self, part: &Part, routines: &mut [Routine]) {
        let traces = || routines.iter().filter_map(|it| it.trace.as_ref());
        let evaluated: FxHashSet<_> = traces().flat_map(|it| &it.calls).copied().collect();
        let is_traced = traces().count() == routines.len();
        for (function, routine) in part.functions.iter().zip(routines) {
            let Some(uses) = self.uses.get(function) else { continue };
            let is_inside = |it: &NodeId| self.program.code[routine.formation].contains(*it);
            routine.entrance = match is_traced {
                false => Entrance::Unknown,
                true if uses.iter().all(|it| evaluated.contains(it))
                    && !uses.iter().all(is_inside) =>
                {
                    Entrance::Closed
                }
                true => Entrance::Untraced,
            };
        }
    }
}

/// A function has no `self`.
impl Surroundings for Functions<'_> {
    fn landing(&self, _: FormationId, _: NodeId) -> Option<Landing> {
        None
    }

    fn attribute(&self, _: Name) -> Option<AttributeId> {
        None
    }

    fn argument(&self, _: AttributeId) -> Option<NodeId> {
        None
    }

    fn includes(&self, _: FormationId) -> bool {
        false
    }

    fn may_take(&self, attribute: AttributeId) -> bool {
        self.reach.may_take(attribute)
    }

    fn is_recursive(&self, function: FormationId) -> bool {
        self.recursive.contains(&function)
    }
}
