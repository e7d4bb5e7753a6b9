//! `validate_es` and `validate_expr`: whether a value has the type demanded of it.
//!
//! The specification validates the operands anew for each overload, which takes exponential time.
//! Here every value gets its narrowest type once, operands first. It is valid for just the types
//! that this one converts to, so trying an overload is one comparison.

use rustc_hash::FxHashMap;

use super::returns::{Returns, check_return};
use super::types::{Type, overloads};
use crate::procedural::rules::{missing_return, type_error};
use crate::procedural::syntax::{Node, NodeId, PerNode, Token, Tree};
use crate::procedural::unit::Unit;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Demand {
    pub ty: Type,
    /// The definition or operator that asks for this type.
    pub origin: Option<Span>,
}

pub struct Validator<'u, 't> {
    pub unit: &'u mut Unit<'t>,
    /// The narrowest type of each value. A faulty one has none, nor one whose returns disagree.
    pub types: PerNode<Option<Type>>,
    tree: &'t Tree<'t>,
    /// What each compound value may return.
    returned: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'u, 't> Validator<'u, 't> {
    pub fn new(unit: &'u mut Unit<'t>) -> Self {
        let tree = unit.tree;
        Self { unit, types: tree.per_node(None), tree, returned: FxHashMap::default() }
    }

    /// Reports where `value` fails the `demand`. A value that is faulty already fails in silence.
    pub fn validate(&mut self, demand: Demand, value: NodeId) -> bool {
        if self.is_compound(value) {
            self.validate_es(demand, value)
        } else {
            self.validate_expr(demand, value)
        }
    }

    fn validate_es(&mut self, demand: Demand, compound: NodeId) -> bool {
        let results = self.results(compound);
        results.iter().filter(|&&result| self.validate_expr(demand, result)).count()
            == results.len()
    }

    fn validate_expr(&mut self, demand: Demand, expression: NodeId) -> bool {
        let Some(found) = self.types[expression] else { return false };
        if found.converts_to(demand.ty) {
            return true;
        }
        let message = format!("Expected a value of type {}, found {found}", demand.ty);
        let mut error = self.unit.wrong_type(expression, found, message);
        if let Some(origin) = demand.origin {
            error = error.with_label(self.unit.at(origin), format!("this asks for {}", demand.ty));
        }
        self.unit.report(error);
        false
    }

    /// Validates a value of which no type is demanded: its returns must still agree on one.
    pub fn validate_alone(&mut self, value: NodeId) {
        if self.types[value].is_none() && self.result_types(value).is_some() {
            let message = "This value returns both bool and numbers, so it has no type";
            self.unit.report(type_error::new(self.unit.at_node(value), message));
        }
    }

    /// Checks that a compound value always returns, and gives the type that its returns share.
    pub fn compound(&mut self, value: NodeId, statement: NodeId) -> Option<Type> {
        let Returns { escape, values, .. } = check_return(self.tree, statement);
        if let Some(path) = escape {
            let (what, help) = match self.tree[statement] {
                Node::If { .. } => ("`if`", "Give each `if` an `else`, and each branch a value."),
                _ => ("block", "Add a `return` to that path."),
            };
            let message =
                format!("This {what} is used as a value, but may end without returning one");
            let path = path.into_iter().map(|(turn, span)| (turn, self.unit.at(span)));
            let start = self.unit.at(self.tree.opening(statement));
            self.unit.report(missing_return::new(start, message, path).with_help(help));
        }
        let types = values.iter().map(|&value| self.types[value]);
        let common = types.reduce(|first, second| first?.common(second?));
        self.returned.insert(value, values);
        common?
    }

    /// The result of the first overload that all `operands` are valid for.
    pub fn operation(&mut self, operator: Token, operands: &[NodeId]) -> Option<Type> {
        let fits = |wanted| {
            operands.iter().all(|&it| self.types[it].is_some_and(|found| found.converts_to(wanted)))
        };
        let chosen = overloads(operator.kind).iter().find(|&&(wanted, _)| fits(wanted));
        chosen.map(|&(_, result)| result).or_else(|| self.refuse_operands(operator, operands))
    }

    /// Blames the `return`s that keep the operands from the nearest overload, or else the operator.
    fn refuse_operands(&mut self, operator: Token, operands: &[NodeId]) -> Option<Type> {
        let (mut plain, mut returned) = (Vec::new(), Vec::new());
        for &operand in operands {
            let types = if self.is_compound(operand) { &mut returned } else { &mut plain };
            types.extend(self.result_types(operand)?);
        }
        let mismatches = |wanted| {
            let among = |types: &[Type]| types.iter().filter(|it| !it.converts_to(wanted)).count();
            (among(&plain), among(&returned))
        };
        let nearest =
            overloads(operator.kind).iter().map(|it| it.0).min_by_key(|&it| mismatches(it))?;
        let is_one_return = mismatches(nearest) == (0, 1);
        let typed: Option<Vec<_>> =
            operands.iter().map(|&it| Some((it, self.types[it]?))).collect();
        if let Some(typed) = typed.filter(|_| !is_one_return) {
            let found: Vec<_> = typed.iter().map(|(_, ty)| ty.to_string()).collect();
            let sign = operator.kind.text();
            let message = format!("No overload of `{sign}` takes {}", found.join(" and "));
            return self.unit.fault(self.unit.mismatched_types(operator.span, typed, message));
        }
        for &operand in operands {
            self.validate(Demand { ty: nearest, origin: Some(operator.span) }, operand);
        }
        None
    }

    fn is_compound(&self, value: NodeId) -> bool {
        matches!(self.tree[self.tree.without_parentheses(value)], Node::Compound(_))
    }

    /// The expressions that `value` may come to, in source order. An `else if` chain nests
    /// without limit, so this does not recurse.
    fn results(&self, value: NodeId) -> Vec<NodeId> {
        let (mut results, mut pending) = (Vec::new(), vec![value]);
        while let Some(value) = pending.pop() {
            match self.returned.get(&self.tree.without_parentheses(value)) {
                Some(values) if !values.is_empty() => pending.extend(values.iter().rev()),
                _ => results.push(value),
            }
        }
        results
    }

    /// `None` if one of the results is faulty.
    fn result_types(&self, value: NodeId) -> Option<Vec<Type>> {
        self.results(value).into_iter().map(|result| self.types[result]).collect()
    }
}
