//! How a text report should look where it goes.

use std::env;

use super::output::Destination;
use crate::report::text::Style;

pub fn style(destination: Destination) -> Style {
    if !destination.is_terminal() {
        return Style::PLAIN;
    }
    let refuses_colour = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let columns = terminal_size::terminal_size().map_or(usize::MAX, |(width, _)| width.0.into());
    let colour = !refuses_colour && obeys_escapes(destination);
    Style { colour, width: columns.clamp(40, Style::PLAIN.width) }
}

pub fn obeys_escapes(destination: Destination) -> bool {
    destination.is_terminal() && {
        // A Windows console must be told to. Git Bash's terminal is no console, but sets `TERM`.
        let is_enabled = anstyle_query::windows::enable_ansi_colors().unwrap_or(true);
        env::var_os("TERM").map_or(is_enabled, |name| name != "dumb")
    }
}
