//! Whether a loop that was found can run, and whether it ends.
//!
//! Unknown is a value: a condition that cannot be decided leaves both branches open, and a spent
//! budget leaves the loop reported.

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use super::Receiver;
use super::routes::Router;
use super::selection::Steps;
use crate::base::graph::{CallEnds, Loop};
use crate::diagnostic::{self, Judgement, Witness};
use crate::eo::budget;
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::termination::ranking::{Prover, RouteGraph};

use crate::eo::lower::{FormationId, NodeId};

/// From how many of its methods a trip round a loop is tried.
const STARTS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Its conditions cannot all hold.
    Impossible,
    /// One of these conditions is bound to leave it.
    Ends(Vec<NodeId>),
    /// These conditions can leave it.
    Conditional(Vec<NodeId>),
    /// Nothing can leave it.
    Certain,
    /// A condition can leave it, but nothing can leave this longer way round.
    Detour(Steps),
    /// The program's own run, with this witness, is never let out by these conditions.
    Entered(Option<Witness>, Vec<NodeId>),
}

impl Verdict {
    pub fn is_certain(&self) -> bool {
        matches!(self, Self::Certain | Self::Detour(_) | Self::Entered(..))
    }

    pub fn may_not_end(&self) -> bool {
        !matches!(self, Self::Impossible | Self::Ends(_))
    }
}

/// Methods that all lead to each other, with every route from one to another.
pub struct Component {
    pub graph: RouteGraph,
    is_endless: Vec<bool>,
    /// The routes from one method to another, in order.
    between: FxHashMap<(NodeIndex, NodeIndex), Vec<EdgeIndex>>,
    budget: usize,
    /// Whether all of it ends on doubles. A [`Verdict`] takes numbers to be real.
    pub judgement: Judgement,
}

impl Component {
    /// The work done is taken from `budget`.
    pub fn new(
        receiver: Receiver<'_>,
        methods: &[FormationId],
        router: &mut Router<'_>,
        budget: &mut usize,
    ) -> Self {
        let nodes: FxHashMap<_, _> =
            methods.iter().enumerate().map(|(at, &method)| (method, NodeIndex::new(at))).collect();
        let routes = router.routes(receiver, methods, &|it| nodes.contains_key(&it), budget);
        let mut graph = RouteGraph::new();
        let mut between = FxHashMap::<_, Vec<_>>::default();
        methods.iter().for_each(|&method| _ = graph.add_node(method));
        for (caller, routes) in graph.node_indices().zip(routes) {
            for route in routes {
                let callee = nodes[&route.callee];
                between
                    .entry((caller, callee))
                    .or_default()
                    .push(graph.add_edge(caller, callee, route));
            }
        }
        let allowance = budget::RANKING.for_size(graph.edge_count()).min(*budget);
        let has_an_exit = graph.edge_weights().any(|route| route.is_avoidable);
        let judgement = has_an_exit
            .then(|| router.judge(receiver, methods, &|it| nodes.contains_key(&it)))
            .flatten();
        let judgement = judgement
            .unwrap_or_else(|| Judgement::unknown("no condition was found that leaves it"));
        let mut prover = Prover::new(&graph, allowance);
        let suspects: Vec<_> = graph
            .edge_indices()
            .filter(|_| judgement.verdict != diagnostic::Verdict::Ends)
            .collect();
        let mut is_endless = vec![false; graph.edge_count()];
        for route in prover.endless(&suspects) {
            is_endless[route.index()] = true;
        }
        *budget -= allowance - prover.budget;
        Self { graph, is_endless, between, budget: allowance, judgement }
    }

    pub fn is_endless(&self, route: EdgeIndex) -> bool {
        self.is_endless[route.index()]
    }

    /// The caller and the callee.
    pub fn ends(&self, route: EdgeIndex) -> (FormationId, FormationId) {
        (self.step(route).0, self.graph[route].callee)
    }

    /// The caller and the call.
    pub fn step(&self, route: EdgeIndex) -> (FormationId, NodeId) {
        (self.graph[self.graph.caller(route)], self.graph[route].call)
    }

    pub fn steps(&self, calls: &Loop) -> Steps {
        calls.iter().map(|&call| self.step(call)).collect()
    }

    /// Every route that makes the same step as `route`.
    fn alternatives(&self, route: EdgeIndex) -> &[EdgeIndex] {
        &self.between[&self.graph.ends(route)]
    }

    /// The conditions that can turn a run away from `calls`.
    pub fn conditions(&self, calls: &Loop) -> Vec<NodeId> {
        let routes = calls.iter().map(|&route| &self.graph[route]);
        let avoidable = routes.filter(|route| route.is_avoidable);
        avoidable.flat_map(|route| &route.conditions).copied().collect()
    }

    pub fn judge(&mut self, calls: &Loop) -> Verdict {
        if !calls.iter().any(|&route| self.graph[route].is_avoidable) {
            return Verdict::Certain;
        }
        let conditions = self.conditions(calls);
        let routes: Vec<_> =
            calls.iter().flat_map(|&route| self.alternatives(route)).copied().collect();
        if let Some(budget) = self.budget.checked_sub(STARTS * routes.len()) {
            self.budget = budget;
            let mut starts = (0..calls.len()).step_by(calls.len().div_ceil(STARTS));
            if !starts.all(|start| self.can_go_round(calls, start)) {
                return Verdict::Impossible;
            }
        }
        let mut prover = Prover::new(&self.graph, self.budget);
        let endless: Vec<_> = routes.into_iter().filter(|&route| self.is_endless(route)).collect();
        let ends = prover.endless(&endless).is_empty();
        self.budget = prover.budget;
        if ends { Verdict::Ends(conditions) } else { Verdict::Conditional(conditions) }
    }

    /// Whether all of `calls` can be made one after the other, beginning with that at `start`.
    fn can_go_round(&self, calls: &Loop, start: usize) -> bool {
        let mut trip = calls[start..].iter().chain(&calls[..start]);
        let arrival = trip.try_fold(Facts::default(), |entry, &step| {
            let routes = self.alternatives(step).iter().map(|&route| &self.graph[route]);
            routes.map(|route| route.after(&route.taken(&entry)?)).reduce(Facts::either)?
        });
        arrival.is_some()
    }
}
