//! How graphlay is set up.

use graphlay::options::Placement;
use graphlay::{Effort, LabelReservation, LayoutOptions, PortSides, Spacing};

/// It has room for the frame's title, since graphlay forgets the header of a nested frame.
const FRAME_PADDING: f64 = 30.0;
/// Past this many nodes and edges, a neater picture is not worth the wait.
const LARGEST_POLISHED: usize = 120;
/// Bounds the work on long arrows, which grows with the square of the drawing's size.
const MOST_WAYPOINTS: usize = 10_000;

/// For a drawing with `size` nodes and edges.
pub fn options(size: usize) -> LayoutOptions {
    let mut options = LayoutOptions::layered_default();
    options.spacing = Spacing {
        layer_gap: 48.0,
        node_gap: 24.0,
        dummy_gap: 18.0,
        port_gap: 15.0,
        isolated_gap: 24.0,
        isolated_max_columns: 6,
        compound_padding: FRAME_PADDING,
        ..options.spacing
    };
    options.labels.reservation = LabelReservation::Always;
    // A label stands on its arrow, since one beside it could be taken for that of another.
    options.tuning.labels.side_steps.fill(0.0);
    options.routing.bundle_parallel = false;
    options.routing.port_sides = PortSides::FacingPreferred;
    options.limits.max_dummies = Some(MOST_WAYPOINTS);
    if size > LARGEST_POLISHED {
        skip_polishing(&mut options);
    }
    options
}

/// These passes take minutes on a node with a thousand arrows.
fn skip_polishing(options: &mut LayoutOptions) {
    options.effort = Effort::Fast;
    options.coords.placement = Placement::BrandesKoepf;
    options.routing.port_sides = PortSides::FacingOnly;
    let tuning = &mut options.tuning;
    tuning.order.balance_rounds = 0;
    tuning.order.chain_lane_rounds = 0;
    tuning.order.kick_rounds = 0;
    tuning.routing.overlap_repair_rounds = 0;
    tuning.routing.port_relax_rounds = 0;
    tuning.routing.step_flatten = 0.0;
}
