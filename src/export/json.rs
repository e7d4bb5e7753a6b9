//! The graph as JSON, for scripts.

use std::io::{self, Write};

use serde::Serialize;

use super::drawing::{Drawing, NodeId, NodeKind, Origin};
use crate::report::Place;
use crate::report::json::Remark;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    nodes: Vec<Node<'a>>,
    edges: Vec<Edge<'a>>,
    notices: Vec<Remark<'a>>,
}

#[derive(Serialize)]
struct Node<'a> {
    id: &'a str,
    name: &'a str,
    kind: &'static str,
    parent: Option<&'a str>,
    package: Option<&'a str>,
    external: bool,
    test: bool,
    cycle: bool,
    #[serde(flatten)]
    place: Place<'a>,
}

#[derive(Serialize)]
struct Edge<'a> {
    from: &'a str,
    to: &'a str,
    kind: &'static str,
    cycle: bool,
    #[serde(rename = "for")]
    for_objects: Vec<&'a str>,
    #[serde(flatten)]
    place: Place<'a>,
}

pub fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let sources = drawing.sources;
    let id = |node: NodeId| drawing.nodes[node].id.as_str();
    let nodes = drawing.shown().map(|(_, node)| Node {
        id: &node.id,
        name: &node.name,
        kind: if node.kind == NodeKind::Object { "object" } else { "function" },
        parent: node.parent.map(id),
        package: Some(&*node.package).filter(|package| !package.is_empty()),
        external: node.origin == Origin::Library,
        test: node.origin == Origin::Test,
        cycle: node.is_on_loop,
        place: Place::of(node.definition, sources),
    });
    let edges = drawing.edges.iter().map(|edge| Edge {
        from: id(edge.from),
        to: id(edge.to),
        kind: edge.kind.name(),
        cycle: edge.is_on_loop,
        for_objects: edge.for_objects.iter().copied().map(id).collect(),
        place: Place::of(edge.site, sources),
    });
    let notices =
        drawing.notices.iter().map(|notice| Remark::new(&notice.message, notice.location, sources));
    let (nodes, edges, notices) = (nodes.collect(), edges.collect(), notices.collect());
    crate::base::json::write(&Document { version: 1, nodes, edges, notices }, out)
}
