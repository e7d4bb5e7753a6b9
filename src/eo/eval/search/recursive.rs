//! Which expressions may lead into a recursion. Nothing else is evaluated.
//!
//! The graph errs toward a cycle: an attribute of an object that is not known may be any attribute
//! of that name. Methods are left out, since `mutual-recursion` speaks for their loops.

use rustc_hash::FxHashMap;

use super::cages;
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Program, Source};
use crate::eo::syntax::{Kind, NodeId, ObjectId};

/// How many names of a dotted path are looked at.
const LONGEST_PATH: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    /// The search is inside it.
    Open,
    Finite,
    Recursive,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Node(NodeId),
    /// Any attribute of this name.
    Named(Name),
    /// What is written to a cage of this name, or to one whose name is not known.
    Written(Option<Name>),
}

pub struct Recursive<'a> {
    program: &'a Program<'a>,
    /// Whether each object is a method or stands in one.
    is_in_method: Vec<bool>,
    /// See [`cages::any_is_fed_itself`] and [`cages::writes`]. Worked out on first use.
    feeds_a_cage: Option<bool>,
    writes: Option<Vec<(Option<Name>, NodeId)>>,
    nodes: Vec<State>,
    /// The value of each attribute outside methods, sorted by name. Built on first use.
    values: Option<Vec<(Name, NodeId)>>,
    /// The vertices other than nodes.
    others: FxHashMap<Vertex, State>,
    /// The vertices that the search is inside of, each with the length of `pending` below it.
    path: Vec<(Vertex, usize)>,
    pending: Vec<Vertex>,
}

impl<'a> Recursive<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let tree = &program.tree;
        let mut is_in_method = vec![false; tree.objects.len()];
        for object in tree.object_ids().rev() {
            is_in_method[object.index()] =
                tree[object].parent.is_some_and(|it| is_in_method[it.index()])
                    || tree.is_method(object);
        }
        let nodes = vec![State::New; tree.nodes.len()];
        let (path, pending) = (Vec::with_capacity(32), Vec::with_capacity(32));
        Self {
            program,
            is_in_method,
            nodes,
            feeds_a_cage: None,
            writes: None,
            values: None,
            others: FxHashMap::default(),
            path,
            pending,
        }
    }

    pub fn is_in_method(&self, object: ObjectId) -> bool {
        self.is_in_method[object.index()]
    }

    pub fn may_recurse(&mut self, start: NodeId) -> bool {
        if self.nodes[start.index()] == State::Finite {
            return false;
        }
        self.pending.push(Vertex::Node(start));
        loop {
            let below = self.path.last().map_or(0, |&(_, below)| below);
            let next = if self.pending.len() > below { self.pending.pop() } else { None };
            match next.map(|vertex| (vertex, *self.state(vertex))) {
                Some((vertex, State::New)) => {
                    *self.state(vertex) = State::Open;
                    self.path.push((vertex, self.pending.len()));
                    if !self.add_successors(vertex) {
                        break;
                    }
                }
                Some((_, State::Finite)) => {}
                Some(_) => break,
                None if let Some((vertex, _)) = self.path.pop() => {
                    *self.state(vertex) = State::Finite
                }
                None => return false,
            }
        }
        self.pending.clear();
        while let Some((vertex, _)) = self.path.pop() {
            *self.state(vertex) = State::Recursive;
        }
        true
    }

    fn state(&mut self, vertex: Vertex) -> &mut State {
        match vertex {
            Vertex::Node(node) => &mut self.nodes[node.index()],
            _ => self.others.entry(vertex).or_insert(State::New),
        }
    }

    /// Returns false if the vertex may recurse in a way that no edge shows.
    fn add_successors(&mut self, vertex: Vertex) -> bool {
        let (program, tree) = (self.program, &self.program.tree);
        let node = match vertex {
            Vertex::Node(node) => node,
            Vertex::Named(name) => {
                self.add_values_named(name);
                return true;
            }
            Vertex::Written(name) => {
                let writes = self.writes.get_or_insert_with(|| cages::writes(program));
                self.pending.extend(nodes_under(writes, name));
                return true;
            }
        };
        let mut add = |node: NodeId| {
            let is_leaf = matches!(tree[node].kind, Kind::Void | Kind::Literal(_) | Kind::External);
            if !is_leaf && self.nodes[node.index()] != State::Finite {
                self.pending.push(Vertex::Node(node));
            }
        };
        match tree[node].kind {
            Kind::Formation(object) if self.is_in_method[object.index()] => {
                return !*self
                    .feeds_a_cage
                    .get_or_insert_with(|| cages::any_is_fed_itself(program));
            }
            Kind::Formation(object) if program.is_in_decoration_cycle(object) => {}
            Kind::Formation(object) => tree[object].decoratee.into_iter().for_each(add),
            Kind::Attribute(attribute) => add(tree[attribute].value),
            Kind::Scope(object) => {
                add(tree[object].node);
                return !self.is_adopted_parent(node);
            }
            Kind::Dispatch { receiver, name } => {
                let Source::Attribute(attribute) = program.resolved(node).source else {
                    add(receiver);
                    self.pending
                        .extend((!self.is_outside(receiver)).then_some(Vertex::Named(name)));
                    return true;
                };
                add(tree[attribute].value);
                // Taking an object's own attribute leaves its `@` alone.
                if program.meaning(receiver) != Meaning::Object(tree[attribute].owner) {
                    add(receiver);
                }
                if self.may_be_a_decorator(receiver) {
                    self.pending.push(Vertex::Named(name));
                }
                return !self.is_adopted_parent(receiver);
            }
            Kind::Application(application) => {
                tree.for_each_part(node, add);
                let head = tree[tree[application].head].kind;
                let is_void = matches!(head, Kind::Attribute(it) if tree[it].is_void());
                // `f f` recurses without any name on the loop.
                return !(is_void
                    && tree.arguments(application).iter().any(|&it| tree[it].kind == head));
            }
            Kind::Runtime(Name::WHILE) => return false,
            // A cage holds whatever expression is written to it.
            Kind::Runtime(Name::CAGE) => {
                let name = tree.attribute_around(node).map(|cage| cage.name);
                self.pending.extend([name, None].map(Vertex::Written));
            }
            _ => tree.for_each_part(node, add),
        }
        true
    }

    /// Whether `node` is a dotted path into what is not among the files.
    fn is_outside(&self, node: NodeId) -> bool {
        let tree = &self.program.tree;
        let receiver = |&node: &NodeId| match tree[node].kind {
            Kind::Dispatch { receiver, .. } => Some(receiver),
            _ => None,
        };
        let mut path = std::iter::successors(Some(node), receiver).take(LONGEST_PATH);
        path.any(|part| matches!(tree[part].kind, Kind::External | Kind::Name(_)))
    }

    /// Whether `node` is the `^` of a formation without a name, which is whatever object takes it.
    fn is_adopted_parent(&self, node: NodeId) -> bool {
        let tree = &self.program.tree;
        let Kind::Scope(scope) = tree[node].kind else { return false };
        tree.object_around(node)
            .is_some_and(|around| around != scope && tree[around].binding.is_none())
            && !self.program.release(node).rebinds_parent()
    }

    /// Whether `node` is a `^` in a release where an heir takes its place.
    fn may_be_a_decorator(&self, node: NodeId) -> bool {
        let (program, tree) = (self.program, &self.program.tree);
        matches!(tree[node].kind, Kind::Scope(_) | Kind::Dispatch { name: Name::PARENT, .. })
            && program.release(node).rebinds_parent()
    }

    fn add_values_named(&mut self, name: Name) {
        let tree = &self.program.tree;
        let values = self.values.get_or_insert_with(|| {
            let outside = tree.object_ids().filter(|object| !self.is_in_method[object.index()]);
            let attributes =
                outside.flat_map(|object| tree[object].attributes()).map(|it| &tree[it]);
            let mut values: Vec<_> =
                attributes.filter(|it| it.is_nameable()).map(|it| (it.name, it.value)).collect();
            values.sort_unstable();
            values
        });
        self.pending.extend(nodes_under(values, name));
    }
}

fn nodes_under<K: Ord + Copy>(sorted: &[(K, NodeId)], key: K) -> impl Iterator<Item = Vertex> {
    let rest = &sorted[sorted.partition_point(|pair| pair.0 < key)..];
    rest.iter().take_while(move |pair| pair.0 == key).map(|pair| Vertex::Node(pair.1))
}
