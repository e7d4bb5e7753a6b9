//! `validate_es` and `validate_expr`: whether a value has the type demanded of it.
//!
//! The specification validates the operands anew for each overload, which takes exponential time.
//! Here every value gets its narrowest type once, operands first. It is valid for just the types
//! that this one converts to, so trying an overload is one comparison.

use rustc_hash::FxHashMap;

use super::returns::{Returns, check_return};
use super::types::{Type, overloads};
use crate::procedural::syntax::{Node, NodeId, PerNode, Token, Tree};
use crate::procedural::unit::Unit;
use crate::rules::{missing_return, type_error};
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Demand {
    pub ty: Type,
    /// The definition that asks for this type.
    pub origin: Option<Span>,
}

pub struct Validator<'u, 't> {
    pub unit: &'u mut Unit<'t>,
    /// The narrowest type of each value. A faulty one has none.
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
        let inner = self.tree.without_parentheses(value);
        match self.tree[inner] {
            Node::Compound(_) => self.validate_es(demand, inner),
            _ => self.validate_expr(demand, value),
        }
    }

    fn validate_es(&mut self, demand: Demand, compound: NodeId) -> bool {
        let values = self.returned.remove(&compound).unwrap_or_default();
        let valid = values.iter().filter(|&&value| self.validate(demand, value)).count();
        !values.is_empty() && valid == values.len()
    }

    fn validate_expr(&mut self, demand: Demand, expression: NodeId) -> bool {
        let Some(found) = self.types[expression] else { return false };
        if found.converts_to(demand.ty) {
            return true;
        }
        let message = format!("Expected a value of type {}, found {found}", demand.ty);
        let mut error = self.unit.misfit(expression, found, message);
        if let Some(origin) = demand.origin {
            error = error.with_label(self.unit.at(origin), format!("this asks for {}", demand.ty));
        }
        self.unit.report(error);
        false
    }

    /// Validates a value of which no type is demanded: its returns must still agree on one.
    pub fn validate_alone(&mut self, value: NodeId) {
        if self.types[value] == Some(Type::Mixed) {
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
        let common = types.reduce(|first, second| Some(first?.common(second?)));
        self.returned.insert(value, values);
        common?
    }

    /// The result of the first overload that all `operands` are valid for.
    pub fn operation(&mut self, operator: Token, operands: &[NodeId]) -> Option<Type> {
        let typed: Vec<_> =
            operands.iter().map(|&it| Some((it, self.types[it]?))).collect::<Option<_>>()?;
        let fits = |wanted| typed.iter().all(|(_, found)| found.converts_to(wanted));
        let chosen = overloads(operator.kind).iter().find(|&&(wanted, _)| fits(wanted));
        chosen.map(|&(_, result)| result).or_else(|| {
            let found: Vec<_> = typed.iter().map(|(_, ty)| ty.to_string()).collect();
            let sign = operator.kind.text();
            let message = format!("No overload of `{sign}` takes {}", found.join(" and "));
            self.unit.fault(self.unit.clash(operator.span, typed, message))
        })
    }
}
