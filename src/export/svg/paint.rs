//! The elements of a frame, a box and an arrow.

use std::io::{self, Write};

use graphlay::Point;

use super::layout::{Arrow, Shape};
use super::text::{SMALL, escaped};
use crate::export::drawing::{Drawing, Edge, EdgeKind, NodeKind, Origin};
use crate::export::palette;

const CORNER: f64 = 9.0;
const HEAD_LENGTH: f64 = 10.0;
const HEAD_HALF_WIDTH: f64 = 4.5;

pub fn shape(drawing: &Drawing, shape: &Shape, out: &mut dyn Write) -> io::Result<()> {
    let (node, area) = (&drawing.nodes[shape.node], shape.area);
    let is_object = shape.is_frame || node.kind == NodeKind::Object;
    let is_marked = node.is_on_loop && is_object == (node.kind == NodeKind::Object);
    let (fill, stroke) = match (is_object, is_marked) {
        (_, false) if node.origin == Origin::Test => (palette::TEST_FILL, palette::TEST),
        (_, false) if node.origin == Origin::Library => (palette::LIBRARY_FILL, palette::LIBRARY),
        (true, _) => {
            (palette::OBJECT_FILLS[shape.depth % palette::OBJECT_FILLS.len()], palette::FRAME)
        }
        (false, true) => (palette::LOOP_FILL, palette::LOOP),
        (false, false) => ("white", palette::MUTED),
    };
    let (stroke, thickness) = if is_marked { (palette::LOOP, 2) } else { (stroke, 1) };
    writeln!(out, "<g><title>{}</title>", escaped(&drawing.file_and_line(node.definition)))?;
    let (Point { x, y }, width, height) = (area.min, area.width(), area.height());
    let corner =
        if node.origin == Origin::Library && !shape.is_frame { height / 2.0 } else { CORNER };
    writeln!(
        out,
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{corner}" fill="{fill}" stroke="{stroke}" stroke-width="{thickness}"/>"#
    )?;
    let Point { x, y } = area.center();
    let title = &shape.title;
    if is_object {
        let y = if shape.is_frame { area.min.y + 20.0 } else { y + 5.0 };
        text(title, Point::new(x, y), r#" font-weight="bold""#, out)?;
    } else if node.kind == NodeKind::Redefinition {
        text(title, Point::new(x, y - 1.0), "", out)?;
        text("redefined", Point::new(x, y + 12.0), r#" font-size="10" font-style="italic""#, out)?;
    } else {
        text(title, Point::new(x, y + 5.0), "", out)?;
    }
    writeln!(out, "</g>")
}

pub fn arrow(drawing: &Drawing, edge: &Edge, arrow: &Arrow, out: &mut dyn Write) -> io::Result<()> {
    let place = escaped(&drawing.file_and_line(edge.site));
    let opacity = if drawing.is_faint(edge) { r#" opacity="0.55""# } else { "" };
    writeln!(out, r#"<g class="{}"{opacity}><title>{place}</title>"#, edge.class())?;
    line(&arrow.points, edge.kind, edge.is_on_loop, out)?;
    if let Some((label, Point { x, y })) = drawing.label(edge).zip(arrow.label_centre) {
        let at = Point::new(x, y + 4.0);
        let colour = if edge.is_on_loop { palette::LOOP_TEXT } else { palette::TEXT };
        let width = super::text::width(&label, SMALL) + 4.0;
        let (x, y) = (x - width / 2.0, y - 8.0);
        writeln!(
            out,
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="16" rx="4" fill="white"/>"#
        )?;
        text(&label, at, &format!(r#" font-size="{}" fill="{colour}""#, SMALL.size), out)?;
    }
    writeln!(out, "</g>")
}

/// A line with rounded corners, and a head at its last point.
pub fn line(
    points: &[Point],
    kind: EdgeKind,
    is_on_loop: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let &[start, ..] = points else { return Ok(()) };
    let &[.., before, tip] = points else { return Ok(()) };
    let (colour, thickness) = match (is_on_loop, kind) {
        (true, _) => (palette::LOOP, 2.5),
        (false, EdgeKind::Call) => (palette::MUTED, 1.0),
        (false, EdgeKind::Decorates) => (palette::DECORATION, 1.0),
    };
    let (dashes, head_fill) = match kind {
        EdgeKind::Call => ("", colour),
        EdgeKind::Decorates => (r#" stroke-dasharray="6 4""#, "white"),
    };
    write!(out, r#"<path d="M{}"#, pair(start))?;
    for bend in points.windows(3) {
        let [enter, leave] = [bend[0], bend[2]].map(|far| pair(toward(bend[1], far, CORNER)));
        write!(out, "L{enter}Q{} {leave}", pair(bend[1]))?;
    }
    let end = pair(toward(tip, before, HEAD_LENGTH));
    writeln!(out, r#"L{end}" fill="none" stroke="{colour}" stroke-width="{thickness}"{dashes}/>"#)?;
    let angle = (tip.y - before.y).atan2(tip.x - before.x).to_degrees();
    writeln!(
        out,
        r#"<path d="M-1 0l-{HEAD_LENGTH} -{HEAD_HALF_WIDTH}v{}z" transform="translate({}) rotate({angle:.0})" fill="{head_fill}" stroke="{colour}" stroke-width="{}"/>"#,
        2.0 * HEAD_HALF_WIDTH,
        pair(tip),
        f64::min(thickness, 2.0),
    )
}

fn text(
    text: &str,
    Point { x, y }: Point,
    attributes: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}"{attributes}>{}</text>"#, escaped(text))
}

/// The point at `distance` on the way from `from` to `to`, and at most halfway.
fn toward(from: Point, to: Point, distance: f64) -> Point {
    let (across, down) = (to.x - from.x, to.y - from.y);
    let share = (distance / across.hypot(down)).min(0.5);
    Point::new(from.x + across * share, from.y + down * share)
}

fn pair(Point { x, y }: Point) -> String {
    format!("{x:.1} {y:.1}")
}
