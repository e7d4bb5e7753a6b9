//! Where each frame, box and arrow goes. graphlay decides.

use std::io;

use graphlay::{Point, Rect, Size};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use rustc_hash::FxHashMap;

use super::options::options;
use super::text::{self, BOLD, PLAIN, SMALL};
use crate::export::drawing::{Drawing, Edge, EdgeKind, Members, Node, NodeId, NodeKind};

const BOX_HEIGHT: f64 = 38.0;
const BOX_PADDING: f64 = 14.0;
/// Bounds the work on arrows that leave deep nests, as each frame routes its own piece of them.
const MOST_FRAME_CROSSINGS: usize = 4000;

pub struct Layout {
    /// Each comes after the frame around it.
    pub shapes: Vec<Shape>,
    /// One for each of the drawing's edges.
    pub arrows: Vec<Arrow>,
    pub bounds: Rect,
}

/// A function that holds others has two: its frame, and its box inside that.
pub struct Shape {
    pub node: NodeId,
    pub title: String,
    pub is_frame: bool,
    /// The number of frames around it.
    pub depth: usize,
    pub area: Rect,
}

pub struct Arrow {
    pub points: Vec<Point>,
    pub label_centre: Option<Point>,
}

pub fn lay_out(drawing: &Drawing) -> io::Result<Layout> {
    let mut input = Input::default();
    input.add_members(drawing, &drawing.members(), None, None);
    let is_reversed = input.add_edges(drawing)?;
    let placed =
        graphlay::layout(&input.graph, &options(drawing.size())).map_err(io::Error::other)?;
    let mut shapes = input.shapes;
    for (shape, placement) in shapes.iter_mut().zip(&placed.nodes) {
        shape.area = Rect::from_center(placement.center, placement.size);
    }
    let arrows = placed.edges.into_iter().zip(is_reversed).map(|(mut route, is_reversed)| {
        if is_reversed {
            route.points.reverse();
        }
        Arrow { points: route.points, label_centre: route.label_anchor }
    });
    Ok(Layout { shapes, arrows: arrows.collect(), bounds: placed.bounds })
}

type Ends = [graphlay::NodeId; 2];

/// The graph's nodes and `shapes` have the same indices.
#[derive(Default)]
struct Input {
    graph: graphlay::Graph,
    shapes: Vec<Shape>,
    /// Where a node's decorations end, and where its calls do.
    ends: FxHashMap<(NodeId, EdgeKind), graphlay::NodeId>,
}

impl Input {
    fn add_members(
        &mut self,
        drawing: &Drawing,
        members: &Members,
        holder: Option<NodeId>,
        frame: Option<graphlay::NodeId>,
    ) {
        for &id in members.of(holder) {
            let node = &drawing.nodes[id];
            let is_frame = !members.of(Some(id)).is_empty();
            let outer = self.add_shape(id, node, is_frame, frame);
            let has_box = is_frame && node.kind != NodeKind::Object;
            let inner = if has_box { self.add_shape(id, node, false, Some(outer)) } else { outer };
            self.ends.extend([((id, EdgeKind::Decorates), outer), ((id, EdgeKind::Call), inner)]);
            self.add_members(drawing, members, Some(id), Some(outer));
        }
    }

    fn add_shape(
        &mut self,
        id: NodeId,
        node: &Node,
        is_frame: bool,
        parent: Option<graphlay::NodeId>,
    ) -> graphlay::NodeId {
        let font = if is_frame || node.kind == NodeKind::Object { BOLD } else { PLAIN };
        let least = if node.kind == NodeKind::Redefinition { 50.0 } else { 30.0 };
        let is_in_own_frame = parent.is_some_and(|frame| self.shapes[frame.index()].node == id);
        let title = node.box_title(is_in_own_frame).into_owned();
        let width = text::width(&title, font).max(least) + 2.0 * BOX_PADDING;
        let size = Size::new(width, BOX_HEIGHT);
        self.graph.nodes.push(graphlay::Node { size, parent, ..Default::default() });
        let depth = parent.map_or(0, |frame| self.shapes[frame.index()].depth + 1);
        self.shapes.push(Shape { node: id, title, is_frame, depth, area: Rect::default() });
        graphlay::NodeId(self.shapes.len() as u32 - 1)
    }

    /// graphlay leads an arrow that runs leftward all the way round both of its frames. So each
    /// edge is handed over pointing rightward. Returns which were turned for that.
    fn add_edges(&mut self, drawing: &Drawing) -> io::Result<Vec<bool>> {
        let ends = |edge: &Edge| [edge.from, edge.to].map(|end| self.ends[&(end, edge.kind)]);
        let ends: Vec<_> = drawing.edges.iter().map(ends).collect();
        let siblings: Vec<_> = ends.iter().map(|&ends| self.siblings_around(ends)).collect();
        if self.frame_crossings(&ends, &siblings) > MOST_FRAME_CROSSINGS {
            let cause = format!("its arrows cross frames more than {MOST_FRAME_CROSSINGS} times");
            return Err(io::Error::other(cause));
        }
        // The call that goes back into a redefinition is the one to run against the others.
        let ordering = drawing.edges.iter().zip(&siblings);
        let ordering = ordering.filter(|(edge, _)| edge.for_objects.is_empty());
        let rank = postorder(self.shapes.len(), ordering.filter_map(|(_, &pair)| pair));
        let runs_leftward = drawing.runs_leftward();
        let is_reversed = |[from, to]: [usize; 2]| (rank[to] < rank[from]) == runs_leftward;
        let turned: Vec<_> = siblings.iter().map(|pair| pair.is_some_and(is_reversed)).collect();
        for ((edge, [from, to]), &is_turned) in drawing.edges.iter().zip(ends).zip(&turned) {
            let (source, target) = if is_turned { (to, from) } else { (from, to) };
            let label_size = |label: String| Size::new(text::width(&label, SMALL) + 8.0, 16.0);
            self.graph.edges.push(graphlay::Edge {
                weight: f64::from(edge.weight().max(1)),
                label_size: drawing.label(edge).map(label_size),
                ..graphlay::Edge::new(source, target)
            });
        }
        Ok(turned)
    }

    fn frame_crossings(&self, ends: &[Ends], siblings: &[Option<[usize; 2]>]) -> usize {
        let crossings = |(ends, siblings): (&Ends, &Option<[usize; 2]>)| {
            let [from, to] = ends.map(|end| self.shapes[end.index()].depth);
            siblings.map_or(from.abs_diff(to), |[it, _]| from + to - 2 * self.shapes[it].depth)
        };
        ends.iter().zip(siblings).map(crossings).sum()
    }

    /// The two shapes of one frame that are, or hold, the two ends. `None` if one holds the other.
    fn siblings_around(&self, ends: Ends) -> Option<[usize; 2]> {
        let [from, to] = ends.map(|end| {
            let outward =
                std::iter::successors(Some(end), |it| self.graph.nodes[it.index()].parent);
            outward.map(graphlay::NodeId::index).collect::<Vec<_>>().into_iter().rev()
        });
        from.zip(to).find(|(from, to)| from != to).map(<[_; 2]>::from)
    }
}

/// Ranks `count` nodes so that each link leads to a lower rank, unless it closes a cycle.
fn postorder(count: usize, links: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::default();
    let nodes: Vec<NodeIndex> = (0..count).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(links.map(|[from, to]| (nodes[from], nodes[to])));
    let (mut ranks, mut next) = (vec![0; count], 0);
    let mut search = DfsPostOrder::empty(&graph);
    for &start in &nodes {
        search.move_to(start);
        while let Some(node) = search.next(&graph) {
            ranks[node.index()] = next;
            next += 1;
        }
    }
    ranks
}
