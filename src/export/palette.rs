//! The colours of every picture.

pub const TEXT: &str = "#1f2933";
pub const MUTED: &str = "#7b8794";
pub const FRAME: &str = "#b8c2cc";
/// By depth, so that an object stands out from the one around it.
pub const OBJECT_FILLS: [&str; 2] = ["#f3f6f9", "#e4eaf1"];
pub const DECORATION: &str = "#3b6ea5";
pub const TEST: &str = "#3d7a4a";
pub const TEST_FILL: &str = "#eaf6ec";
pub const LIBRARY: &str = "#8a6d2f";
pub const LIBRARY_FILL: &str = "#fdf6e3";
pub const LOOP: &str = "red";
pub const LOOP_TEXT: &str = "#b00000";
pub const LOOP_FILL: &str = "#ffe9e6";
