//! Mermaid, which GitHub and GitLab draw inside Markdown.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::drawing::{Drawing, Edge, EdgeKind, Members, Node, NodeId, NodeKind, Origin};
use super::palette;
use crate::base::printable::printable;

/// Mermaid's `maxTextSize`, in UTF-16 units.
const MAX_TEXT: usize = 50_000;
/// Its `maxEdges` up to version 12. Later ones take 5,000, which no text of that size holds.
const MAX_EDGES: usize = 500;

/// Why Mermaid, as it is set by default, would not draw the `chart` of `drawing`.
pub fn excess(drawing: &Drawing, chart: &[u8]) -> Option<String> {
    let (size, edges) =
        (String::from_utf8_lossy(chart).encode_utf16().count(), drawing.edges.len());
    if size > MAX_TEXT {
        return Some(format!(
            "The chart has {size} characters, and Mermaid draws up to {MAX_TEXT}"
        ));
    }
    (edges > MAX_EDGES).then(|| {
        format!(
            "The chart has {edges} edges, and Mermaid before version 13 draws up to {MAX_EDGES}"
        )
    })
}

pub fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "flowchart {}", drawing.direction())?;
    let chart = Chart { drawing, members: drawing.members(), entered: drawing.entered() };
    chart.write_members(None, 1, out)?;
    drawing.edges.iter().try_for_each(|edge| chart.write_edge(edge, out))?;
    write_legend(drawing, out)?;
    write_styles(drawing, out)
}

struct Chart<'a> {
    drawing: &'a Drawing<'a>,
    members: Members,
    /// Each gets a node of its own: Mermaid fails on a link between a subgraph and its inside.
    entered: FxHashSet<NodeId>,
}

impl Chart<'_> {
    fn write_members(
        &self,
        holder: Option<NodeId>,
        depth: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let indent = "  ".repeat(depth);
        for &id in self.members.of(holder) {
            let (node, number) = (&self.drawing.nodes[id], id.index());
            let title = text(&node.title());
            if self.members.is_frame(id, node) {
                writeln!(out, "{indent}subgraph n{number}[\"{title}\"]")?;
                if self.has_own_node(id) {
                    writeln!(out, "{indent}  own{number}(\"{}\")", text(&node.box_title(true)))?;
                }
                self.write_members(Some(id), depth + 1, out)?;
                writeln!(out, "{indent}end")?;
            } else if node.kind == NodeKind::Redefinition {
                writeln!(out, "{indent}n{number}(\"{title}<br/><i>redefined</i>\")")?;
            } else if node.origin == Origin::Library {
                writeln!(out, "{indent}n{number}([\"{title}\"])")?;
            } else {
                writeln!(out, "{indent}n{number}(\"{title}\")")?;
            }
        }
        Ok(())
    }

    fn write_edge(&self, edge: &Edge, out: &mut dyn Write) -> io::Result<()> {
        let arrow = match edge.kind {
            EdgeKind::Decorates => "-.->",
            EdgeKind::Call if edge.is_on_loop => "==>",
            EdgeKind::Call => "-->",
        };
        let label = self.drawing.label(edge).map(|label| format!("|\"{}\"|", text(&label)));
        let [from, to] = [edge.from, edge.to].map(|end| {
            format!("{}{}", if self.has_own_node(end) { "own" } else { "n" }, end.index())
        });
        writeln!(out, "  {from} {arrow}{} {to}", label.unwrap_or_default())
    }

    fn has_own_node(&self, id: NodeId) -> bool {
        let node = &self.drawing.nodes[id];
        self.members.is_frame(id, node)
            && (node.kind != NodeKind::Object || self.entered.contains(&id))
    }
}

fn write_legend(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let keys =
        drawing.keys(false).into_iter().map(|key| format!("<b>{}</b> {}", key.sample, key.meaning));
    let lines: Vec<_> = keys.chain(drawing.remarks().iter().map(|it| text(it))).collect();
    if lines.is_empty() {
        return Ok(());
    }
    writeln!(out, "  legend[\"{}\"]", lines.join("<br/>"))?;
    writeln!(out, "  style legend fill:none,stroke:none")
}

fn write_styles(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    use palette::{LIBRARY, LIBRARY_FILL, LOOP, LOOP_FILL, TEST, TEST_FILL, TEXT};
    let mut class =
        |name: &str, [fill, stroke]: [&str; 2], width: u8, has_it: fn(&Node) -> bool| {
            let members = drawing.shown().filter(|(_, node)| has_it(node));
            let nodes: Vec<_> = members.map(|(id, _)| format!("n{}", id.index())).collect();
            if nodes.is_empty() {
                return Ok(());
            }
            writeln!(
                out,
                "  classDef {name} fill:{fill},stroke:{stroke},stroke-width:{width}px,color:{TEXT}"
            )?;
            writeln!(out, "  class {} {name}", nodes.join(","))
        };
    class("test", [TEST_FILL, TEST], 1, |it| it.origin == Origin::Test && !it.is_on_loop)?;
    class("library", [LIBRARY_FILL, LIBRARY], 1, |it| {
        it.origin == Origin::Library && !it.is_on_loop
    })?;
    class("cycle", [LOOP_FILL, LOOP], 2, |it| it.is_on_loop)?;
    let steps = drawing.edges.iter().enumerate().filter(|(_, edge)| edge.is_on_loop);
    let links: Vec<_> = steps.map(|(index, _)| index.to_string()).collect();
    if !links.is_empty() {
        writeln!(out, "  linkStyle {} stroke:{LOOP},stroke-width:3px", links.join(","))?;
    }
    Ok(())
}

/// Mermaid reads both HTML and Markdown in a label, so most marks become entity codes.
fn text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        if character.is_alphanumeric() || " .,-/()".contains(character) {
            escaped.push(character);
        } else {
            escaped.push_str(&format!("#{};", u32::from(character)));
        }
    }
    escaped
}
