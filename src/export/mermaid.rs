//! Mermaid, which GitHub and GitLab draw inside Markdown.

use std::io::{self, Write};

use super::drawing::{Drawing, EdgeKind, Members, NodeId, NodeKind};
use super::palette;
use crate::printable::printable;

pub fn write(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "flowchart {}", drawing.direction())?;
    write_members(drawing, &drawing.members(), None, 1, out)?;
    for edge in &drawing.edges {
        let arrow = match edge.kind {
            EdgeKind::Decorates => "-.->",
            EdgeKind::Call if edge.is_on_loop => "==>",
            EdgeKind::Call => "-->",
        };
        let label =
            drawing.label(edge).map(|it| format!("|\"{}\"|", text(&it))).unwrap_or_default();
        writeln!(out, "  n{} {arrow}{label} n{}", edge.from.index(), edge.to.index())?;
    }
    write_legend(drawing, out)?;
    write_styles(drawing, out)
}

fn write_members(
    drawing: &Drawing,
    members: &Members,
    holder: Option<NodeId>,
    depth: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let indent = "  ".repeat(depth);
    for &id in members.of(holder) {
        let (node, number) = (&drawing.nodes[id], id.index());
        let title = text(node.title());
        if members.is_frame(id, node) {
            writeln!(out, "{indent}subgraph n{number}[\"{title}\"]")?;
            write_members(drawing, members, Some(id), depth + 1, out)?;
            writeln!(out, "{indent}end")?;
        } else if node.kind == NodeKind::Redefinition {
            writeln!(out, "{indent}n{number}(\"{title}<br/><i>redefined</i>\")")?;
        } else {
            writeln!(out, "{indent}n{number}(\"{title}\")")?;
        }
    }
    Ok(())
}

fn write_legend(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let keys =
        drawing.keys().into_iter().map(|key| format!("<b>{}</b> {}", key.sample, key.meaning));
    let lines: Vec<_> = keys.chain(drawing.remarks().iter().map(|it| text(it))).collect();
    if lines.is_empty() {
        return Ok(());
    }
    writeln!(out, "  legend[\"{}\"]", lines.join("<br/>"))?;
    writeln!(out, "  style legend fill:none,stroke:none")
}

fn write_styles(drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    use palette::{LOOP, LOOP_FILL, TEXT};
    let on_loop = drawing.shown().filter(|(_, node)| node.is_on_loop);
    let nodes: Vec<_> = on_loop.map(|(id, _)| format!("n{}", id.index())).collect();
    if !nodes.is_empty() {
        writeln!(
            out,
            "  classDef cycle fill:{LOOP_FILL},stroke:{LOOP},stroke-width:2px,color:{TEXT}"
        )?;
        writeln!(out, "  class {} cycle", nodes.join(","))?;
    }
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
