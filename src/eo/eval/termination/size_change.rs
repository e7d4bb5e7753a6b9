//! Size-change termination, after Lee, Jones and Ben-Amram: a run ends if along every way round some
//! measure falls, even one that moves from one argument to another.

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::ranking::{LEAST_FALL, Prover, change};
use crate::base::graph::CallEnds;
use crate::eo::eval::symbolic::linear::Linear;

const MAX_MEASURES: usize = 12;

/// For each measure of a caller, a bit for each measure of the callee.
type Relation = [u16; MAX_MEASURES];

/// How the measures change from one function to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Graph {
    from: NodeIndex,
    to: NodeIndex,
    does_not_rise: Relation,
    falls: Relation,
}

impl Graph {
    fn then(&self, next: &Self) -> Self {
        let joined = |first: u16, second: &Relation| {
            (0..MAX_MEASURES).filter(|at| first >> at & 1 == 1).fold(0, |all, at| all | second[at])
        };
        let falls = |at: usize| {
            joined(self.falls[at], &next.does_not_rise)
                | joined(self.does_not_rise[at], &next.falls)
        };
        Self {
            from: self.from,
            to: next.to,
            does_not_rise: self.does_not_rise.map(|it| joined(it, &next.does_not_rise)),
            falls: std::array::from_fn(falls),
        }
    }

    /// The measure that falls when a run goes this way round.
    fn falling(&self) -> Option<usize> {
        (0..MAX_MEASURES).find(|&at| self.falls[at] >> at & 1 == 1)
    }
}

impl Prover<'_> {
    /// The measures that fall, if no run can stay among `routes`.
    pub(super) fn by_size_change(
        &mut self,
        routes: &[EdgeIndex],
        contexts: &[&Context],
    ) -> Option<Vec<Linear>> {
        let mut measures = FxHashMap::<_, Vec<_>>::default();
        for (&route, context) in routes.iter().zip(contexts) {
            let known = measures.entry(self.graph.caller(route)).or_default();
            for measure in
                context.candidates.iter().flat_map(|it| [it.0.clone(), it.0.clone().times(-1.0)])
            {
                if !known.contains(&measure) && known.len() < MAX_MEASURES {
                    known.push(measure);
                }
            }
        }
        let steps = routes
            .iter()
            .zip(contexts)
            .map(|(&route, context)| self.size_change(route, context, &measures));
        let steps: Vec<_> = steps.collect::<Option<_>>()?;
        let (mut ways, mut seen) = (steps.clone(), FxHashSet::from_iter(steps.iter().copied()));
        let mut falling = Vec::new();
        while let Some(way) = ways.pop() {
            self.spend(steps.len())?;
            if way.from == way.to && way.then(&way) == way {
                falling.push(measures[&way.from][way.falling()?].clone());
            }
            let longer = steps.iter().filter(|step| step.from == way.to).map(|step| way.then(step));
            ways.extend(longer.filter(|&it| seen.insert(it)));
        }
        Some(falling)
    }

    fn size_change(
        &mut self,
        route: EdgeIndex,
        context: &Context,
        measures: &FxHashMap<NodeIndex, Vec<Linear>>,
    ) -> Option<Graph> {
        let (from, to) = self.graph.ends(route);
        let mut graph =
            Graph { from, to, does_not_rise: [0; MAX_MEASURES], falls: [0; MAX_MEASURES] };
        for (bit, after) in measures.get(&to)?.iter().enumerate() {
            let after = self.graph[route].before(after);
            let outline = self.definitions.outline(&after);
            for (at, before) in
                measures[&from].iter().enumerate().filter(|it| it.1.terms == outline.terms)
            {
                self.spend(1)?;
                let most = context.range(&change(before, after.clone())).high.value;
                let falls = most < -LEAST_FALL && context.range(before).low.value.is_finite();
                graph.does_not_rise[at] |= u16::from(most <= 0.0) << bit;
                graph.falls[at] |= u16::from(falls) << bit;
            }
        }
        Some(graph)
    }
}
