//! Which functions are endless: every path through them calls an endless function.
//!
//! The largest such set is what remains once the others are found. A function can end if a path
//! leads from its entry to its exit past calls of only such functions. That is plain reachability,
//! where a path waits at a call until the callee's exit is reached, so it takes linear time.

use petgraph::Graph;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::calls::Calls;
use super::syntax::{Event, Kind, Node, NodeId};
use super::unit::Unit;

/// A point in the control flow of a function.
type Point = NodeIndex;

/// Whether each function of `calls` is endless.
pub fn endless_functions(calls: &Calls, units: &[Unit]) -> Vec<bool> {
    let mut paths = Graph::new();
    let mut points = || calls.graph.node_indices().map(|_| paths.add_node(())).collect();
    let (entries, exits) = (points(), points());
    let here = paths.add_node(());
    let mut flow = Flow { paths, entries, exits, here, saved: Vec::new(), targets: Vec::new() };
    for unit in units {
        for event in unit.tree.walk(unit.tree.root()) {
            match event {
                Event::Enter(id) => flow.enter(id, unit, calls),
                Event::Between { parent, next } => flow.between(unit.tree[parent], next),
                Event::Leave(id) => flow.leave(id, unit, calls),
            }
        }
    }
    let reached = flow.reached();
    flow.exits.iter().map(|exit| !reached[exit.index()]).collect()
}

struct Flow {
    /// The control-flow graph. An edge that is a call holds the exit of its callee.
    paths: Graph<(), Option<Point>>,
    entries: Vec<Point>,
    exits: Vec<Point>,
    here: Point,
    /// For each open construct, the point that it goes on from or joins at its end.
    saved: Vec<Point>,
    /// Where a `return` leads, the innermost last.
    targets: Vec<Point>,
}

impl Flow {
    fn enter(&mut self, id: NodeId, unit: &Unit, calls: &Calls) {
        match unit.tree[id] {
            Node::Function(function) => {
                let function = calls.defined_by(unit, function).index();
                self.saved.push(std::mem::replace(&mut self.here, self.entries[function]));
                self.targets.push(self.exits[function]);
            }
            Node::Compound(_) => self.targets.push(self.paths.add_node(())),
            Node::Lambda(lambda) if !lambda.is_called => {
                self.saved.push(std::mem::replace(&mut self.here, self.paths.add_node(())));
            }
            Node::For { .. } => self.saved.push(self.here),
            _ => {}
        }
    }

    fn between(&mut self, parent: Node, next: NodeId) {
        match parent {
            // The `else` starts where the `then` did, and the end of the `then` waits to be joined.
            Node::If { otherwise, .. } if otherwise == Some(next) => {
                if let Some(fork) = self.saved.last_mut() {
                    std::mem::swap(fork, &mut self.here);
                }
            }
            // The fork moves past the start and the condition. A `break` adds no way out to it.
            Node::For { body, .. } => {
                if let Some(fork) = self.saved.last_mut().filter(|_| next == body) {
                    *fork = self.here;
                }
            }
            _ if forks(parent) => self.saved.push(self.here),
            _ => {}
        }
    }

    fn leave(&mut self, id: NodeId, unit: &Unit, calls: &Calls) {
        match unit.tree[id] {
            Node::Call { .. } if let Some(callee) = calls.callee(unit, id) => {
                let after = self.paths.add_node(());
                self.paths.add_edge(self.here, after, Some(self.exits[callee.index()]));
                self.here = after;
            }
            Node::Return(_) if let Some(&target) = self.targets.last() => {
                self.go_to(target);
                self.here = self.paths.add_node(());
            }
            Node::Compound(_) if let Some(end) = self.targets.pop() => self.go_to(end),
            Node::Function(_)
                if let Some((exit, outside)) = self.targets.pop().zip(self.saved.pop()) =>
            {
                self.go_to(exit);
                self.here = outside;
            }
            Node::Lambda(lambda)
                if !lambda.is_called
                    && let Some(outside) = self.saved.pop() =>
            {
                self.here = outside;
            }
            node if forks(node)
                && let Some(other) = self.saved.pop() =>
            {
                let joint = self.paths.add_node(());
                self.paths.add_edge(other, joint, None);
                self.go_to(joint);
            }
            _ => {}
        }
    }

    fn go_to(&mut self, point: Point) {
        self.paths.add_edge(self.here, point, None);
        self.here = point;
    }

    fn reached(&self) -> Vec<bool> {
        let mut reached = vec![false; self.paths.node_count()];
        let mut waiting_for = vec![Vec::new(); self.paths.node_count()];
        let mut pending = self.entries.clone();
        while let Some(point) = pending.pop() {
            if std::mem::replace(&mut reached[point.index()], true) {
                continue;
            }
            pending.append(&mut waiting_for[point.index()]);
            for step in self.paths.edges(point) {
                match step.weight() {
                    Some(exit) if !reached[exit.index()] => {
                        waiting_for[exit.index()].push(step.target());
                    }
                    _ => pending.push(step.target()),
                }
            }
        }
        reached
    }
}

/// Whether the node has a child that may be skipped.
fn forks(node: Node) -> bool {
    match node {
        Node::If { .. } | Node::While { .. } | Node::For { .. } => true,
        Node::Binary { operator, .. } => matches!(operator.kind, Kind::And | Kind::Or),
        _ => false,
    }
}
