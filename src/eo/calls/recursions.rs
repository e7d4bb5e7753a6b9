//! Which expressions may lead into a recursion. Nothing else needs to be evaluated.

use super::Program;
use super::needs::{self, Unseen};
use crate::eo::lower::NodeId;

/// Expressions that may all need each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Recursion {
    /// How many they are.
    size: u32,
    first: NodeId,
}

impl Recursion {
    pub const IN_LIBRARY: Self = Self::unseen(Unseen::InLibrary);

    /// All of a kind that no cycle of needs shows count as one.
    const fn unseen(kind: Unseen) -> Self {
        Self { size: 0, first: NodeId::new(kind as usize) }
    }

    /// Whether the program's own text loops.
    pub fn is_evident(self) -> bool {
        self >= Self::unseen(Unseen::While)
    }
}

/// Adds what a node needs, and tells of a recursion that does not show in that.
type Needs = fn(&Program<'_>, NodeId, &mut Vec<NodeId>) -> Option<Unseen>;

/// Finds them on demand, by Tarjan's algorithm. That of petgraph recurses, and wants a whole graph.
pub struct Recursions<'a> {
    program: &'a Program<'a>,
    needs: Needs,
    /// The nodes of each recursion so far.
    pub found: Vec<Vec<NodeId>>,
    states: Vec<State>,
    /// The nodes whose component is not complete.
    open: Vec<NodeId>,
    path: Vec<Visit>,
    /// The needs that the nodes on `path` have yet to follow.
    pending: Vec<NodeId>,
}

#[derive(Clone, Copy)]
enum State {
    New,
    /// With its place in `open`.
    Open(u32),
    /// With the largest recursion that it leads to.
    Done(Option<Recursion>),
}

struct Visit {
    /// Its place in `open`, and the lowest that it leads back to.
    place: u32,
    lowest: u32,
    /// The length of `pending` below its needs.
    needs: usize,
    recurs: bool,
    leads_to: Option<Recursion>,
}

impl<'a> Recursions<'a> {
    /// Through all that may be needed, with any arguments.
    pub fn new(program: &'a Program<'a>) -> Self {
        Self::through(program, |program, node, all| {
            needs::with_arguments(program, node, |it| all.push(it))
        })
    }

    pub(super) fn through(program: &'a Program<'a>, needs: Needs) -> Self {
        let (found, open, path, pending) = Default::default();
        let states = vec![State::New; program.code.nodes.len()];
        Self { program, needs, found, states, open, path, pending }
    }

    /// The largest recursion that evaluating `start` may lead into.
    pub fn reached_from(&mut self, start: NodeId) -> Option<Recursion> {
        if let State::New = self.states[start.index()] {
            self.enter(start);
        }
        while let Some(visit) = self.path.last_mut() {
            let next = if self.pending.len() > visit.needs { self.pending.pop() } else { None };
            match next.map(|node| (node, self.states[node.index()])) {
                Some((node, State::New)) => self.enter(node),
                Some((_, State::Open(place))) => {
                    (visit.lowest, visit.recurs) = (visit.lowest.min(place), true)
                }
                Some((_, State::Done(recursion))) => visit.leads_to = visit.leads_to.max(recursion),
                None => self.leave(),
            }
        }
        match self.states[start.index()] {
            State::Done(recursion) => recursion,
            State::New | State::Open(_) => None,
        }
    }

    fn enter(&mut self, node: NodeId) {
        let (place, needs) = (self.open.len() as u32, self.pending.len());
        self.states[node.index()] = State::Open(place);
        self.open.push(node);
        let unseen = (self.needs)(self.program, node, &mut self.pending);
        self.path.push(Visit {
            place,
            lowest: place,
            needs,
            recurs: false,
            leads_to: unseen.map(Recursion::unseen),
        });
    }

    fn leave(&mut self) {
        let Some(Visit { place, lowest, recurs, mut leads_to, .. }) = self.path.pop() else {
            return;
        };
        if lowest == place {
            let (first, size) = (self.open[place as usize], self.open.len() as u32 - place);
            if recurs || size > 1 {
                leads_to = leads_to.max(Some(Recursion { size, first }));
                self.found.push(self.open[place as usize..].to_vec());
            }
            for node in self.open.drain(place as usize..) {
                self.states[node.index()] = State::Done(leads_to);
            }
        }
        if let Some(outer) = self.path.last_mut() {
            (outer.lowest, outer.leads_to) =
                (outer.lowest.min(lowest), outer.leads_to.max(leads_to));
        }
    }
}
