//! SVG for a machine without Graphviz, in the same colours and shapes.

mod layout;
mod options;
mod paint;
mod text;

use std::io::{self, Write};

use graphlay::{Point, Rect};

use super::{Drawing, palette};
use crate::base::workers;
use text::{SMALL, escaped};

const MARGIN: f64 = 16.0;
const LINE_HEIGHT: f64 = 19.0;
const KEY_SAMPLE: f64 = 40.0;
const KEY_GAP: f64 = 18.0;

/// Fails if the drawing is too tangled to lay out.
pub fn render(drawing: &Drawing) -> io::Result<Vec<u8>> {
    let layout = workers::run(|| layout::lay_out(drawing))?;
    let (mut out, mut legend) = (Vec::new(), Vec::new());
    let corner = Point::new(layout.bounds.min.x, layout.bounds.max.y + MARGIN / 2.0);
    let end = write_legend(drawing, corner, &mut legend)?;
    write_start(layout.bounds.extend(end), &mut out)?;
    for shape in &layout.shapes {
        paint::shape(drawing, shape, &mut out)?;
    }
    for (edge, arrow) in drawing.edges.iter().zip(&layout.arrows) {
        paint::arrow(drawing, edge, arrow, &mut out)?;
    }
    out.append(&mut legend);
    writeln!(out, "</svg>")?;
    Ok(out)
}

fn write_start(content: Rect, out: &mut dyn Write) -> io::Result<()> {
    let (x, y) = (content.min.x - MARGIN, content.min.y - MARGIN);
    let (width, height) = (content.width() + 2.0 * MARGIN, content.height() + 2.0 * MARGIN);
    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}"
 font-family="Helvetica,Arial,sans-serif" font-size="14" text-anchor="middle" fill="{}">
<rect x="{x:.0}" y="{y:.0}" {size} fill="white"/>"#,
        palette::TEXT
    )
}

/// Returns the corner opposite to `corner`.
fn write_legend(drawing: &Drawing, corner: Point, out: &mut dyn Write) -> io::Result<Point> {
    writeln!(out, r#"<g font-size="{}" text-anchor="start">"#, SMALL.size)?;
    let (mut x, mut y, mut right) = (corner.x, corner.y + LINE_HEIGHT, corner.x);
    for line in drawing.remarks().iter().flat_map(|remark| textwrap::wrap(remark, 90)) {
        writeln!(out, r#"<text x="{x:.1}" y="{y:.1}">{}</text>"#, escaped(&line))?;
        right = right.max(x + text::width(&line, SMALL));
        y += LINE_HEIGHT;
    }
    for key in drawing.keys(false) {
        match key.arrow {
            Some((kind, is_on_loop)) => {
                let ends = [x, x + KEY_SAMPLE - 8.0].map(|x| Point::new(x, y - 4.0));
                paint::line(&ends, kind, is_on_loop, out)?;
            }
            None => {
                writeln!(
                    out,
                    r#"<text x="{x:.1}" y="{y:.1}" font-weight="bold">{}</text>"#,
                    key.sample
                )?;
            }
        }
        x += KEY_SAMPLE;
        writeln!(out, r#"<text x="{x:.1}" y="{y:.1}">{}</text>"#, key.meaning)?;
        x += text::width(key.meaning, SMALL) + KEY_GAP;
    }
    writeln!(out, "</g>")?;
    Ok(Point::new(right.max(x - KEY_GAP), y))
}
