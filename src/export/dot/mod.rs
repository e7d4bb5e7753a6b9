//! DOT, for Graphviz.

mod escape;
mod look;

use dot_writer::{Attributes, DotWriter, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use super::drawing::{Drawing, Edge, EdgeKind, Members, Node, NodeId, NodeKind, Origin};
use super::palette;
use crate::source::Location;
use escape::{html, quoted, text};
use look::set;

/// Graphviz ranks each cluster apart by default, which puts objects neatly side by side. But on
/// drawings from about three times this size that can fail with "trouble in init_rank".
const LARGEST_RANKED_BY_CLUSTER: usize = 80;

/// Renders into memory, because dot-writer panics when a write fails.
pub fn render(drawing: &Drawing) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = DotWriter::from(&mut bytes);
    let mut graph = writer.digraph();
    set(&mut graph.graph_attributes(), look::GRAPH).set("rankdir", drawing.direction(), true);
    if drawing.size() > LARGEST_RANKED_BY_CLUSTER {
        graph.set("newrank", "true", false);
    }
    set(&mut graph.node_attributes(), look::NODES);
    set(&mut graph.edge_attributes(), look::EDGES);
    let mut painter = Painter::new(drawing);
    painter.members_of(None, &mut graph, 0);
    drawing.edges.iter().for_each(|edge| painter.edge(edge, &mut graph));
    // The legend is the graph's label. It comes last, or the clusters would inherit it.
    if let Some(legend) = legend(drawing) {
        graph.set("label", &legend, false);
    }
    drop(graph);
    bytes
}

struct Painter<'a> {
    drawing: &'a Drawing<'a>,
    members: Members,
    entered: FxHashSet<NodeId>,
    /// The number in the name of each frame's cluster.
    frames: FxHashMap<NodeId, usize>,
    /// dot-writer numbers clusters as they open, and does not tell.
    clusters_opened: usize,
}

impl<'a> Painter<'a> {
    fn new(drawing: &'a Drawing) -> Self {
        Self {
            drawing,
            members: drawing.members(),
            entered: drawing.entered(),
            frames: FxHashMap::default(),
            clusters_opened: 0,
        }
    }

    fn members_of(&mut self, holder: Option<NodeId>, scope: &mut Scope, depth: usize) {
        for id in self.members.of(holder).to_vec() {
            let node = &self.drawing.nodes[id];
            if self.members.is_frame(id, node) {
                self.cluster(id, &mut scope.cluster(), depth);
            } else {
                self.function(node, &node.title(), scope);
            }
        }
    }

    fn cluster(&mut self, id: NodeId, cluster: &mut Scope, depth: usize) {
        let number = self.clusters_opened;
        self.clusters_opened += 1;
        let node = &self.drawing.nodes[id];
        // An empty object is drawn by its node, which is smaller and neater than an empty frame.
        if self.members.of(Some(id)).is_empty() {
            set(cluster, look::NO_FRAME);
            let mut shape = cluster.node_named(quoted(&node.id));
            self.object(node, &mut *shape, depth);
            set(&mut *shape, if node.is_on_loop { &[] } else { look::of_origin(node.origin) });
            return;
        }
        self.frames.insert(id, number);
        self.object(node, set(cluster, look::FRAME), depth);
        if node.kind == NodeKind::Object {
            let anchor = if self.entered.contains(&id) { look::DOT } else { look::ANCHOR };
            set(&mut *cluster.node_named(quoted(&node.id)), anchor);
        } else {
            self.function(node, &node.box_title(true), cluster);
        }
        self.members_of(Some(id), cluster, depth + 1);
    }

    fn object(&self, node: &Node, shape: &mut impl Attributes, depth: usize) {
        let is_on_cycle = node.is_on_loop && node.kind == NodeKind::Object;
        let fill = match node.origin {
            Origin::Program => palette::OBJECT_FILLS[depth % palette::OBJECT_FILLS.len()],
            Origin::Test => palette::TEST_FILL,
            Origin::Library => palette::LIBRARY_FILL,
        };
        set(shape, if is_on_cycle { look::OBJECT_ON_LOOP } else { look::OBJECT })
            .set("fillcolor", fill, true)
            .set("label", &format!("<<b>{}</b>>", html(&node.title())), false)
            .set("tooltip", &self.tooltip(node.definition), true);
    }

    fn function(&self, node: &Node, title: &str, scope: &mut Scope) {
        const REDEFINED: &str = "<br/><font point-size=\"10\"><i>redefined</i></font>";
        let mut shape = scope.node_named(quoted(&node.id));
        if node.kind == NodeKind::Redefinition {
            shape.set("label", &format!("<{}{REDEFINED}>", html(title)), false);
        } else {
            shape.set("label", &text(title), true);
        }
        set(&mut *shape, look::of_origin(node.origin));
        shape.set("tooltip", &self.tooltip(node.definition), true);
        if node.is_on_loop {
            set(&mut *shape, look::FUNCTION_ON_LOOP);
        }
    }

    fn edge(&self, edge: &Edge, graph: &mut Scope) {
        let [from, to] = [edge.from, edge.to].map(|end| quoted(&self.drawing.nodes[end].id));
        let mut line = graph.edge(from, to).attributes();
        line.set("class", &edge.class(), true).set("tooltip", &self.tooltip(edge.site), true);
        set(&mut line, look::of_edge(edge)).set("weight", &edge.weight().to_string(), false);
        if let Some(label) = self.drawing.label(edge) {
            line.set("label", &text(&label), true);
        }
        if edge.kind == EdgeKind::Call && self.drawing.is_faint(edge) {
            set(&mut line, look::FAINT);
        }
        self.end_at_frames(edge, &mut line);
    }

    fn end_at_frames(&self, edge: &Edge, line: &mut impl Attributes) {
        for (attribute, end, other) in
            [("ltail", edge.from, edge.to), ("lhead", edge.to, edge.from)]
        {
            if let Some(number) = self.frames.get(&end)
                && self.drawing.ends_at_frame(end, edge.kind)
                && !self.drawing.holds(end, other)
            {
                line.set(attribute, &format!("cluster_{number}"), false);
            }
        }
    }

    fn tooltip(&self, location: Location) -> String {
        text(&self.drawing.file_and_line(location))
    }
}

fn legend(drawing: &Drawing) -> Option<String> {
    let keys = drawing.keys(true).into_iter().map(|key| {
        format!("<font color=\"{}\"><b>{}</b></font>  {}", key.colour, key.sample, key.meaning)
    });
    let lines =
        |remark: &String| Vec::from_iter(textwrap::wrap(remark, 90).iter().map(|it| html(it)));
    let mut rows: Vec<_> = drawing.remarks().iter().flat_map(lines).collect();
    rows.push(keys.collect::<Vec<_>>().join("      "));
    rows.retain(|row| !row.is_empty());
    let row = |row: &String| format!("<tr><td><font point-size=\"12\">{row}</font></td></tr>");
    let rows: String = rows.iter().map(row).collect();
    (!rows.is_empty()).then(|| format!("<<table border=\"0\"><tr><td></td></tr>{rows}</table>>"))
}
