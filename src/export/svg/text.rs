//! Text in a picture: how wide it is, and how it is written.

use graphlay::svg::{FontSpec, HeuristicMeasurer, TextMeasurer};

use crate::base::printable::printable;

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub weight: f64,
}

pub const PLAIN: Font = Font { size: 14.0, weight: 400.0 };
pub const BOLD: Font = Font { size: 14.0, weight: 700.0 };
pub const SMALL: Font = Font { size: 12.0, weight: 400.0 };

/// An estimate, since the viewer picks the typeface.
pub fn width(text: &str, Font { size, weight }: Font) -> f64 {
    let font = FontSpec { family: String::new(), size, weight, italic: false };
    HeuristicMeasurer::new().measure(&printable(text), &font).width
}

/// For an element's content.
pub fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
