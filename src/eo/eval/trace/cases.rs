//! The ways in which an expression can turn out, in a trace on doubles.
//!
//! Most conditions are about contents, and say nothing of a measure. Paths that differ only in those
//! are one case, so that they do not multiply with the paths after them.

use std::cell::RefCell;

use super::Run;
use super::paths::{Halt, OnPath, UNKNOWN};
use crate::eo::budget;
use crate::eo::data::{Class, Datum};
use crate::eo::eval::machine::{Closure, Task, Value};
use crate::eo::eval::symbolic::Facets;
use crate::eo::eval::symbolic::facts::Facts;
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::lower::{AttributeId, NodeId};

/// With more cases, the result counts as unknown.
const MAX_CASES: usize = 12;

/// What a trace does with an expression. It is chosen at the first meeting, since a path that is
/// replayed must meet the same conditions again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    AsItStands,
    ByCases,
    /// It makes no call, and its result is too costly or says nothing.
    Skipped,
}

#[derive(Clone, PartialEq)]
pub struct Case {
    pub facts: Facts,
    /// `None` if it fails.
    pub facets: Option<Facets>,
    is_boolean: bool,
    is_object: bool,
    /// The parameters that it has used for certain.
    needed: Vec<AttributeId>,
}

impl Case {
    pub fn unknown() -> Self {
        Self {
            facts: Facts::default(),
            facets: Some(Facets::UNKNOWN),
            is_boolean: false,
            is_object: false,
            needed: Vec::new(),
        }
    }
}

impl Run<'_, '_> {
    pub fn cases_of_argument(&mut self, argument: Task) -> OnPath<Vec<Case>> {
        let found = self.cases_within_budget(argument, true)?;
        Ok(found.map_or_else(|| vec![Case::unknown()], |it| it.0))
    }

    /// `None` if the expression is skipped.
    fn cases_within_budget(
        &mut self,
        task: Task,
        is_argument: bool,
    ) -> OnPath<Option<(Vec<Case>, usize)>> {
        let node = self.without_calls(task);
        match node.map(|it| (it, self.log.treatments.get(&it))) {
            Some((_, Some(Treatment::Skipped))) => {}
            Some((node, None)) => {
                // Its value may be plain although its conditions are not.
                let rough = |run: &mut Self| {
                    run.log.rough.insert(node).then(|| run.cases_within_share(task, is_argument))?
                };
                if let Some(found) =
                    self.cases_within_share(task, is_argument).or_else(|| rough(self))
                {
                    return Ok(Some(found));
                }
                self.log.treatments.insert(node, Treatment::Skipped);
            }
            _ => return self.cases(task, is_argument).map(Some),
        }
        self.skip(node);
        Ok(None)
    }

    /// A part leaves steps for the whole, which may not need its result.
    fn cases_within_share(&mut self, task: Task, is_argument: bool) -> Option<(Vec<Case>, usize)> {
        let last_step = self.machine.last_step;
        let share = last_step.saturating_sub(self.machine.steps) / 2;
        self.machine.last_step = self.machine.steps + share.min(budget::TRACE_OF_VALUE);
        let found = self.cases(task, is_argument);
        self.machine.last_step = last_step;
        found.ok()
    }

    fn skip(&mut self, node: Option<NodeId>) {
        self.log.unknown_uses += 1;
        (self.log.opaque, self.log.calls_elsewhere) = (node, true);
    }

    fn is_rough(&self, task: Task) -> bool {
        self.without_calls(task).is_some_and(|it| self.log.rough.contains(&it))
    }

    /// The cases of `task`, and how many paths it has. It leaves the facts of this path as they are.
    fn cases(&mut self, task: Task, is_argument: bool) -> OnPath<(Vec<Case>, usize)> {
        let (found, facts) = (RefCell::new((Vec::new(), 0)), self.facts());
        let is_condition = !is_argument && self.is_condition();
        let is_rough = self.is_rough(task);
        self.on_each_path(|run| {
            run.state.has_escaped |= is_argument;
            run.state.skips_conditions |= is_rough;
            run.state.is_condition = is_condition;
            let value = match run.consume(task) {
                Ok(value) => Some(value.datum()),
                Err(Halt::Failed) => None,
                Err(Halt::GaveUp) => return Err(Halt::GaveUp),
            };
            let facets = |datum| run.machine.symbols.facets(datum, &run.machine.heap.bytes);
            let case = Case {
                facts: run.facts().tracked(),
                facets: value.map(|it| it.map_or(Facets::UNKNOWN, facets).without_lone_counts()),
                is_boolean: value.flatten().is_some_and(|it| it.class == Class::Bool),
                is_object: run.state.gives_an_object,
                needed: run.state.needed.clone(),
            };
            let (cases, paths) = &mut *found.borrow_mut();
            *paths += 1;
            if !cases.contains(&case) {
                cases.push(case);
            }
            Ok(UNKNOWN)
        })?;
        self.set_facts(facts);
        Ok(found.into_inner())
    }

    /// Goes on with one case of an attribute or a condition. `None` if it is better run as it stands.
    pub fn by_cases(&mut self, expression: Closure) -> OnPath<Option<Value>> {
        let task = Task::Perform(expression);
        if self.state.skips_conditions
            && self.is_condition()
            && let Some(node) = self.without_calls(task)
        {
            self.skip(Some(node));
            return Ok(Some(UNKNOWN));
        }
        if self.log.treatments.get(&expression.op) == Some(&Treatment::AsItStands) {
            return Ok(None);
        }
        let (routes, facts) = (self.log.routes.len(), self.facts().tracked());
        let Some((cases, paths)) = self.cases_within_budget(task, false)? else {
            return Ok(Some(UNKNOWN));
        };
        let is_data = !cases.iter().any(|it| it.is_object);
        let says_nothing =
            cases.len() > 1 && cases.iter().all(|it| it.is_boolean && it.facts == facts);
        let treatment = match () {
            () if says_nothing && self.without_calls(task).is_some() => Treatment::Skipped,
            () if is_data && (cases.len() < paths || paths > MAX_CASES) => Treatment::ByCases,
            () if self.is_rough(task) => Treatment::ByCases,
            () => Treatment::AsItStands,
        };
        match *self.log.treatments.entry(expression.op).or_insert(treatment) {
            Treatment::ByCases => {}
            Treatment::Skipped => return Ok(Some(UNKNOWN)),
            Treatment::AsItStands => {
                self.log.routes.truncate(routes);
                return Ok(None);
            }
        }
        let Some((last, others)) =
            cases.split_last().filter(|_| is_data && cases.len() <= MAX_CASES)
        else {
            return Ok(Some(UNKNOWN));
        };
        let case =
            others.iter().find(|_| self.decide(Linear::UNKNOWN, expression.op)).unwrap_or(last);
        self.set_facts(case.facts.clone());
        self.state.needed.clone_from(&case.needed);
        let facets = case.facets.clone().ok_or(Halt::Failed)?;
        Ok(Some(match facets.number.as_constant() {
            Some(truth) if case.is_boolean => Value::Data(Datum::bool(truth == 1.0)),
            _ if facets == Facets::UNKNOWN => UNKNOWN,
            _ => self.opaque(facets),
        }))
    }

    /// Whether what the run is working on serves as the condition of an `if`.
    pub fn is_condition(&self) -> bool {
        self.machine.is_in_condition().unwrap_or(self.state.is_condition)
    }

    fn set_facts(&mut self, facts: Facts) {
        if let Some(path) = &mut self.machine.symbols.path {
            path.facts = facts;
        }
    }
}
