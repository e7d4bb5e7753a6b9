//! DOT, for Graphviz.

use dot_writer::{Attributes, DotWriter, Scope};

use super::drawing::{Drawing, Edge, EdgeKind, Members, Node, NodeId, NodeKind};
use super::palette;
use crate::printable::printable;
use crate::report::Place;
use crate::source::Location;

const FONT: &str = "Helvetica,Arial,sans-serif";

/// Renders into memory, because dot-writer panics when a write fails.
pub fn render(drawing: &Drawing) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = DotWriter::from(&mut bytes);
    let mut graph = writer.digraph();
    set_defaults(&mut graph);
    let mut painter = Painter {
        drawing,
        members: drawing.members(),
        clusters: vec![None; drawing.nodes.len()],
        cluster_count: 0,
    };
    painter.members_of(None, &mut graph, 0);
    drawing.edges.iter().for_each(|edge| painter.edge(edge, &mut graph));
    // The legend is the graph's label. It comes last, or the clusters would inherit its look.
    if let Some(legend) = legend(drawing) {
        graph.set("label", &legend, false).set("labelloc", "b", false).set("labeljust", "c", false);
    }
    drop(graph);
    bytes
}

fn set_defaults(graph: &mut Scope) {
    let text = [("fontname", FONT), ("fontcolor", palette::TEXT)];
    let layout = [("rankdir", "LR"), ("compound", "true"), ("newrank", "true"), ("pad", "0.2")];
    let spacing = [("nodesep", "0.35"), ("ranksep", "0.6"), ("labeljust", "l"), ("fontsize", "14")];
    set(set(set(&mut graph.graph_attributes(), &text), &layout), &spacing);
    let boxes = [("shape", "box"), ("style", "rounded,filled"), ("fillcolor", "white")];
    let sizes =
        [("fontsize", "13"), ("height", "0.4"), ("margin", "0.15,0.06"), ("color", palette::MUTED)];
    set(set(set(&mut graph.node_attributes(), &text), &boxes), &sizes);
    let arrows = [("fontsize", "11"), ("color", palette::MUTED), ("arrowsize", "0.8")];
    set(set(&mut graph.edge_attributes(), &text), &arrows);
}

struct Painter<'a> {
    drawing: &'a Drawing<'a>,
    members: Members,
    /// The number in the name of each node's cluster. dot-writer counts them up as they open.
    clusters: Vec<Option<usize>>,
    cluster_count: usize,
}

impl Painter<'_> {
    fn members_of(&mut self, holder: Option<NodeId>, scope: &mut Scope, depth: usize) {
        for id in self.members.of(holder).to_vec() {
            let node = &self.drawing.nodes[id];
            if self.members.is_frame(id, node) {
                self.cluster(id, scope, depth);
            } else {
                self.node(node, scope);
            }
        }
    }

    fn cluster(&mut self, id: NodeId, scope: &mut Scope, depth: usize) {
        let node = &self.drawing.nodes[id];
        self.clusters[id.index()] = Some(self.cluster_count);
        self.cluster_count += 1;
        let mut cluster = scope.cluster();
        let (colour, width) = match node.kind {
            NodeKind::Object if node.is_on_loop => (palette::LOOP, "2"),
            _ => (palette::FRAME, "1"),
        };
        let fill = palette::OBJECT_FILLS[depth % palette::OBJECT_FILLS.len()];
        let title = node.title();
        cluster.set("label", &format!("<<b>{}</b>>", html(title)), false);
        let look = [
            ("style", "rounded,filled"),
            ("fillcolor", fill),
            ("color", colour),
            ("penwidth", width),
        ];
        set(&mut cluster, &look).set("tooltip", &self.tooltip(node.definition), true);
        self.node(node, &mut cluster);
        self.members_of(Some(id), &mut cluster, depth + 1);
    }

    fn node(&self, node: &Node, scope: &mut Scope) {
        let mut shape = scope.node_named(quoted(&node.id));
        let title = node.title();
        match node.kind {
            // The cluster stands for the object. Its node only anchors the arrows.
            NodeKind::Object => {
                set(&mut *shape, &[("shape", "point"), ("style", "invis"), ("height", "0.01")]);
                return;
            }
            NodeKind::Function => shape.set("label", &text(title), true),
            NodeKind::Redefinition => {
                let label = format!(
                    "<{}<br/><font point-size=\"10\"><i>redefined</i></font>>",
                    html(title)
                );
                shape.set("label", &label, false)
            }
        };
        shape.set("tooltip", &self.tooltip(node.definition), true);
        if node.is_on_loop {
            let look =
                [("color", palette::LOOP), ("fillcolor", palette::LOOP_FILL), ("penwidth", "2")];
            set(&mut *shape, &look);
        }
    }

    fn edge(&self, edge: &Edge, graph: &mut Scope) {
        let [from, to] = [edge.from, edge.to].map(|end| quoted(&self.drawing.nodes[end].id));
        let mut line = graph.edge(from, to).attributes();
        let class = format!("{}{}", edge.kind.name(), if edge.is_on_loop { " cycle" } else { "" });
        line.set("class", &class, true).set("tooltip", &self.tooltip(edge.site), true);
        let look: &[_] = match (edge.kind, edge.is_on_loop) {
            (EdgeKind::Call, false) => &[],
            (EdgeKind::Call, true) => &[("style", "bold")],
            (EdgeKind::Decorates, false) => &[("style", "dashed"), ("color", palette::DECORATION)],
            (EdgeKind::Decorates, true) => &[("style", "dashed,bold")],
        };
        set(&mut line, look);
        if edge.is_on_loop {
            set(
                &mut line,
                &[("color", palette::LOOP), ("fontcolor", palette::LOOP_TEXT), ("penwidth", "2.5")],
            );
        }
        if edge.kind == EdgeKind::Decorates {
            set(&mut line, &[("arrowhead", "empty"), ("arrowsize", "1.1")]);
            self.end_at_frames(edge, &mut line);
        }
        if let Some(label) = self.drawing.label(edge) {
            line.set("label", &text(&label), true);
        }
    }

    /// An arrow cannot end at the frame of a cluster that holds both of its ends.
    fn end_at_frames(&self, edge: &Edge, line: &mut impl Attributes) {
        for (attribute, end, other) in
            [("ltail", edge.from, edge.to), ("lhead", edge.to, edge.from)]
        {
            if let Some(number) = self.clusters[end.index()]
                && !self.drawing.ancestors(other).any(|around| around == end)
            {
                line.set(attribute, &format!("cluster_{number}"), false);
            }
        }
    }

    fn tooltip(&self, location: Location) -> String {
        let Place { file, line, .. } = Place::of(location, self.drawing.sources);
        text(&format!("{file}:{line}"))
    }
}

fn legend(drawing: &Drawing) -> Option<String> {
    let keys = drawing.keys().into_iter().map(|key| {
        format!("<font color=\"{}\"><b>{}</b></font>  {}", key.colour, key.sample, key.meaning)
    });
    let mut lines = vec![keys.collect::<Vec<_>>().join("      ")];
    for remark in drawing.remarks() {
        lines.extend(textwrap::wrap(&remark, 100).iter().map(|line| html(line)));
    }
    lines.retain(|line| !line.is_empty());
    (!lines.is_empty())
        .then(|| format!("<<font point-size=\"11\"> <br/>{}</font>>", lines.join("<br/>")))
}

fn set<'a, A: Attributes>(target: &'a mut A, attributes: &[(&str, &str)]) -> &'a mut A {
    attributes.iter().fold(target, |target, (name, value)| target.set(name, value, true))
}

fn quoted(id: &str) -> String {
    format!("\"{}\"", printable(id).replace('\\', r"\\").replace('"', "\\\""))
}

/// For a label or tooltip in quotes, where Graphviz reads both `\n` and `&amp;`.
fn text(text: &str) -> String {
    printable(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// For a label in angle brackets.
fn html(text: &str) -> String {
    let escapes = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("\\", r"\\")];
    escapes.iter().fold(printable(text).into_owned(), |text, (raw, code)| text.replace(raw, code))
}
