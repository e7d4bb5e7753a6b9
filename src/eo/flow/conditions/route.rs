//! One way from the start of a method to one of its calls, and what the call hands over.

use std::rc::Rc;

use super::memory::{Cell, Memory};
use crate::eo::eval::symbolic::facts::{Condition, Facts};
use crate::eo::eval::symbolic::linear::{Linear, Symbol, Term};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};

#[derive(Clone, Debug)]
pub struct Guard {
    /// The condition in the source.
    pub node: NodeId,
    /// The guards of an `if`'s two branches share it.
    pub condition: Rc<Condition>,
    pub holds: bool,
}

#[derive(Clone, Debug)]
pub struct Route {
    pub call: NodeId,
    pub callee: ObjectId,
    /// The outermost first.
    pub guards: Vec<Guard>,
    /// The callee's parameters that are known, in the caller's symbols.
    pub arguments: Vec<(AttributeId, Linear)>,
    pub memory: Memory,
}

impl Route {
    /// A call about which nothing is known.
    pub fn blind(call: NodeId, callee: ObjectId) -> Self {
        Self { call, callee, guards: Vec::new(), arguments: Vec::new(), memory: Memory::LOST }
    }

    /// What holds at the call, given what held when the caller was entered.
    pub fn taken(&self, entry: &Facts) -> Option<Facts> {
        self.guards
            .iter()
            .try_fold(entry.clone(), |facts, guard| facts.assuming(&guard.condition, guard.holds))
    }

    /// A value in the callee's symbols, in the caller's.
    pub fn before(&self, value: &Linear) -> Linear {
        let argument =
            |parameter| self.arguments.iter().find(|pair| pair.0 == parameter).map(|pair| &pair.1);
        value.substituted(|term| match term.symbol {
            Symbol::Parameter(parameter) => argument(parameter).cloned().unwrap_or(Linear::UNKNOWN),
            Symbol::Derived(parameter, derivation) => match argument(parameter)
                .and_then(Linear::as_parameter)
            {
                Some(passed) => Linear::symbol(Symbol::Derived(passed, derivation), term.domain),
                None => Linear::within(term.domain),
            },
            Symbol::Cell(node) => self.memory.read(Cell { node, domain: term.domain }),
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
        for (cell, value) in &self.memory.written {
            entry = entry.with(&cell.symbol(), facts.range(value))?;
        }
        for (value, range) in facts.iter() {
            entry = entry.with(&value.substituted(|term| self.carried(term)), range)?;
        }
        Some(entry)
    }

    /// A symbol of the caller, in the callee's symbols.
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
                undo(term.unit(), &self.memory.read(Cell { node, domain: term.domain }))
            }
            Symbol::Fixed(_) => Some(term.unit()),
            _ => None,
        };
        carried.unwrap_or(Linear::UNKNOWN)
    }
}

/// Whether every outcome of the guards leads along one of `routes`.
pub fn is_unavoidable(routes: &[&[Guard]]) -> bool {
    if routes.iter().any(|guards| guards.is_empty()) {
        return true;
    }
    // The routes through one `if` stand together, since they are recorded as they are met.
    routes.chunk_by(|a, b| Rc::ptr_eq(&a[0].condition, &b[0].condition)).any(|branching| {
        [true, false].into_iter().all(|holds| {
            let branch = branching.iter().filter(|guards| guards[0].holds == holds);
            is_unavoidable(&branch.map(|guards| &guards[1..]).collect::<Vec<_>>())
        })
    })
}
