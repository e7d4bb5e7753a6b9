//! The attributes that give each part of a picture its look.

use dot_writer::Attributes;

use crate::export::drawing::{Edge, EdgeKind, Origin};
use crate::export::palette;

type Attribute = (&'static str, &'static str);
pub type Look = &'static [Attribute];

const FONT: Attribute = ("fontname", "Helvetica,Arial,sans-serif");
const TEXT: Attribute = ("fontcolor", palette::TEXT);
const ROUNDED: Attribute = ("style", "rounded,filled");
const MUTED: Attribute = ("color", palette::MUTED);
const BLUE: Attribute = ("color", palette::DECORATION);
const RED: Attribute = ("color", palette::LOOP);
const THICK: Attribute = ("penwidth", "2.5");
const HOLLOW: Attribute = ("arrowhead", "empty");

pub const GRAPH: Look = &[FONT, TEXT, ("compound", "true"), ("pad", "0.2"), ("ranksep", "0.8")];
pub const NODES: Look = &[FONT, TEXT, ROUNDED, MUTED, ("shape", "box"), ("fillcolor", "white")];
pub const EDGES: Look = &[FONT, TEXT, MUTED, ("fontsize", "12")];

pub const FRAME: Look = &[ROUNDED, ("margin", "12")];
pub const NO_FRAME: Look = &[("style", "invis"), ("label", ""), ("margin", "0")];
pub const OBJECT: Look = &[("color", palette::FRAME), ("penwidth", "1")];
pub const OBJECT_ON_LOOP: Look = &[RED, ("penwidth", "2")];
pub const FUNCTION_ON_LOOP: Look = &[RED, ("penwidth", "2"), ("fillcolor", palette::LOOP_FILL)];

pub const FAINT: Look = &[("color", palette::FRAME)];

pub fn of_origin(origin: Origin) -> Look {
    match origin {
        Origin::Program => &[],
        Origin::Test => {
            &[("color", palette::TEST), ("fillcolor", palette::TEST_FILL), ("fontsize", "12")]
        }
        Origin::Library => &[
            ("shape", "ellipse"),
            ("color", palette::LIBRARY),
            ("fillcolor", palette::LIBRARY_FILL),
            ("fontsize", "12"),
            ("margin", "0.02"),
        ],
    }
}

/// The node of an object that its frame stands for. It only gives arrows a place to aim at.
pub const ANCHOR: Look = &[("shape", "point"), ("style", "invis"), ("height", "0.01")];
/// The same, where an arrow has to go all the way to it.
pub const DOT: Look =
    &[("shape", "point"), BLUE, ("fillcolor", palette::DECORATION), ("height", "0.1")];

pub fn of_edge(edge: &Edge) -> Look {
    match (edge.kind, edge.is_on_loop) {
        (EdgeKind::Call, false) => &[],
        (EdgeKind::Call, true) => {
            &[("style", "bold"), RED, THICK, ("fontcolor", palette::LOOP_TEXT)]
        }
        (EdgeKind::Decorates, false) => &[("style", "dashed"), HOLLOW, BLUE],
        (EdgeKind::Decorates, true) => &[("style", "dashed,bold"), HOLLOW, RED, THICK],
    }
}

pub fn set<A: Attributes>(target: &mut A, look: Look) -> &mut A {
    look.iter().fold(target, |target, (name, value)| target.set(name, value, true))
}
