//! What holds whenever a function is entered: bounds on its arguments and on the sums that its
//! conditions test, and which arguments are whole.
//!
//! They are carried along the routes from the ordinary inputs on, and widened until they stand still.

use std::collections::BTreeSet;

use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::ranking::RouteGraph;
use crate::base::graph::CallEnds;
use crate::eo::eval::functions::EXACT;
use crate::eo::eval::symbolic::definitions::{Definition, Definitions};
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol};
use crate::eo::eval::symbolic::range::{Bound, Range};
use crate::eo::eval::trace::Route;
use crate::eo::lower::AttributeId;

const ORDINARY_NUMBER: Range = Range::from_to(1.0 - EXACT, EXACT - 1.0);

/// Java's arrays hold no more.
const ORDINARY_LENGTH: Range = Range::from_to(0.0, i32::MAX as f64);

/// A bound that has to grow jumps to the next of these or of the numbers that conditions compare with,
/// and after the last to infinity.
const THRESHOLDS: [f64; 6] = [-1.0, 0.0, 1.0, u32::MAX as f64, EXACT, 4.0 * EXACT];

/// The most symbols and sums that are followed for one function.
const MAX_SYMBOLS: usize = 10;
const MAX_SUMS: usize = 8;

/// What may enter a function, besides the routes to it.
#[derive(Clone, PartialEq, Eq)]
pub enum Entrance {
    /// Nothing: it is a helper.
    Closed,
    /// Any ordinary input. The routes from other recursions do not count, since the verdict is about those.
    Public,
    /// Any ordinary input, for callers that were not traced.
    Untraced,
    /// The same for an expression in a helper, except that these parameters may be any number.
    Unguarded { unknown: Vec<AttributeId>, reads_input: bool },
    /// Anything at all.
    Unknown,
}

#[derive(Clone, PartialEq)]
struct Invariant {
    /// Of each of the function's sums.
    ranges: Vec<Range>,
    whole: Vec<Symbol>,
    /// The parameters that may be something else at each use.
    volatile: Vec<AttributeId>,
}

pub struct Invariants<'a> {
    graph: &'a RouteGraph,
    definitions: &'a Definitions,
    /// Whether each route lies on a loop.
    is_on_loop: &'a [bool],
    /// The parameters that are written to. With `Some`, any unknown result may come from input or memory.
    changing: Option<&'a [AttributeId]>,
    /// For each function, the symbols that its conditions rest on.
    symbols: Vec<Vec<Symbol>>,
    /// For each function, those symbols one by one and then the sums that it tests.
    sums: Vec<Vec<Linear>>,
    /// `None` for a function that nothing enters.
    invariants: Vec<Option<Invariant>>,
}

impl<'a> Invariants<'a> {
    pub fn new(
        graph: &'a RouteGraph,
        definitions: &'a Definitions,
        is_on_loop: &'a [bool],
        changing: Option<&'a [AttributeId]>,
    ) -> Self {
        let symbols = relevant_symbols(graph, definitions);
        let sums = graph
            .node_indices()
            .map(|it| sums(graph, it, &symbols[it.index()], definitions))
            .collect();
        let invariants = vec![None; graph.node_count()];
        Self { graph, definitions, is_on_loop, changing, symbols, sums, invariants }
    }

    /// What holds at each route's call, or `None` where none can be made. `None` if `budget` runs out.
    /// The `parsed` parameters may be any number at an entrance.
    pub fn solve(
        mut self,
        entrances: &[Entrance],
        parsed: &FxHashSet<AttributeId>,
        budget: &mut usize,
    ) -> Option<Vec<Option<Context>>> {
        let graph = self.graph;
        for function in graph.node_indices() {
            self.invariants[function.index()] =
                self.at_entrance(function, &entrances[function.index()], parsed);
        }
        let mut contexts = vec![None; graph.edge_count()];
        let mut pending = BTreeSet::from_iter(graph.edge_indices());
        while let Some(route) = pending.pop_first() {
            let callee = graph.callee(route);
            if entrances[callee.index()] == Entrance::Public && !self.is_on_loop[route.index()] {
                continue;
            }
            // No loop with such a call is proved, and the helpers behind it are judged on ordinary inputs.
            if entrances[callee.index()] == Entrance::Public && graph[route].is_blind() {
                contexts[route.index()] = Some(Context::of_doubles(Vec::new()));
                continue;
            }
            *budget = budget.checked_sub(1 + self.sums[callee.index()].len())?;
            contexts[route.index()] = self.context(route);
            if let Some(context) = &contexts[route.index()]
                && self.arrive(route, context)
            {
                pending.extend(graph.edges(callee).map(|it| it.id()));
            }
        }
        Some(contexts)
    }

    fn at_entrance(
        &self,
        function: NodeIndex,
        entrance: &Entrance,
        parsed: &FxHashSet<AttributeId>,
    ) -> Option<Invariant> {
        let (mut context, mut volatile) = (Context::of_doubles(Vec::new()), Vec::new());
        for &symbol in &self.symbols[function.index()] {
            let (is_ordinary, is_volatile) = match entrance {
                Entrance::Unknown => (false, self.changing.is_some()),
                Entrance::Unguarded { unknown, reads_input }
                    if symbol.parameter().is_some_and(|it| unknown.contains(&it)) =>
                {
                    (is_count(symbol), *reads_input)
                }
                _ => (!matches!(symbol, Symbol::Parameter(it) if parsed.contains(&it)), false),
            };
            volatile.extend(symbol.parameter().filter(|_| is_volatile));
            if is_ordinary {
                context.declare(symbol, false);
                context.assume(
                    &unit(symbol),
                    if is_count(symbol) { ORDINARY_LENGTH } else { ORDINARY_NUMBER },
                );
            }
        }
        let ranges = self.sums[function.index()].iter().map(|sum| context.range(sum)).collect();
        (*entrance != Entrance::Closed).then_some(Invariant { ranges, whole: Vec::new(), volatile })
    }

    /// What has a tail is a tuple, and keeps its length wherever it came from.
    fn is_volatile(&self, symbol: Symbol, invariant: &Invariant) -> bool {
        let is_result =
            matches!(symbol, Symbol::Derived(_, Derivation::OfResult(..)) | Symbol::Count(_));
        let is_changed = |it| {
            invariant.volatile.contains(&it) || self.changing.is_some_and(|all| all.contains(&it))
        };
        (is_result && self.changing.is_some() || symbol.parameter().is_some_and(is_changed))
            && !self.definitions.has(&Definition::Rest(unit(symbol)))
    }

    fn context(&self, edge: EdgeIndex) -> Option<Context> {
        let (route, (caller, callee)) = (&self.graph[edge], self.graph.ends(edge));
        let invariant = self.invariants[caller.index()].as_ref()?;
        let (symbols, sums) = (&self.symbols[caller.index()], &self.sums[caller.index()]);
        let mut context = Context::of_doubles(invariant.whole.clone());
        for (&symbol, range) in symbols.iter().zip(&invariant.ranges) {
            let is_finite =
                is_count(symbol) || range.low.value.is_finite() && range.high.value.is_finite();
            if is_finite && !self.is_volatile(symbol, invariant) {
                context.declare(symbol, is_count(symbol));
            }
        }
        sums.iter().zip(&invariant.ranges).for_each(|(sum, &range)| context.assume(sum, range));

        let values = values_on(route, &self.symbols[callee.index()]);
        let mut results = self.definitions.symbols_under(values.iter());
        for &count in results.iter().filter(|it| matches!(it, Symbol::Count(_))) {
            context.declare(count, true);
            // On a loop it may be what grows without end.
            if !self.is_on_loop[edge.index()] {
                context.assume(&unit(count), ORDINARY_LENGTH);
            }
        }
        results.retain(|it| matches!(it, Symbol::Result(_)));
        let mut context = context.with(route.facts(), &results, self.definitions)?;
        let conditions = route.facts().iter().map(|it| self.condition(it));
        context.candidates =
            conditions.chain(sums.iter().map(|it| (it.clone(), Range::ALL))).collect();
        Some(context)
    }

    /// A fact as a sum of arguments, with the range that it gives that sum if it is linear.
    fn condition(&self, (value, range): (Linear, Range)) -> (Linear, Range) {
        let (ideal, outline) = (self.definitions.ideal(&value), self.definitions.outline(&value));
        let is_linear = outline.terms == ideal.terms;
        (outline, if is_linear { range.plus(ideal.offset.negated()) } else { Range::ALL })
    }

    /// The numbers that the conditions of `function` compare `sum` with.
    fn compared_with(&self, function: NodeIndex, sum: &Linear) -> Vec<f64> {
        let facts = self.graph.edges(function).flat_map(|route| route.weight().facts().iter());
        let ranges = facts.map(|it| self.condition(it)).filter(|it| it.0 == *sum).map(|it| it.1);
        ranges.flat_map(|it| [it.low.value, it.high.value]).filter(|it| it.is_finite()).collect()
    }

    /// Adds what the route passes to its callee's invariant, and tells whether that has changed.
    fn arrive(&mut self, edge: EdgeIndex, context: &Context) -> bool {
        let (route, (caller, callee)) = (&self.graph[edge], self.graph.ends(edge));
        let (symbols, is_on_loop) = (&self.symbols[callee.index()], self.is_on_loop[edge.index()]);
        let range = |sum: &Linear| match (
            context.range(&route.before(sum)),
            sum.as_symbol().is_some_and(is_count),
        ) {
            (range, true) if !is_on_loop && range.high.value.is_infinite() => {
                range.intersection(ORDINARY_LENGTH)
            }
            (range, _) => range,
        };
        let is_volatile = |symbol: &&Symbol| {
            let rests_on =
                self.definitions.symbols_under([&route.before(&unit(**symbol))].into_iter());
            let at_caller = self.invariants[caller.index()].as_ref();
            self.changing.is_some() && symbol.parameter().is_some_and(|it| route.passes_unknown(it))
                || at_caller.is_some_and(|at| rests_on.iter().any(|&it| self.is_volatile(it, at)))
        };
        let mut new = Invariant {
            ranges: self.sums[callee.index()].iter().map(range).collect(),
            whole: symbols
                .iter()
                .copied()
                .filter(|&it| context.is_whole(&route.before(&unit(it))))
                .collect(),
            volatile: symbols.iter().filter(is_volatile).filter_map(|it| it.parameter()).collect(),
        };
        if let Some(old) = &self.invariants[callee.index()] {
            for ((range, &old), sum) in
                new.ranges.iter_mut().zip(&old.ranges).zip(&self.sums[callee.index()])
            {
                *range = old.hull(*range);
                if is_on_loop && *range != old {
                    *range = widened(old, *range, &self.compared_with(callee, sum));
                }
            }
            new.whole.retain(|it| old.whole.contains(it));
            new.volatile.extend(&old.volatile);
        }
        new.volatile.sort_unstable();
        new.volatile.dedup();
        self.invariants[callee.index()].replace(new.clone()) != Some(new)
    }
}

fn is_count(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Derived(..) | Symbol::Count(_))
}

fn unit(symbol: Symbol) -> Linear {
    Linear::symbol(symbol, if is_count(symbol) { Range::NOT_NEGATIVE } else { Range::ALL })
}

/// What the route tests, and what it passes for these symbols of its callee.
fn values_on(route: &Route, symbols: &[Symbol]) -> Vec<Linear> {
    let passed = symbols.iter().map(|&it| route.before(&unit(it)));
    route.facts().iter().map(|fact| fact.0).chain(passed).collect()
}

/// For each function, the symbols that its conditions or those of its callees rest on.
fn relevant_symbols(graph: &RouteGraph, definitions: &Definitions) -> Vec<Vec<Symbol>> {
    let mut symbols = vec![Vec::new(); graph.node_count()];
    let mut pending = BTreeSet::from_iter(graph.edge_indices());
    while let Some(route) = pending.pop_first() {
        let (caller, callee) = graph.ends(route);
        let values = values_on(&graph[route], &symbols[callee.index()]);
        for symbol in definitions.symbols_under(values.iter()) {
            let known: &mut Vec<_> = &mut symbols[caller.index()];
            if symbol.outlives_a_trip() && !known.contains(&symbol) && known.len() < MAX_SYMBOLS {
                known.push(symbol);
                let arriving = graph.edges_directed(caller, petgraph::Incoming);
                pending.extend(arriving.map(|it| it.id()));
            }
        }
    }
    symbols
}

fn sums(
    graph: &RouteGraph,
    function: NodeIndex,
    symbols: &[Symbol],
    definitions: &Definitions,
) -> Vec<Linear> {
    let mut sums: Vec<_> = symbols.iter().map(|&it| unit(it)).collect();
    for (value, _) in graph.edges(function).flat_map(|route| route.weight().facts().iter()) {
        let sum = definitions.outline(&value);
        let is_new = !sums.contains(&sum) && !sums.contains(&sum.clone().times(-1.0));
        if is_new && sum.terms.len() > 1 && sums.len() < symbols.len() + MAX_SUMS {
            sums.push(sum);
        }
    }
    sums
}

/// `grown`, with each end that has passed `old` moved out to a threshold.
fn widened(old: Range, grown: Range, compared: &[f64]) -> Range {
    let at_most = |old: Bound, new: Bound| {
        let thresholds = THRESHOLDS.into_iter().chain(compared.iter().flat_map(|&it| [it, -it]));
        let threshold = thresholds.filter(|&it| it >= new.value).fold(f64::INFINITY, f64::min);
        let jumped = Bound { value: threshold, is_open: new.is_open || threshold > new.value };
        Range::up_to(if new == old { old } else { jumped })
    };
    let at_least =
        at_most(old.negated_exactly().high, grown.negated_exactly().high).negated_exactly();
    at_most(old.high, grown.high).intersection(at_least)
}
