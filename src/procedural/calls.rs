//! The call graph of a checked program.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::syntax::{self, Event, Node, NodeId, Tree};
use super::unit::Unit;
use crate::base::graph::CallGraph;
use crate::diagnostic::structure::{self, Structure};
use crate::source::Location;

pub struct Calls {
    /// Functions in load order, with a library's last: a loop is reported at its first function.
    /// A call comes before the calls in its arguments.
    pub graph: CallGraph<Function, Location>,
    by_definition: FxHashMap<Location, NodeIndex>,
}

pub struct Function {
    pub name: String,
    pub definition: Location,
    pub is_in_library: bool,
    /// Scopes are numbered as they open, modules as they load.
    scope: usize,
}

impl Calls {
    pub fn of(units: &[Unit], name_of: fn(&Tree, syntax::Function) -> String) -> Self {
        let mut functions = functions(units, name_of);
        functions.sort_by_key(|function| function.is_in_library);
        let mut graph = CallGraph::with_capacity(functions.len(), 0);
        let by_definition =
            functions.into_iter().map(|it| (it.definition, graph.add_node(it))).collect();
        let mut calls = Self { graph, by_definition };
        units.iter().for_each(|unit| calls.add_calls(unit));
        calls
    }

    pub fn defined_by(&self, unit: &Unit, function: syntax::Function) -> NodeIndex {
        self.by_definition[&unit.at(function.name)]
    }

    /// `None` for a built-in function, and for a faulty call.
    pub fn callee(&self, unit: &Unit, call: NodeId) -> Option<NodeIndex> {
        unit.callees.get(&call).map(|definition| self.by_definition[definition])
    }

    fn add_calls(&mut self, unit: &Unit) {
        let tree = unit.tree;
        let mut callers = Vec::new();
        for event in tree.walk(tree.root()) {
            match event {
                Event::Enter(id) if let Node::Function(function) = tree[id] => {
                    callers.push(Some(self.defined_by(unit, function)));
                }
                // Its calls are those of the function that calls it.
                Event::Enter(id) if let Node::Lambda(lambda) = tree[id] => {
                    callers.push(callers.last().copied().flatten().filter(|_| lambda.is_called));
                }
                Event::Leave(id) if let Node::Function(_) | Node::Lambda(_) = tree[id] => {
                    callers.pop();
                }
                Event::Enter(id)
                    if let Node::Call { .. } = tree[id]
                        && let (Some(&Some(caller)), Some(callee)) =
                            (callers.last(), self.callee(unit, id)) =>
                {
                    self.graph.add_edge(caller, callee, unit.at_node(id));
                }
                _ => {}
            }
        }
    }

    /// A scope's functions come before those of the scopes inside it, as `odin -r` takes them.
    pub fn into_structure(self) -> Structure {
        let (nodes, edges) = self.graph.into_nodes_edges();
        let definition = |function: NodeIndex| nodes[function.index()].weight.definition;
        let calls = edges.iter().map(|call| structure::Call {
            caller: definition(call.source()),
            callee: definition(call.target()),
            site: call.weight,
            for_object: None,
        });
        let calls = calls.collect();
        let mut functions: Vec<_> = nodes.into_iter().map(|node| node.weight).collect();
        functions.sort_by_key(|function| function.scope);
        let functions = (functions.into_iter())
            .map(|Function { name, definition, .. }| structure::Function {
                name,
                owner: None,
                definition,
                is_test: false,
            })
            .collect();
        Structure { functions, calls, ..Structure::default() }
    }
}

fn functions(units: &[Unit], name_of: fn(&Tree, syntax::Function) -> String) -> Vec<Function> {
    let mut functions = Vec::new();
    let (mut open_scopes, mut scopes_seen) = (Vec::new(), 0);
    for unit in units {
        let tree = unit.tree;
        let is_scope = |id| matches!(tree[id], Node::Block(_) | Node::Body(_));
        for event in tree.walk(tree.root()) {
            match event {
                Event::Enter(id) if is_scope(id) => {
                    open_scopes.push(scopes_seen);
                    scopes_seen += 1;
                }
                Event::Leave(id) if is_scope(id) => {
                    open_scopes.pop();
                }
                Event::Enter(id) if let Node::Function(function) = tree[id] => {
                    functions.push(Function {
                        name: name_of(tree, function),
                        definition: unit.at(function.name),
                        is_in_library: unit.is_library,
                        scope: open_scopes.last().copied().unwrap_or(0),
                    });
                }
                _ => {}
            }
        }
    }
    functions
}
