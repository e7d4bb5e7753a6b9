//! Rings of attributes in which evaluating each always needs the next.
//!
//! EO is lazy, so an expression needs only what is listed in [`Needs::of`]. When in doubt it needs
//! nothing: a ring found here never ends.

use std::cell::OnceCell;

use petgraph::Direction::Incoming;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::is_method;
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Operation, Program, Source, is_arithmetic};
use crate::eo::syntax::{ApplicationId, AttributeId, Body, Kind, NodeId};
use crate::graph::{self, CallGraph, LoopSearch};

/// Each attribute, with the use that leads to the next.
pub type Ring = Vec<(AttributeId, NodeId)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Always,
    /// One of the two branches of an `if`.
    Branch,
}

type NeedGraph = CallGraph<NodeId, Need>;

/// How much of a `seq` step is searched for a jump, before it is taken to hold one.
const JUMP_SEARCH: usize = 2_000;

pub fn endless_rings(program: &Program<'_>) -> Vec<Ring> {
    let needs = Needs { program, defined_names: OnceCell::new() };
    let starts = needs.on_cycles();
    if starts.is_empty() {
        return Vec::new();
    }
    let graph = needs.graph(starts);
    let components = endless_components(&graph);
    let is_kept: FxHashSet<_> = components.iter().flatten().copied().collect();
    let mut search = LoopSearch::new(&graph, |need| is_kept.contains(&need));
    let attributes: FxHashMap<_, _> = program
        .tree
        .attribute_ids()
        .map(|attribute| (program.tree[attribute].value, attribute))
        .collect();
    let ring = |component: &Vec<EdgeIndex>| {
        let source = |need: EdgeIndex| graph[graph.raw_edges()[need.index()].source()];
        let first = *component.iter().min_by_key(|&&need| source(need))?;
        let nodes: Vec<_> = search.shortest_through(first)?.into_iter().map(source).collect();
        steps(program, &attributes, &nodes)
    };
    components.iter().filter_map(ring).collect()
}

struct Needs<'a> {
    program: &'a Program<'a>,
    defined_names: OnceCell<FxHashSet<Name>>,
}

impl Needs<'_> {
    /// Gives what evaluating `node` needs, if no step of a `seq` jumps away.
    fn of(&self, node: NodeId, mut need: impl FnMut(NodeId, Need)) {
        let (program, tree) = (self.program, &self.program.tree);
        let needed = match tree[node].kind {
            Kind::Formation(object)
                if tree[object].body == Body::Atom || program.is_in_ring(object) =>
            {
                None
            }
            Kind::Formation(object) => tree[object].decoratee,
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => Some(value),
            Kind::Application(application) => return self.of_application(application, need),
            Kind::Dispatch { receiver, name } => match program.resolved(node).source {
                Source::Attribute(attribute) => Some(tree[attribute].value),
                // Looking for an attribute that no object has goes all the way down its receiver.
                Source::Outside => Some(receiver)
                    .filter(|_| !matches!(program.meaning(node), Meaning::Undefined(_))),
                Source::Unsure => Some(receiver).filter(|_| !self.may_be_found(name)),
            },
            _ => self.referent(node),
        };
        if let Some(needed) = needed {
            need(needed, Need::Always);
        }
    }

    fn of_application(&self, application: ApplicationId, mut need: impl FnMut(NodeId, Need)) {
        let program = self.program;
        need(program.tree[application].head, Need::Always);
        match program.operation(application) {
            Operation::If { condition, then, otherwise } => {
                let head = program.tree[application].head;
                if program.resolved(head).source == Source::Unsure && self.may_be_found(Name::IF) {
                    return;
                }
                need(condition, Need::Always);
                match program.meaning(condition) {
                    Meaning::Runtime(Name::TRUE | Name::OLD_TRUE) => need(then, Need::Always),
                    Meaning::Runtime(Name::FALSE | Name::OLD_FALSE) => {
                        need(otherwise, Need::Always)
                    }
                    _ => {
                        [then, otherwise].into_iter().for_each(|branch| need(branch, Need::Branch))
                    }
                }
            }
            Operation::Seq(steps) => steps.iter().for_each(|&step| need(step, Need::Always)),
            Operation::Builtin { receiver, name, arguments: &[operand] }
                if is_strict(name) && program.meaning(receiver) == Meaning::Number =>
            {
                need(operand, Need::Always);
            }
            _ => {}
        }
    }

    /// The expression that a name stands for.
    fn referent(&self, node: NodeId) -> Option<NodeId> {
        let tree = &self.program.tree;
        match (tree[node].kind, self.program.resolved(node).source) {
            (Kind::Scope(object), _) => Some(tree[object].node),
            (Kind::Attribute(_) | Kind::Dispatch { .. }, Source::Attribute(attribute)) => {
                Some(tree[attribute].value)
            }
            _ => None,
        }
    }

    fn may_be_found(&self, name: Name) -> bool {
        let tree = &self.program.tree;
        let defined = self
            .defined_names
            .get_or_init(|| tree.attributes.iter().map(|attribute| attribute.name).collect());
        matches!(name, Name::PARENT | Name::HOME | Name::VERTEX | Name::OWN | Name::DECORATEE)
            || defined.contains(&name)
            || self.program.world.index.is_doubtful(name)
    }

    /// A node on each cycle of needs. Most programs have none, and this is all that they pay for.
    fn on_cycles(&self) -> Vec<NodeId> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let (program, tree) = (self.program, &self.program.tree);
        // The parts of an expression start no earlier than it does, so a cycle has a name that
        // leads back in the text.
        let leads_back = |node: NodeId, target: NodeId| {
            tree[target].span.start <= tree[node].span.start
                || program.file(node).id != program.file(target).id
        };
        let mut states = vec![State::New; tree.nodes.len()];
        let mut found = Vec::new();
        let mut pending = Vec::new();
        for start in tree.node_ids() {
            pending.extend(
                self.referent(start)
                    .filter(|&target| leads_back(start, target))
                    .map(|node| (node, State::Open)),
            );
            while let Some((node, next_state)) = pending.pop() {
                match (states[node.index()], next_state) {
                    (State::Open, State::Open) => found.push(node),
                    (State::New, _) => {
                        states[node.index()] = State::Open;
                        pending.push((node, State::Done));
                        self.of(node, |needed, _| pending.push((needed, State::Open)));
                    }
                    _ => states[node.index()] = State::Done,
                }
            }
        }
        found
    }

    /// All that `starts` need.
    fn graph(&self, starts: Vec<NodeId>) -> NeedGraph {
        let mut graph = NeedGraph::new();
        let mut indices = FxHashMap::default();
        let mut index = |graph: &mut NeedGraph, node| {
            *indices.entry(node).or_insert_with(|| graph.add_node(node))
        };
        starts.into_iter().for_each(|start| _ = index(&mut graph, start));
        let mut next = 0;
        while let Some(&node) = graph.node_weight(NodeIndex::new(next)) {
            let is_seq = matches!(self.program.tree[node].kind, Kind::Application(application)
                if matches!(self.program.operation(application), Operation::Seq(_)));
            let mut earlier_step = None;
            let mut may_have_left = false;
            self.of(node, |needed, need| {
                may_have_left = may_have_left
                    || is_seq
                        && earlier_step.replace(needed).is_some_and(|step| self.may_jump(step));
                if !may_have_left {
                    let needed = index(&mut graph, needed);
                    graph.add_edge(NodeIndex::new(next), needed, need);
                }
            });
            next += 1;
        }
        graph
    }

    /// Whether evaluating `step` may fail on purpose or jump away, so that no later step runs.
    fn may_jump(&self, step: NodeId) -> bool {
        let (program, tree) = (self.program, &self.program.tree);
        let mut seen = FxHashSet::default();
        let mut pending = vec![step];
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let name = program.last_name(node);
            if seen.len() > JUMP_SEARCH
                || matches!(name, Some(Name::ERROR | Name::BOTTOM | Name::FORWARD | Name::BACKWARD))
            {
                return true;
            }
            pending.extend(self.referent(node));
            match tree[node].kind {
                Kind::Formation(object) => pending.extend(tree[object].decoratee),
                Kind::Dispatch { receiver: inner, .. }
                | Kind::Labelled { value: inner, .. }
                | Kind::Marked { value: inner, .. } => {
                    pending.push(inner);
                }
                Kind::Application(application) => {
                    // What a caller handed in may be a jump too.
                    let is_handed_in =
                        |node: NodeId| matches!(program.meaning(node), Meaning::Void(_));
                    if matches!(program.operation(application), Operation::If { then, otherwise, .. } if is_handed_in(then) || is_handed_in(otherwise))
                        || is_handed_in(tree[application].head)
                    {
                        return true;
                    }
                    pending.push(tree[application].head);
                    pending.extend(tree.arguments(application));
                }
                _ => {}
            }
        }
        false
    }
}

fn is_strict(name: Name) -> bool {
    is_arithmetic(name)
        || matches!(
            name,
            Name::LT
                | Name::LESS
                | Name::LTE
                | Name::LEQ
                | Name::GT
                | Name::GREATER
                | Name::GTE
                | Name::GEQ
        )
}

/// The strongly connected parts in which every node, whichever way its `if` goes, needs another.
fn endless_components(graph: &NeedGraph) -> Vec<Vec<EdgeIndex>> {
    const ROUNDS: usize = 8;
    let mut components = graph::components(graph, |_| true);
    for _ in 0..ROUNDS {
        let mut is_kept = vec![false; graph.edge_count()];
        // How many needs of each kind still hold each node in its component.
        let mut held_by = vec![[0usize; 2]; graph.node_count()];
        let source = |need: EdgeIndex| graph.raw_edges()[need.index()].source();
        for &need in components.iter().flatten() {
            is_kept[need.index()] = true;
            held_by[source(need).index()][graph[need] as usize] += 1;
        }
        let mut pending: Vec<_> = components.iter().flatten().map(|&need| source(need)).collect();
        let mut has_changed = false;
        while let Some(node) = pending.pop() {
            let [always, branches] = held_by[node.index()];
            let mut freed = Vec::new();
            if branches == 1 {
                freed.extend(
                    graph
                        .edges(node)
                        .filter(|need| *need.weight() == Need::Branch)
                        .map(|need| need.id()),
                );
            }
            if always == 0 && branches < 2 {
                freed.extend(graph.edges_directed(node, Incoming).map(|need| need.id()));
            }
            for need in freed.into_iter().filter(|need| std::mem::take(&mut is_kept[need.index()]))
            {
                held_by[source(need).index()][graph[need] as usize] -= 1;
                pending.push(source(need));
                has_changed = true;
            }
        }
        if !has_changed {
            return components;
        }
        components = graph::components(graph, |need| is_kept[need.index()]);
    }
    Vec::new()
}

/// The named attributes on a cycle of nodes. `None` if other rules speak for it, or none should.
fn steps(
    program: &Program<'_>,
    attributes: &FxHashMap<NodeId, AttributeId>,
    nodes: &[NodeId],
) -> Option<Ring> {
    let tree = &program.tree;
    let on_cycle =
        || nodes.iter().enumerate().filter_map(|(at, node)| Some((at, *attributes.get(node)?)));
    let around = |attribute: AttributeId| tree.ancestors(tree[attribute].owner);
    let is_test = |attribute: AttributeId| {
        tree[attribute].is_test()
            || around(attribute)
                .filter_map(|object| tree[object].binding)
                .any(|outer| tree[outer].is_test())
    };
    let holds_method = |attribute: AttributeId| matches!(tree[tree[attribute].value].kind, Kind::Formation(object) if is_method(tree, object));
    let is_of_method = |attribute| {
        holds_method(attribute) || around(attribute).any(|object| is_method(tree, object))
    };
    let is_method_loop = on_cycle().any(|(_, attribute)| holds_method(attribute))
        && on_cycle().all(|(_, attribute)| is_of_method(attribute));
    if is_method_loop || on_cycle().any(|(_, attribute)| is_test(attribute)) {
        return None;
    }
    // An object's `@` is no step of its own, unless nothing else is on the cycle.
    let mut named: Vec<_> =
        on_cycle().filter(|&(_, attribute)| tree[attribute].name != Name::DECORATEE).collect();
    if named.is_empty() {
        named = on_cycle().collect();
    }
    let next = named.iter().cycle().skip(1);
    let use_before = |at: usize| nodes[(at + nodes.len() - 1) % nodes.len()];
    Some(
        named
            .iter()
            .zip(next)
            .map(|(&(_, attribute), &(at, _))| (attribute, use_before(at)))
            .collect(),
    )
}
