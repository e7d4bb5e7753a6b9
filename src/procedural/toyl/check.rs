//! The scopes and the type checker of Toyl.

use super::types::{Signature, Type};
use crate::procedural::rules::missing_return::{self, Turn};
use crate::procedural::rules::name_error;
use crate::procedural::scopes::Scopes;
use crate::procedural::syntax::{
    Event, Function, Kind, List, Node, NodeId, PerNode, Token, Tree, TypeId,
};
use crate::procedural::unit::Unit;
use crate::source::Span;

pub fn check(unit: &mut Unit) {
    let tree = unit.tree;
    let mut checker = Checker {
        unit,
        tree,
        types: tree.per_node(None),
        variables: Scopes::default(),
        procedures: Scopes::default(),
        procedure_names: Scopes::default(),
    };
    for event in tree.walk(tree.root()) {
        match event {
            Event::Enter(id) => checker.enter(id),
            Event::Between { .. } => {}
            Event::Leave(id) => checker.types[id] = checker.leave(id),
        }
    }
}

struct Checker<'u, 't> {
    unit: &'u mut Unit<'t>,
    tree: &'t Tree<'t>,
    /// A statement has none, and neither has a faulty expression.
    types: PerNode<Option<Type>>,
    variables: Scopes<&'t str, Variable>,
    procedures: Scopes<Signature<'t>, Function>,
    /// One overload of each name, to point at when a call fits none.
    procedure_names: Scopes<&'t str, Span>,
}

#[derive(Clone, Copy)]
struct Variable {
    name: Span,
    ty: Option<Type>,
}

impl Checker<'_, '_> {
    fn enter(&mut self, id: NodeId) {
        if let Node::Block(_) | Node::Function(_) = self.tree[id] {
            self.variables.open();
            self.procedures.open();
            self.procedure_names.open();
        }
        for &statement in self.tree.statements(id) {
            if let Node::Function(procedure) = self.tree[statement] {
                self.define_procedure(procedure);
            }
        }
    }

    fn leave(&mut self, id: NodeId) -> Option<Type> {
        match self.tree[id] {
            Node::Literal(Kind::Decimal) => return Some(Type::Num),
            Node::Literal(_) => return Some(Type::Bool),
            Node::Name => return self.variable(self.tree.span(id)),
            Node::Group(inner) => return self.types[inner],
            Node::Call { name, arguments } => return self.call(id, name, arguments),
            Node::Binary { operator, left, right } => return self.binary(operator, left, right),
            Node::If { condition, then, otherwise } => {
                let condition = self.condition(condition);
                return condition.and(self.branches(id, then, otherwise?));
            }
            Node::While { condition, .. } => _ = self.condition(condition),
            Node::Assign { target, value, .. } => {
                let variable = self.variables.get(&self.tree.text(self.tree.span(target)))?;
                self.assignment(variable, value);
            }
            Node::Variable { name, ty, value } => self.define_variable(name, ty, value),
            Node::Parameter { name, ty } => self.define_variable(name, ty, None),
            Node::Function(procedure) => {
                self.result(procedure);
                self.close_scope();
            }
            Node::Block(_) => self.close_scope(),
            _ => {}
        }
        None
    }

    fn close_scope(&mut self) {
        self.variables.close();
        self.procedures.close();
        self.procedure_names.close();
    }

    fn define_procedure(&mut self, procedure: Function) {
        let signature = Signature::of(self.tree, procedure);
        self.procedure_names.define(signature.name, procedure.name);
        if let Some(first) = self.procedures.define(signature.clone(), procedure) {
            let message = format!("Procedure already exists: {signature}");
            self.unit.repeated(procedure.name, self.unit.at(first.name), message);
        }
    }

    fn define_variable(&mut self, name: Span, written: Option<TypeId>, value: Option<NodeId>) {
        let declared = written.map(|ty| Type::written(self.tree, ty));
        let variable = Variable { name, ty: declared.or_else(|| self.types[value?]) };
        if let Some(value) = value {
            self.assignment(variable, value);
        }
        let text = self.tree.text(name);
        if let Some(first) = self.variables.define(text, variable) {
            let message = format!("Variable already defined: {text}");
            self.unit.repeated(name, self.unit.at(first.name), message);
        }
    }

    fn variable(&mut self, name: Span) -> Option<Type> {
        let text = self.tree.text(name);
        let Some(variable) = self.variables.get(&text) else {
            let message = format!("Variable not found: {text}");
            return self.unit.undefined(name, message, self.variables.keys());
        };
        variable.ty
    }

    fn assignment(&mut self, variable: Variable, value: NodeId) {
        if let (Some(wanted), Some(found)) = (variable.ty, self.types[value])
            && wanted != found
        {
            let name = self.tree.text(variable.name);
            let message =
                format!("Variable {name} has type {wanted} but the value has type {found}");
            let error = self.unit.wrong_type(value, found, message);
            let definition = self.unit.at(variable.name);
            self.unit.report(error.with_label(definition, format!("defined as {wanted}")));
        }
    }

    fn call(&mut self, call: NodeId, name: Span, arguments: List) -> Option<Type> {
        let parameters = self.tree[arguments].iter().map(|&it| self.types[it]).collect();
        let signature = Signature { name: self.tree.text(name), parameters };
        if let Some(procedure) = self.procedures.get(&signature) {
            self.unit.callees.insert(call, self.unit.at(procedure.name));
            return Some(Type::result_of(self.tree, procedure));
        }
        let message = format!("Procedure not found: {signature}");
        match self.procedure_names.get(&signature.name) {
            None => self.unit.undefined(name, message, self.procedure_names.keys()),
            Some(_) if signature.parameters.contains(&None) => None,
            Some(overload) => {
                let error = name_error::undefined(self.unit.at(name), message);
                self.unit.fault(error.with_label(self.unit.at(overload), "takes other arguments"))
            }
        }
    }

    fn binary(&mut self, operator: Token, left: NodeId, right: NodeId) -> Option<Type> {
        let (left_type, right_type) = (self.types[left]?, self.types[right]?);
        let (wanted, result) = match operator.kind {
            Kind::Equal | Kind::NotEqual => (left_type, Type::Bool),
            Kind::And | Kind::Or => (Type::Bool, Type::Bool),
            Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual => {
                (Type::Num, Type::Bool)
            }
            _ => (Type::Num, Type::Num),
        };
        let parts = [("left", left, left_type), ("right", right, right_type)];
        let Some((side, part, found)) = parts.into_iter().find(|part| part.2 != wanted) else {
            return Some(result);
        };
        let message =
            format!("Expression must have type {wanted} but the {side} part has type {found}");
        self.unit.fault(self.unit.wrong_type(part, found, message))
    }

    fn condition(&mut self, condition: NodeId) -> Option<()> {
        let found = self.types[condition]?;
        if found == Type::Bool {
            return Some(());
        }
        let message = format!("Condition must have type bool but has type {found}");
        self.unit.fault(self.unit.wrong_type(condition, found, message))
    }

    fn branches(&mut self, whole: NodeId, then: NodeId, otherwise: NodeId) -> Option<Type> {
        let (first, second) = (self.types[then]?, self.types[otherwise]?);
        if first == second {
            return Some(first);
        }
        let message = format!(
            "Both branches of conditional expression must have the same type; \
             got {first} and {second}"
        );
        let branches = [(then, first), (otherwise, second)];
        self.unit.fault(self.unit.mismatched_types(self.tree.opening(whole), branches, message))
    }

    fn result(&mut self, procedure: Function) {
        let wanted = Type::result_of(self.tree, procedure);
        let signature = || Signature::of(self.tree, procedure);
        let definition = self.unit.at(procedure.name);
        let last = self.tree.statements(procedure.body).last().map(|&it| self.tree[it]);
        if let Some(Node::Return(Some(value))) = last {
            if let Some(found) = self.types[value].filter(|&found| found != wanted) {
                let message =
                    format!("Procedure {} must return {wanted}, not {found}", signature());
                let label = match procedure.result {
                    Some(_) => format!("declared to return {wanted}"),
                    None => "declares no type, so it returns unit".to_owned(),
                };
                let error = self.unit.wrong_type(value, found, message);
                self.unit.report(error.with_label(definition, label));
            }
        } else if wanted != Type::Unit {
            let message =
                format!("Procedure {} must return {wanted} but has no `return`", signature());
            let end = (Turn::End, self.unit.at(self.tree.closing(procedure.body)));
            let help = format!("End it with `return` and a {wanted}, or remove `: {wanted}`.");
            self.unit.report(missing_return::new(definition, message, [end]).with_help(help));
        }
    }
}
