//! One way from the start of a method to one of its calls, and what the call hands over.

use super::cases::Case;
use super::contents::{Cell, Contents};
use super::functions::Argument;
use crate::eo::eval::symbolic::Facets;
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol, Term};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub call: NodeId,
    pub callee: FormationId,
    /// Whether some path through the caller does not call the callee.
    pub is_avoidable: bool,
    /// The first conditions on the way.
    pub conditions: Vec<NodeId>,
    /// What they tell about the caller's symbols.
    facts: Facts,
    /// The callee's parameters that are known, in the caller's symbols.
    arguments: Vec<(AttributeId, Linear)>,
    cells: Contents,

    // Only a trace on doubles fills in the rest.
    /// The lengths and sizes of the arguments.
    lengths: Vec<(Symbol, Linear)>,
    /// The caller's parameters that it has used before the call.
    pub needed: Vec<AttributeId>,
    /// The callee's parameters whose argument fails once it is used.
    pub failing: Vec<AttributeId>,
    /// Those whose argument has an expression that the trace could not see into.
    pub opaque: Vec<(AttributeId, NodeId)>,
    /// Those whose argument may come from input or memory.
    unknown: Vec<AttributeId>,
}

impl Route {
    /// A call about whose arguments and conditions nothing is known.
    pub fn blind(call: NodeId, callee: FormationId, is_avoidable: bool) -> Self {
        let (conditions, facts, arguments, cells) =
            (Vec::new(), Facts::default(), Vec::new(), Contents::LOST);
        let (lengths, needed, failing, opaque, unknown) = Default::default();
        Self {
            call,
            callee,
            is_avoidable,
            conditions,
            facts,
            arguments,
            cells,
            lengths,
            needed,
            failing,
            opaque,
            unknown,
        }
    }

    /// A route on doubles that so far passes only the `kept` parameters, as they are.
    pub(super) fn exact(
        call: NodeId,
        callee: FormationId,
        facts: &Facts,
        kept: &[AttributeId],
        needed: &[AttributeId],
    ) -> Self {
        let arguments = kept
            .iter()
            .map(|&it| (it, Linear::symbol(Symbol::Parameter(it), Range::ALL)))
            .collect();
        Self {
            facts: facts.clone().tracked(),
            arguments,
            needed: needed.to_vec(),
            ..Self::blind(call, callee, true)
        }
    }

    /// With one more argument. `None` if this route rules out that it turns out like `case`.
    pub(super) fn with(&self, argument: &Argument, case: &Case) -> Option<Self> {
        let (mut route, parameter) = (self.clone(), argument.parameter);
        route.facts = case
            .facts
            .iter()
            .try_fold(route.facts, |facts, (value, range)| facts.with(&value, range))?;
        let Facets { number, length, size } = case.facets.clone().unwrap_or(Facets::UNKNOWN);
        let facet = |name| Symbol::Derived(parameter, Derivation::Length(name));
        route.arguments.push((parameter, number));
        route.lengths.extend([(facet(Name::LENGTH), length), (facet(Name::SIZE), size)]);
        route.failing.extend(case.facets.is_none().then_some(parameter));
        route.opaque.extend(argument.opaque.map(|node| (parameter, node)));
        route.unknown.extend(argument.uses_unknown.then_some(parameter));
        Some(route)
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Each parameter of the callee that gets one of the caller's as it is, with that one.
    pub fn handed_on(&self) -> impl Iterator<Item = (AttributeId, AttributeId)> {
        self.arguments
            .iter()
            .filter_map(|(parameter, value)| Some((*parameter, value.as_parameter()?)))
    }

    pub fn is_blind(&self) -> bool {
        self.arguments.is_empty()
    }

    /// Whether what it gives `parameter` may come from input or memory.
    pub fn passes_unknown(&self, parameter: AttributeId) -> bool {
        self.is_blind() || self.unknown.contains(&parameter)
    }

    /// A fresh symbol is another number on each trip, so the route keeps only its range.
    pub(super) fn new(
        call: NodeId,
        callee: FormationId,
        facts: &Facts,
        mut arguments: Vec<(AttributeId, Linear)>,
        cells: &Contents,
    ) -> Self {
        let lasting = |value: &Linear| {
            value.substituted(|term| match term.symbol {
                Symbol::Fresh(_) => Linear::within(facts.range(&term.unit())),
                _ => term.unit(),
            })
        };
        let mut cells = cells.clone();
        let written = cells.written.iter_mut().map(|pair| &mut pair.1);
        for value in arguments.iter_mut().map(|pair| &mut pair.1).chain(written) {
            *value = lasting(value);
        }
        let without_cell = |term: &Term| match term.symbol {
            Symbol::Cell(_) => Linear::within(term.domain),
            _ => term.unit(),
        };
        // A comparison with a cell also bounds the other side, even if the cell moves.
        let add = |known: Facts, (value, range)| match lasting(&value) {
            value if value.reads_a_cell() => {
                known.with(&value, range)?.with(&value.substituted(without_cell), range)
            }
            value => known.with(&value, range),
        };
        let facts = facts.iter().try_fold(Facts::default(), add).unwrap_or_default();
        Self { facts, arguments, cells, ..Self::blind(call, callee, true) }
    }

    /// Whether its conditions tell anything about the caller's symbols.
    pub fn has_facts(&self) -> bool {
        self.facts != Facts::default()
    }

    /// What holds at the call, given what held when the caller was entered.
    pub fn taken(&self, entry: &Facts) -> Option<Facts> {
        self.facts.iter().try_fold(entry.clone(), |facts, (value, range)| facts.with(&value, range))
    }

    /// Substitutes the call's arguments into `value`.
    pub fn before(&self, value: &Linear) -> Linear {
        let argument =
            |parameter| self.arguments.iter().find(|pair| pair.0 == parameter).map(|pair| &pair.1);
        value.substituted(|term| match term.symbol {
            Symbol::Parameter(parameter) => argument(parameter).cloned().unwrap_or(Linear::UNKNOWN),
            _ if let Some(known) = self.lengths.iter().find(|it| it.0 == term.symbol) => {
                known.1.clone()
            }
            Symbol::Derived(parameter, derivation) => match argument(parameter)
                .and_then(Linear::as_parameter)
            {
                Some(passed) => Linear::symbol(Symbol::Derived(passed, derivation), term.domain),
                None => Linear::within(term.domain),
            },
            Symbol::Cell(node) => self.cells.read(Cell { node, domain: term.domain }),
            _ => term.unit(),
        })
    }

    /// What holds when the callee is entered, given what holds at the call.
    pub fn after(&self, facts: &Facts) -> Option<Facts> {
        let mut entry = Facts::default();
        for (parameter, value) in &self.arguments {
            entry = entry.with(
                &Linear::symbol(Symbol::Parameter(*parameter), Range::ALL),
                facts.range(value),
            )?;
        }
        for (cell, value) in &self.cells.written {
            entry = entry.with(&cell.symbol(), facts.range(value))?;
        }
        for (value, range) in facts.iter() {
            entry = entry.with(&value.substituted(|term| self.carried(term)), range)?;
        }
        Some(entry)
    }

    /// Spells a symbol of the caller with those of the callee.
    fn carried(&self, term: &Term) -> Linear {
        let undo = |new: Linear, value: &Linear| {
            (value.terms == term.unit().terms)
                .then(|| new.plus(&Linear::within(value.offset.negated())))
        };
        let mut arguments = self.arguments.iter();
        let carried = match term.symbol {
            Symbol::Parameter(_) => arguments.find_map(|(parameter, value)| {
                undo(Linear::symbol(Symbol::Parameter(*parameter), Range::ALL), value)
            }),
            Symbol::Derived(passed, derivation) => arguments
                .find(|(_, value)| value.as_parameter() == Some(passed))
                .map(|(parameter, _)| {
                    Linear::symbol(Symbol::Derived(*parameter, derivation), term.domain)
                }),
            Symbol::Cell(node) => {
                undo(term.unit(), &self.cells.read(Cell { node, domain: term.domain }))
            }
            Symbol::Fixed(_) | Symbol::Missing(_) => Some(term.unit()),
            _ => None,
        };
        carried.unwrap_or(Linear::UNKNOWN)
    }
}
