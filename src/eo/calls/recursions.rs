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
    /// By node: zero if it is new, and else its place in `states` plus one.
    seen: Vec<u32>,
    states: Vec<State>,
    /// The nodes whose component is not complete.
    open: Vec<NodeId>,
    path: Vec<Visit>,
    /// The needs that the nodes on `path` have yet to follow.
    pending: Vec<NodeId>,
}

#[derive(Clone, Copy)]
enum State {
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
        let (found, states, open, path, pending) = Default::default();
        let seen = vec![0; program.code.nodes.len()];
        Self { program, needs, found, seen, states, open, path, pending }
    }

    fn state(&self, node: NodeId) -> Option<State> {
        Some(self.states[self.seen[node.index()].checked_sub(1)? as usize])
    }

    /// The largest recursion that evaluating `start` may lead into.
    pub fn reached_from(&mut self, start: NodeId) -> Option<Recursion> {
        if self.state(start).is_none() {
            self.enter(start);
        }
        while let Some(last) = self.path.len().checked_sub(1) {
            let has_more = self.pending.len() > self.path[last].needs;
            let next = self.pending.pop_if(|_| has_more).map(|node| (node, self.state(node)));
            let visit = &mut self.path[last];
            match next {
                Some((node, None)) => self.enter(node),
                Some((_, Some(State::Open(place)))) => {
                    (visit.lowest, visit.recurs) = (visit.lowest.min(place), true)
                }
                Some((_, Some(State::Done(recursion)))) => {
                    visit.leads_to = visit.leads_to.max(recursion)
                }
                None => self.leave(),
            }
        }
        match self.state(start)? {
            State::Done(recursion) => recursion,
            State::Open(_) => None,
        }
    }

    fn enter(&mut self, node: NodeId) {
        let (place, needs) = (self.open.len() as u32, self.pending.len());
        self.states.push(State::Open(place));
        self.seen[node.index()] = self.states.len() as u32;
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
                self.states[self.seen[node.index()] as usize - 1] = State::Done(leads_to);
            }
        }
        if let Some(outer) = self.path.last_mut() {
            (outer.lowest, outer.leads_to) =
                (outer.lowest.min(lowest), outer.leads_to.max(leads_to));
        }
    }
}
