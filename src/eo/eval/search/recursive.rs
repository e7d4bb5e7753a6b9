//! Which expressions may lead into a recursion. Nothing else is evaluated.
//!
//! The graph errs toward a cycle: an attribute of an object that is not known may be any attribute
//! of that name. Methods are left out, since `mutual-recursion` speaks for their loops.

use rustc_hash::FxHashMap;

use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Program, Source};
use crate::eo::syntax::{Application, Kind, NodeId, ObjectId};

/// How many nodes of one argument, and how many attributes of one name, are looked at.
const SHORT_WALK: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    New,
    /// The search is inside it.
    Open,
    Finite,
    Recursive,
}

#[derive(Clone, Copy)]
enum Vertex {
    Node(NodeId),
    /// Any attribute of this name.
    Named(Name),
}

pub struct Recursive<'a> {
    program: &'a Program<'a>,
    /// Whether each object is a method or stands in one.
    is_in_method: Vec<bool>,
    /// See [`feeds_a_cage`]. Worked out on first use.
    feeds_a_cage: Option<bool>,
    nodes: Vec<State>,
    /// The value of each attribute outside methods, sorted by name. Built on first use.
    values: Option<Vec<(Name, NodeId)>>,
    names: FxHashMap<Name, State>,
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
        let (path, pending) = (Vec::new(), Vec::new());
        Self {
            program,
            is_in_method,
            nodes,
            feeds_a_cage: None,
            values: None,
            names: FxHashMap::default(),
            path,
            pending,
        }
    }

    pub fn is_in_method(&self, object: ObjectId) -> bool {
        self.is_in_method[object.index()]
    }

    pub fn may_recurse(&mut self, start: NodeId) -> bool {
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
            Vertex::Named(name) => self.names.entry(name).or_insert(State::New),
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
        };
        let mut add = |node| self.pending.push(Vertex::Node(node));
        match tree[node].kind {
            Kind::Formation(object) if self.is_in_method[object.index()] => {
                return !*self.feeds_a_cage.get_or_insert_with(|| feeds_a_cage(program));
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
                    self.pending.extend([Vertex::Node(receiver), Vertex::Named(name)]);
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
            // A cage holds whatever expression is written to it.
            Kind::Runtime(name) => return program.text(name) != "cage",
            _ => tree.for_each_part(node, add),
        }
        true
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
        let rest = &values[values.partition_point(|&(other, _)| other < name)..];
        let named = rest.iter().take_while(|&&(other, _)| other == name);
        self.pending.extend(named.map(|&(_, value)| Vertex::Node(value)));
    }
}

/// Whether some `x.write` is given an expression that names `x`, where an `x` is a cage. A method
/// that does so makes a loop without any call.
fn feeds_a_cage(program: &Program<'_>) -> bool {
    let Some(cage) = program.world.names.get("cage") else { return false };
    let tree = &program.tree;
    let is_cage = |node: NodeId| match tree[node].kind {
        Kind::Application(it) => tree[tree[it].head].kind == Kind::Runtime(cage),
        kind => kind == Kind::Runtime(cage),
    };
    tree.applications.iter().any(|&Application { node, head, .. }| {
        let Kind::Dispatch { receiver, name: Name::WRITE } = tree[head].kind else { return false };
        let Some(name) = program.last_name(receiver) else { return false };
        let mut written = (receiver.index() + 1..node.index()).take(SHORT_WALK).map(NodeId::new);
        written.any(|it| program.last_name(it) == Some(name))
            && program
                .attributes_named(name)
                .iter()
                .take(SHORT_WALK)
                .any(|&it| is_cage(tree[it].value))
    })
}
