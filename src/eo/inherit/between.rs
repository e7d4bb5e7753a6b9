//! Finds the loops that go from one known object to another, as `pong.back pong` does.

use petgraph::graph::EdgeIndex;
use rustc_hash::FxHashMap;

use super::closing::{Closing, MethodLoop};
use super::frames::Frames;
use super::selection::Steps;
use super::suspects::suspects;
use super::{Call, Callee, Calls, Component, Receiver, Router, Verdict};
use super::{Hierarchy, SearchOptions};
use crate::base::graph::{self, CallEnds, LoopSearch};
use crate::diagnostic::{Judgement, Notice};
use crate::eo::budget;
use crate::eo::calls::{InstanceId, Program};
use crate::eo::lower::FormationId;

/// Gives the loops to `closing`. Returns a notice if a limit cut the search.
pub fn search(
    hierarchy: &Hierarchy<'_>,
    options: SearchOptions<'_>,
    closing: &mut Closing<'_>,
    budget: &mut usize,
) -> Option<Notice> {
    let program = hierarchy.program;
    if hierarchy.calls.on_others().is_empty() {
        return None;
    }
    let suspects = suspects(hierarchy, options.reach);
    if suspects.is_empty() {
        return None;
    }
    let mut frames = Frames::new(hierarchy, &suspects);
    let loops = shortest_loops(&mut frames);
    if !loops.is_empty() {
        let mut judge = Judge::new(program, &frames);
        let verdict =
            |calls: &graph::Loop| judge.verdict(&frames, calls, &mut closing.router, budget);
        let mut verdicts: Vec<_> = loops.iter().map(verdict).collect();
        judge.add_detours(&frames, &loops, &mut verdicts);
        for (calls, verdict) in loops.into_iter().zip(verdicts) {
            if verdict != Verdict::Impossible
                && let Some((found, holder)) = describe(program, &mut frames, &calls, verdict)
                && (found.crosses_objects || options.inside_one_object)
            {
                closing.add(found, &frames.instances, holder);
            }
        }
    }
    frames.instances.cut()
}

/// The shortest loop through each call that changes `self`.
fn shortest_loops(frames: &mut Frames<'_>) -> Vec<graph::Loop> {
    let graph = &frames.graph;
    let mut steps_left = budget::LOOPS_BETWEEN_OBJECTS.for_size(graph.edge_count());
    let mut loops = Vec::new();
    for calls in LoopSearch::new(graph, |_| true).loops(|call| graph[call].changes_self) {
        let Some(left) = steps_left.checked_sub(calls.len()) else {
            frames.instances.spend(usize::MAX, graph[graph.caller(calls[0])]);
            break;
        };
        steps_left = left;
        loops.push(calls);
    }
    loops
}

/// The loop as it is reported: at the application that makes one of its objects, if there is one,
/// and else at an object that calls another. Names decide among those, so that order does not.
fn describe(
    program: &Program<'_>,
    frames: &mut Frames<'_>,
    calls: &[EdgeIndex],
    verdict: Verdict,
) -> Option<(MethodLoop, InstanceId)> {
    let code = program.code;
    let Frames { graph, instances, .. } = frames;
    let mut steps: Steps =
        calls.iter().map(|&it| (graph[it].call.caller, graph[it].call.node)).collect();
    let mut choices = Vec::new();
    for (at, &call) in calls.iter().enumerate() {
        let (frame, method) = (graph[graph.caller(call)], steps[at].0);
        let selves = instances.given(frame, code.voids(method).next()?);
        for holder in selves.into_iter().chain(instances.parent(frame)) {
            let application = instances.application(holder);
            let name = application.map(|node| program.path_at(node));
            let is_checked = program.is_checked(application.unwrap_or(code[method].node));
            let rank = (name.is_none(), name, !graph[call].changes_self, program.path(method));
            choices.extend(is_checked.then_some((rank, at, application, holder)));
        }
    }
    let (_, start, application, holder) = choices.into_iter().min()?;
    steps.rotate_left(start);
    steps.truncate(period(&steps));
    let (method, owner) = (steps[0].0, code[steps[0].0].parent);
    let found = MethodLoop {
        object: owner?,
        application,
        closing: (0, code[method].binding?),
        redefined: None,
        crosses_objects: steps.iter().any(|step| code[step.0].parent != owner),
        changes_self: true,
        steps,
        verdict,
        judgement: Judgement::unknown(
            "it goes from one object to another, and no measure follows that",
        ),
        inherited_by: Vec::new(),
    };
    Some((found, holder))
}

/// Objects that swap places go through the same calls several times before they are back.
fn period(steps: &Steps) -> usize {
    let repeats = |&length: &usize| {
        steps.len().is_multiple_of(length) && steps[length..] == steps[..steps.len() - length]
    };
    (1..steps.len()).find(repeats).unwrap_or(steps.len())
}

/// Asks the conditions about loops of frames. They know methods only, so they get each call with
/// all the methods that it lands in.
struct Judge<'a> {
    program: &'a Program<'a>,
    calls: Calls,
    /// The methods of each strongly connected component of frames, by each of its calls.
    methods: Vec<Vec<FormationId>>,
    methods_of: FxHashMap<EdgeIndex, usize>,
    components: FxHashMap<usize, (Component, Routes)>,
}

type Routes = FxHashMap<(FormationId, FormationId), EdgeIndex>;

fn ends(frames: &Frames<'_>, call: EdgeIndex) -> (FormationId, FormationId) {
    let callee = frames.graph[frames.graph.callee(call)];
    (frames.graph[call].call.caller, frames.instances.object(callee))
}

impl<'a> Judge<'a> {
    fn new(program: &'a Program<'a>, frames: &Frames<'_>) -> Self {
        let (mut methods, mut methods_of, mut made) =
            (Vec::new(), FxHashMap::default(), Vec::new());
        for component in graph::components(&frames.graph, |_| true) {
            methods_of.extend(component.iter().map(|&call| (call, methods.len())));
            let mut callers: Vec<_> = component.iter().map(|&call| ends(frames, call).0).collect();
            callers.sort_unstable();
            callers.dedup();
            methods.push(callers);
            made.extend(component.iter().map(|&it| (ends(frames, it), frames.graph[it].call.node)));
        }
        made.sort_unstable_by_key(|&((caller, callee), node)| (caller, node, callee));
        made.dedup();
        let fixed = |((caller, callee), node)| Call { caller, node, callee: Callee::Fixed(callee) };
        let calls = Calls::of_sorted(program, made.into_iter().map(fixed).collect());
        Self { program, calls, methods, methods_of, components: FxHashMap::default() }
    }

    fn verdict(
        &mut self,
        frames: &Frames<'_>,
        calls: &[EdgeIndex],
        router: &mut Router<'_>,
        budget: &mut usize,
    ) -> Verdict {
        let at = self.methods_of[&calls[0]];
        let (component, routes) = self.components.entry(at).or_insert_with(|| {
            let receiver = Receiver { program: self.program, calls: &self.calls, table: None };
            let component = Component::new(receiver, &self.methods[at], router, budget);
            let routes = component.graph.edge_indices().rev().map(|it| (component.ends(it), it));
            let routes = routes.collect();
            (component, routes)
        });
        let route = |&call: &EdgeIndex| routes.get(&ends(frames, call)).copied();
        let taken: Option<Vec<_>> = calls.iter().map(route).collect();
        taken.map_or(Verdict::Impossible, |taken| component.judge(&taken))
    }

    /// Makes a loop certain if nothing can leave another way through its calls that change `self`.
    fn add_detours(&self, frames: &Frames<'_>, loops: &[graph::Loop], verdicts: &mut [Verdict]) {
        let graph = &frames.graph;
        let is_unavoidable = |call| {
            let (component, routes) = self.components.get(self.methods_of.get(&call)?)?;
            routes.get(&ends(frames, call)).filter(|&&route| !component.graph[route].is_avoidable)
        };
        let mut search = LoopSearch::new(graph, |call| is_unavoidable(call).is_some());
        for (calls, verdict) in loops.iter().zip(verdicts).filter(|it| !it.1.is_certain()) {
            let mut changes = calls.iter().filter(|&&call| graph[call].changes_self);
            let first = changes.next().filter(|&&call| is_unavoidable(call).is_some());
            if let Some(detour) = first.and_then(|&call| search.shortest_through(call))
                && changes.all(|call| detour.contains(call))
            {
                *verdict = Verdict::Detour(
                    detour.iter().map(|&it| (graph[it].call.caller, graph[it].call.node)).collect(),
                );
            }
        }
    }
}
