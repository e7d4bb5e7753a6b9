//! Why a recursion ends, or what stood in the way of a proof, in the user's words.

use petgraph::graph::EdgeIndex;

use super::context::Context;
use super::ranking::{Measure, Prover, RouteGraph};
use crate::base::printable::shortened;
use crate::diagnostic::{Judgement, Verdict};
use crate::eo::calls::Program;
use crate::eo::data::spell_number;
use crate::eo::eval::symbolic::definitions::Definitions;
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol, Term};
use crate::eo::eval::trace::Route;
use crate::eo::lower::{NodeId, Op};

const SHOWN_MEASURES: usize = 3;
const LONGEST_QUOTE: usize = 40;

pub struct Explainer<'a> {
    pub program: &'a Program<'a>,
    pub definitions: &'a Definitions,
}

impl Explainer<'_> {
    pub fn ends(&self, prover: &Prover<'_>) -> Judgement {
        let mut clauses = Vec::new();
        for (at, measure) in prover.measures.iter().enumerate() {
            let is_same = |it: &Measure| it.value == measure.value;
            if !prover.measures[..at].iter().any(is_same) && clauses.len() < SHOWN_MEASURES {
                let uses: Vec<_> = prover.measures.iter().filter(|it| is_same(it)).collect();
                clauses.push(self.progress(measure, &uses, prover.graph));
            }
        }
        match clauses.is_empty() {
            true => self.cannot_go_round(),
            false => Judgement { verdict: Verdict::Ends, reason: clauses.join(", or else ") },
        }
    }

    pub fn cannot_go_round(&self) -> Judgement {
        Judgement {
            verdict: Verdict::Ends,
            reason: "its conditions let no call follow another for ever".into(),
        }
    }

    pub fn out_of_budget(&self) -> Judgement {
        Judgement::unknown(
            "it or a caller has more paths than the budget allows. Smaller functions would help",
        )
    }

    pub fn lost(&self, call: &Route) -> Judgement {
        let call = self.quote(call.call);
        Judgement::unknown(format!(
            "Odin cannot tell what {call} calls. A call by name, with a counter, would help"
        ))
    }

    pub fn redefined(&self, node: NodeId) -> Judgement {
        let node = self.quote(node);
        Judgement::unknown(format!(
            "a decorator redefines {node}. Passing it as an argument would help"
        ))
    }

    /// `outside` is something beyond the files that the recursion uses.
    pub fn unknown(
        &self,
        graph: &RouteGraph,
        endless: &[EdgeIndex],
        contexts: &[Option<Context>],
        outside: Option<NodeId>,
    ) -> Judgement {
        let routes = || endless.iter().map(|&it| &graph[it]);
        let tested: Vec<_> = endless
            .iter()
            .filter_map(|&it| Some((&graph[it], contexts[it.index()].as_ref()?)))
            .flat_map(|(route, context)| context.candidates.iter().map(move |it| (route, &it.0)))
            .collect();
        let is_tested = |parameter| {
            tested
                .iter()
                .flat_map(|it| &it.1.terms)
                .any(|it| it.symbol.parameter() == Some(parameter))
        };
        let opaque = routes().flat_map(|it| &it.opaque).find(|it| is_tested(it.0));
        let moves = |(route, value): &&(&Route, &Linear)| {
            self.ideal_change(route, value).is_some_and(|it| it != 0.0)
        };
        let outside = outside.filter(|&it| !self.program.source_text(it).is_empty());
        Judgement::unknown(if let Some(outside) = outside {
            let what = match self.program.code[outside].op {
                Op::Name(_) | Op::External => "is not among the files",
                _ => "may be input, memory or an atom",
            };
            format!(
                "it depends on {}, which {what}. A limit on the trips would help",
                self.quote(outside)
            )
        } else if let Some(&(parameter, node)) = opaque {
            let (name, node) = (self.name(Symbol::Parameter(parameter)), self.quote(node));
            format!(
                "`{name}` comes from {node}, whose result Odin cannot bound. A limit on the trips would help"
            )
        } else if let Some((_, value)) =
            tested.iter().find(moves).filter(|_| routes().all(Route::has_facts))
        {
            let value = self.spell(&value.terms);
            format!(
                "`{value}` moves, but may miss its exit, or be too large for its step to change it. \
                 An exit by a comparison such as `lte`, and a limit on where it starts, would help"
            )
        } else {
            "no measure falls on every trip. A counter with a limit would help".into()
        })
    }

    /// By how much the route changes `value` on real numbers, if that is fixed.
    fn ideal_change(&self, route: &Route, value: &Linear) -> Option<f64> {
        self.definitions.ideal(&route.before(value)).minus(value).as_constant()
    }

    /// The step as the program spells it, rather than what rounding may leave of it.
    fn step(&self, measure: &Measure, graph: &RouteGraph) -> f64 {
        let ideal = measure.route.and_then(|it| self.ideal_change(&graph[it], &measure.value));
        ideal.map(|it| -it).filter(|&it| it > 0.0).unwrap_or(measure.fall.floor())
    }

    /// `uses` are `measure` and the same on other routes.
    fn progress(&self, measure: &Measure, uses: &[&Measure], graph: &RouteGraph) -> String {
        let step = uses.iter().map(|it| self.step(it, graph)).fold(f64::INFINITY, f64::min);
        let moves_on =
            |term: &Term, route: EdgeIndex| graph[route].before(&term.unit()) != term.unit();
        let is_moving =
            |term: &&Term| uses.iter().any(|it| it.route.is_none_or(|it| moves_on(term, it)));
        let (moving, fixed): (Vec<Term>, Vec<Term>) =
            measure.value.terms.iter().partition(is_moving);
        let by = |scale: f64| match step / scale.abs() {
            0.0 => String::new(),
            step => format!(" by at least {}", spell_number(step)),
        };
        match moving[..] {
            [term] => {
                let rest = Linear::sum(fixed).times(-1.0 / term.factor);
                let bounds = uses.iter().map(|it| it.bound);
                let goal = match bounds.reduce(|a, b| Some(a?.min(b?))).flatten() {
                    _ if !rest.terms.is_empty() => format!(" toward `{}`", self.spell(&rest.terms)),
                    Some(bound) => format!(" toward {}", spell_number(bound / term.factor + 0.0)),
                    None => " toward a bound".to_owned(),
                };
                let verb = if term.factor > 0.0 { "falls" } else { "rises" };
                format!("`{}` {verb}{}{goal}", self.name(term.symbol), by(term.factor))
            }
            [a, b] if a.factor == -b.factor => {
                let (a, b, by) = (self.name(a.symbol), self.name(b.symbol), by(a.factor));
                format!("the gap between `{a}` and `{b}` shrinks{by}")
            }
            _ => format!("`{}` falls{}", self.spell(&measure.value.terms), by(1.0)),
        }
    }

    fn spell(&self, terms: &[Term]) -> String {
        let mut terms = terms.to_vec();
        terms.sort_by_cached_key(|term| (term.factor < 0.0, self.name(term.symbol)));
        let spelled = terms.iter().enumerate().map(|(at, term)| {
            let sign = match (at, term.factor < 0.0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            let factor =
                Some(term.factor.abs()).filter(|&it| it != 1.0).map(|it| spell_number(it) + " * ");
            format!("{sign}{}{}", factor.unwrap_or_default(), self.name(term.symbol))
        });
        spelled.collect()
    }

    fn name(&self, symbol: Symbol) -> String {
        let (program, code) = (self.program, self.program.code);
        let Some(parameter) = symbol.parameter().map(|it| &code[it]) else { return "?".into() };
        let own = if parameter.is_void() { program.text(parameter.name) } else { "^" };
        match symbol {
            Symbol::Derived(_, Derivation::Length(facet)) => {
                format!("{own}.{}", program.text(facet))
            }
            Symbol::Derived(_, Derivation::OfAttribute(name, facet)) => {
                format!("{own}.{}.{}", program.text(name), program.text(facet))
            }
            Symbol::Derived(_, Derivation::OfResult(node, facet)) => {
                match code.attribute_around(node) {
                    Some(it) if code.bare(it.value) == node => {
                        format!("{}.{}", program.text(it.name), program.text(facet))
                    }
                    _ => format!("({}).{}", self.excerpt(node), program.text(facet)),
                }
            }
            _ => own.to_owned(),
        }
    }

    fn quote(&self, node: NodeId) -> String {
        format!("`{}`", self.excerpt(node))
    }

    fn excerpt(&self, node: NodeId) -> String {
        if let Op::Formation(atom) = self.program.code[node].op {
            return self.program.path(atom);
        }
        let line = self.program.source_text(node).lines().next().unwrap_or_default();
        shortened(line.split(" >").next().unwrap_or(line), LONGEST_QUOTE).into_owned()
    }
}
