//! From a program's structure and its findings to nodes and edges.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::drawing::{Edge, EdgeKind, LONGEST_NAME, Node, NodeId, NodeKind, Origin};
use crate::base::printable::shortened;
use crate::diagnostic::structure::{Call, Object, Structure};
use crate::diagnostic::{Analysis, Finding, LoopKind};
use crate::source::{Location, Role, Sources};

pub fn nodes_and_edges(
    sources: &Sources,
    analysis: &Analysis,
    minor_objects: &[Object],
) -> (Vec<Node>, Vec<Edge>) {
    let mut builder = Builder::default();
    builder.add_nodes(&analysis.structure, minor_objects);
    builder.mark_origins(&analysis.structure, sources);
    builder.add_edges(&analysis.structure, sources);
    analysis.findings.iter().for_each(|finding| builder.mark_loop(finding));
    for edge in &mut builder.edges {
        edge.for_objects.sort_unstable();
        edge.for_objects.dedup();
    }
    (builder.nodes, builder.edges)
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    defined_at: FxHashMap<Location, NodeId>,
    between: FxHashMap<(NodeId, NodeId, EdgeKind), usize>,
}

impl Builder {
    /// A definition that is both an object and a function becomes one node, a function.
    fn add_nodes(&mut self, structure: &Structure, minor_objects: &[Object]) {
        let objects = structure.objects.iter().chain(minor_objects);
        let objects = objects.map(|it| (&it.name, NodeKind::Object, it.parent, it.definition));
        let functions = structure.functions.iter();
        let functions = functions.map(|it| (&it.name, NodeKind::Function, it.owner, it.definition));
        let all = objects.chain(functions);
        let most = structure.objects.len() + minor_objects.len() + structure.functions.len();
        self.nodes.reserve(most);
        self.defined_at.reserve(most);
        for (name, kind, _, definition) in all.clone() {
            let id = *self.defined_at.entry(definition).or_insert(NodeId::new(self.nodes.len()));
            if id.index() == self.nodes.len() {
                self.nodes.push(Node::new(name, definition));
            }
            self.nodes[id].kind = kind;
        }
        for (_, _, parent, definition) in all {
            if let Some(parent) = parent.filter(|&parent| parent != definition) {
                self.nodes[self.defined_at[&definition]].parent = self.node(parent);
            }
        }
    }

    fn mark_origins(&mut self, structure: &Structure, sources: &Sources) {
        let packages: FxHashMap<_, Arc<str>> =
            structure.packages.iter().map(|(file, name)| (*file, name.as_str().into())).collect();
        let test_files: FxHashSet<_> = structure.test_files.iter().collect();
        let tests: FxHashSet<_> =
            structure.functions.iter().filter(|it| it.is_test).map(|it| it.definition).collect();
        for node in &mut self.nodes {
            let file = node.definition.file;
            node.package = packages.get(&file).cloned().unwrap_or_default();
            if sources[file].role == Role::Library {
                node.origin = Origin::Library;
            } else if test_files.contains(&file) || tests.contains(&node.definition) {
                node.origin = Origin::Test;
            }
        }
    }

    fn add_edges(&mut self, structure: &Structure, sources: &Sources) {
        let most = structure.decorations.len() + structure.calls.len();
        self.edges.reserve(most);
        self.between.reserve(most);
        for it in &structure.decorations {
            self.edge(it.decorator, it.decoratee, EdgeKind::Decorates, it.site);
        }
        // Such a call happens only for an object that the checked files may never use.
        let is_inside_library = |call: &&Call| {
            let in_library = |location: Location| sources[location.file].role == Role::Library;
            call.for_object.is_some_and(in_library) && in_library(call.caller)
        };
        for call in structure.calls.iter().filter(|call| !is_inside_library(call)) {
            let for_object = call.for_object.and_then(|object| self.node(object));
            let edge = self.edge(call.caller, call.callee, EdgeKind::Call, call.site);
            if let Some((edge, object)) = edge.zip(for_object) {
                edge.for_objects.push(object);
                let callee = edge.to;
                self.nodes[callee].kind = NodeKind::Redefinition;
            }
        }
    }

    fn mark_loop(&mut self, finding: &Finding) {
        let kind = match finding.loop_kind {
            LoopKind::Decorates => EdgeKind::Decorates,
            _ => EdgeKind::Call,
        };
        for (step, next) in finding.chain.iter().zip(finding.chain.iter().cycle().skip(1)) {
            if let Some(edge) = self.edge(step.definition, next.definition, kind, step.call) {
                (edge.is_on_loop, edge.site) = (true, step.call);
                let from = edge.from;
                self.nodes[from].is_on_loop = true;
            }
        }
    }

    fn node(&self, definition: Location) -> Option<NodeId> {
        self.defined_at.get(&definition).copied()
    }

    /// The edge between two definitions, which is added if it is new.
    fn edge(
        &mut self,
        from: Location,
        to: Location,
        kind: EdgeKind,
        site: Location,
    ) -> Option<&mut Edge> {
        let (from, to) = (self.node(from)?, self.node(to)?);
        let index = *self.between.entry((from, to, kind)).or_insert_with(|| {
            self.edges.push(Edge {
                from,
                to,
                kind,
                site,
                is_on_loop: false,
                for_objects: Vec::new(),
            });
            self.edges.len() - 1
        });
        self.edges.get_mut(index)
    }
}

impl Node {
    fn new(name: &str, definition: Location) -> Self {
        Self {
            name: shortened(name, LONGEST_NAME).into_owned(),
            path: String::new(),
            id: String::new(),
            package: Arc::default(),
            kind: NodeKind::Object,
            origin: Origin::Program,
            parent: None,
            definition,
            is_on_loop: false,
            is_shown: true,
        }
    }
}
