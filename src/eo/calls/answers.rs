//! The resolver's answers so far, and the order in which it works them out.
//!
//! A chain of names has no limit, so nothing recurses: an attempt that lacks an answer names the
//! [`Goal`] it needs, and is made again once that is settled. Goals that rest on a cycle are set
//! aside, and then iterated together to a fixed point. So no answer depends on the order of the text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::Resolved;
use super::resolver::Resolver;
use crate::eo::budget;
use crate::eo::lower::{FormationId, NodeId};
use crate::eo::name::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    Node(NodeId),
    Lookup(FormationId, Name),
}

pub type Attempt<T> = Result<T, Goal>;

/// The attribute that a lookup found. `None` if there is certainly no such attribute.
pub type Found = Option<Resolved>;

#[derive(Default)]
pub struct Answers {
    pub nodes: Vec<Option<Resolved>>,
    /// `None` for a lookup that was started and has no answer yet.
    lookups: FxHashMap<(FormationId, Name), Option<Found>>,
    is_started: Vec<bool>,
    waiting: Vec<Goal>,
    /// The goals that rest on a cycle.
    cyclic: Vec<Goal>,
    /// Their answers from the last round, once the iteration has begun.
    estimates: Option<FxHashMap<Goal, Found>>,
    /// The estimates that the running attempt has read.
    read: Vec<Goal>,
    /// Whether a limit left something unfollowed.
    pub is_cut: bool,
}

impl Answers {
    pub fn new(nodes: Vec<Option<Resolved>>) -> Self {
        Self { is_started: vec![false; nodes.len()], nodes, ..Self::default() }
    }

    #[inline]
    pub fn node(&mut self, node: NodeId) -> Attempt<Resolved> {
        match self.nodes[node.index()] {
            Some(resolved) => Ok(resolved),
            None if self.estimates.is_none() => Err(Goal::Node(node)),
            None => Ok(self.estimate(Goal::Node(node))?.unwrap_or(Resolved::UNKNOWN)),
        }
    }

    pub fn lookup(&mut self, object: FormationId, name: Name) -> Attempt<Found> {
        match self.lookups.get(&(object, name)) {
            Some(&Some(found)) => Ok(found),
            // Many names, each looked up through a long chain, would take quadratic time.
            None if self.lookups.len() > budget::LOOKUPS.for_size(self.nodes.len()) => {
                self.is_cut = true;
                Ok(Some(Resolved::UNKNOWN))
            }
            _ => self.estimate(Goal::Lookup(object, name)),
        }
    }

    #[cold]
    fn estimate(&mut self, goal: Goal) -> Attempt<Found> {
        let estimates = self.estimates.as_ref().ok_or(goal)?;
        self.read.push(goal);
        Ok(estimates.get(&goal).copied().unwrap_or(Some(Resolved::UNKNOWN)))
    }

    /// Tells whether `goal`, which has no answer, is new.
    fn start(&mut self, goal: Goal) -> bool {
        match goal {
            Goal::Node(node) => !std::mem::replace(&mut self.is_started[node.index()], true),
            Goal::Lookup(object, name) => self.lookups.insert((object, name), None).is_none(),
        }
    }

    fn finish(&mut self, goal: Goal, answer: Found) {
        match goal {
            Goal::Node(node) => self.nodes[node.index()] = answer,
            Goal::Lookup(object, name) => _ = self.lookups.insert((object, name), Some(answer)),
        }
    }
}

/// Answers `node` and all that it needs, unless that leads to a cycle.
pub fn settle(resolver: &mut Resolver<'_>, node: NodeId) {
    let mut goal = Goal::Node(node);
    if !resolver.answers.start(goal) {
        return;
    }
    loop {
        let attempt = resolver.attempt(goal);
        let answers = &mut resolver.answers;
        match attempt {
            Ok(answer) => {
                answers.finish(goal, answer);
                let Some(next) = answers.waiting.pop() else { return };
                goal = next;
            }
            Err(needed) => {
                answers.waiting.push(goal);
                if !answers.start(needed) {
                    return answers.cyclic.append(&mut answers.waiting);
                }
                goal = needed;
            }
        }
    }
}

/// Answers the goals that rest on a cycle. Each starts as unknown, and each round reads only the
/// round before it. Returns a node whose answer a limit may have cut short.
pub fn settle_cycles(resolver: &mut Resolver<'_>) -> Option<NodeId> {
    let mut round = std::mem::take(&mut resolver.answers.cyclic);
    let first = round.iter().find_map(|&goal| match goal {
        Goal::Node(node) => Some(node),
        Goal::Lookup(..) => None,
    })?;
    let mut attempts_left = budget::CYCLIC_ATTEMPTS.for_size(round.len());
    let mut readers = FxHashMap::<Goal, Vec<Goal>>::default();
    resolver.answers.estimates = Some(FxHashMap::default());
    while !round.is_empty() && round.len() <= attempts_left {
        attempts_left -= round.len();
        let (mut updates, mut next) = (Vec::new(), Vec::new());
        for goal in round {
            updates.extend(resolver.attempt(goal).map(|answer| (goal, answer)));
            while let Some(read) = resolver.answers.read.pop() {
                readers.entry(read).or_default().push(goal);
                next.extend(resolver.answers.start(read).then_some(read));
            }
        }
        let estimates = resolver.answers.estimates.get_or_insert_default();
        for (goal, answer) in updates {
            if estimates.insert(goal, answer).unwrap_or(Some(Resolved::UNKNOWN)) != answer {
                next.extend(readers.remove(&goal).into_iter().flatten());
            }
        }
        let mut seen = FxHashSet::default();
        next.retain(|&goal| seen.insert(goal));
        round = next;
    }
    for (goal, answer) in resolver.answers.estimates.take().into_iter().flatten() {
        resolver.answers.finish(goal, answer);
    }
    (resolver.answers.is_cut || !round.is_empty()).then_some(first)
}
