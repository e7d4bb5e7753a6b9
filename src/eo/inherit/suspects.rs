//! The calls that may lie on a loop between objects, judged cheaply by their names alone.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::Hierarchy;
use super::{Call, Callee};
use crate::base::graph::{self, CallGraph};
use crate::eo::calls::Reach;
use crate::eo::lower::FormationId;
use crate::eo::name::Name;

#[derive(Clone, Copy)]
pub struct Suspect {
    pub call: Call,
    /// Whether it passes another object than its own `self`.
    pub changes_self: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Method(FormationId),
    Named(Name),
}

/// The calls that can run and lie on a loop with one that changes `self`, by caller.
pub fn suspects(hierarchy: &Hierarchy<'_>, reach: Option<&Reach<'_>>) -> Vec<Suspect> {
    let Hierarchy { program, calls, .. } = *hierarchy;
    let with_self = calls.all().iter().map(|&call| Suspect { call, changes_self: false });
    let on_others = calls.on_others().iter().map(|&call| Suspect { call, changes_self: true });
    let mut graph = CallGraph::<(), Option<Suspect>>::new();
    let mut nodes = FxHashMap::<Vertex, NodeIndex>::default();
    for suspect in with_self.chain(on_others) {
        let callee = match suspect.call.callee {
            Callee::Fixed(method) => Vertex::Method(method),
            Callee::Late(name) | Callee::Inherited(_, name) => Vertex::Named(name),
            Callee::Missing(..) | Callee::Parent(..) | Callee::Direct(..) => continue,
        };
        let [caller, callee] = [Vertex::Method(suspect.call.caller), callee]
            .map(|target| *nodes.entry(target).or_insert_with(|| graph.add_node(())));
        graph.add_edge(caller, callee, Some(suspect));
    }
    for attribute in &program.code.attributes {
        let Some(&name) = nodes.get(&Vertex::Named(attribute.name)) else { continue };
        for &method in program.objects(attribute.value) {
            if let Some(&method) =
                nodes.get(&Vertex::Method(method)).filter(|_| program.code.is_method(method))
            {
                graph.add_edge(name, method, None);
            }
        }
    }
    let mut suspects = Vec::new();
    for component in graph::components(&graph, |_| true) {
        let made = || component.iter().filter_map(|&call| graph[call]);
        if made().any(|suspect| suspect.changes_self) {
            suspects.extend(made());
        }
    }
    suspects.sort_by_key(|suspect| (suspect.call.caller, suspect.call.node));
    match reach {
        Some(reach) => super::calls::reached(reach, &suspects, |suspect| suspect.call),
        None => suspects,
    }
}
