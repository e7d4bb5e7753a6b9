//! One pass over a file of language X: its scopes, and which type each value must have.

use rustc_hash::FxHashSet;

use super::types::Type;
use super::validate::{Demand, Validator};
use crate::procedural::rules::{type_error, unreachable_code};
use crate::procedural::scopes::Scopes;
use crate::procedural::syntax::{Event, Function, Lambda, List, Node, NodeId, Tree, TypeId};
use crate::procedural::unit::Unit;
use crate::source::Span;

pub fn check(unit: &mut Unit) {
    let tree = unit.tree;
    let values = Validator::new(unit);
    let mut checker =
        Checker { tree, values, names: Scopes::default(), open_values: 0, discarded: None };
    for event in tree.walk(tree.root()) {
        match event {
            Event::Enter(id) => checker.enter(id),
            Event::Between { .. } => {}
            Event::Leave(id) => checker.values.types[id] = checker.leave(id),
        }
    }
}

struct Checker<'u, 't> {
    tree: &'t Tree<'t>,
    values: Validator<'u, 't>,
    names: Scopes<&'t str, Definition>,
    /// How many compound values the walk is inside.
    open_values: usize,
    /// The expression of the last statement that is only an expression.
    discarded: Option<NodeId>,
}

#[derive(Clone, Copy)]
struct Definition {
    name: Span,
    /// A variable's type, or a function's result.
    ty: Type,
    /// A variable has none.
    parameters: Option<List>,
}

impl Checker<'_, '_> {
    fn enter(&mut self, id: NodeId) {
        match self.tree[id] {
            Node::Compound(_) => self.open_values += 1,
            Node::Function(function) => {
                self.define_function(function);
                self.names.open();
            }
            Node::Discard(value) => self.discarded = Some(self.tree.without_parentheses(value)),
            Node::Lambda(lambda) => self.open_lambda(id, lambda),
            Node::Block(statements) | Node::Body(statements) => {
                self.names.open();
                self.hoist_functions(statements);
            }
            _ => {}
        }
    }

    fn leave(&mut self, id: NodeId) -> Option<Type> {
        match self.tree[id] {
            Node::Literal(kind) => return Some(Type::of(kind)),
            Node::Name => return self.variable(self.tree.span(id)),
            Node::Group(inner) => return self.values.types[inner],
            Node::Call { name, arguments } => return self.call(id, name, arguments),
            Node::Apply { lambda, arguments } => return self.apply(lambda, arguments),
            Node::Assign { target, value, .. } => return self.assignment(target, value),
            Node::Cast { ty, operand } => {
                self.values.validate_alone(operand);
                return self.values.types[operand].and(Some(Type::written(self.tree, ty)));
            }
            Node::Prefix { operator, operand } => {
                return self.values.operation(operator, &[operand]);
            }
            Node::Binary { operator, left, right } => {
                return self.values.operation(operator, &[left, right]);
            }
            Node::Compound(compound) => {
                self.open_values -= 1;
                return self.values.compound(id, compound);
            }
            Node::Typed { ty, value } => {
                let demand = self.demand(ty, self.tree[ty].keyword.span);
                return self.values.validate(demand, value).then_some(demand.ty);
            }
            _ => self.statement(id),
        }
        None
    }

    fn statement(&mut self, id: NodeId) {
        match self.tree[id] {
            Node::If { condition, .. } => {
                self.values.validate(Demand { ty: Type::Bool, origin: None }, condition);
            }
            Node::Discard(value) => self.values.validate_alone(value),
            Node::Return(Some(value)) if self.open_values == 0 => self.stray_return(id, value),
            Node::Variable { name, ty: Some(ty), value } => {
                let demand = self.demand(ty, name);
                if let Some(value) = value {
                    self.values.validate(demand, value);
                }
                self.define(Definition { name, ty: demand.ty, parameters: None });
            }
            Node::Parameter { name, ty: Some(ty) } => {
                let ty = Type::written(self.tree, ty);
                self.define(Definition { name, ty, parameters: None });
            }
            Node::Function(Function { name, result: Some(result), body, .. }) => {
                self.names.close();
                self.values.validate(self.demand(result, name), body);
            }
            Node::Lambda(Lambda { result, body, .. }) => {
                self.names.close();
                self.values.validate(self.demand(result, self.tree[result].keyword.span), body);
            }
            Node::Block(statements) => {
                self.names.close();
                self.report_dropped(id, statements);
            }
            _ => {}
        }
    }

    /// Its value is the variable's, once assigned.
    fn assignment(&mut self, target: NodeId, value: NodeId) -> Option<Type> {
        let ty = self.values.types[target]?;
        let variable = self.names.get(&self.tree.text(self.tree.span(target)));
        self.values.validate(Demand { ty, origin: variable.map(|it| it.name) }, value).then_some(ty)
    }

    fn open_lambda(&mut self, id: NodeId, lambda: Lambda) {
        self.names.open();
        if !lambda.is_called && self.discarded != Some(id) {
            let unit = &mut self.values.unit;
            let message = "An anonymous function can only be called";
            let error = type_error::new(unit.at_node(id), message);
            unit.report(error.with_help("Put it in parentheses, and its arguments after them."));
        }
    }

    fn report_dropped(&mut self, block: NodeId, kept: List) {
        if let Some((dropped, &last)) = self.tree.dropped_from(block).zip(self.tree[kept].last()) {
            let unit = &mut self.values.unit;
            unit.report(unreachable_code::new(unit.at(dropped), unit.at_node(last)));
        }
    }

    /// Functions may be used before their definition, unless a variable takes the name first.
    fn hoist_functions(&mut self, statements: List) {
        let mut taken = FxHashSet::default();
        for &statement in &self.tree[statements] {
            if let Some(name) = self.tree.defined_name(statement)
                && taken.insert(self.tree.text(name))
                && let Node::Function(function) = self.tree[statement]
            {
                self.define_function(function);
            }
        }
    }

    fn define_function(&mut self, Function { name, parameters, result, .. }: Function) {
        if let Some(result) = result {
            let ty = Type::written(self.tree, result);
            self.define(Definition { name, ty, parameters: Some(parameters) });
        }
    }

    fn define(&mut self, definition: Definition) {
        let text = self.tree.text(definition.name);
        // A hoisted function meets itself when the walk gets to it.
        let first = self.names.define(text, definition).filter(|it| it.name != definition.name);
        if let Some(first) = first {
            let unit = &mut self.values.unit;
            let message = format!("\"{text}\" is already defined in this scope");
            unit.repeated(definition.name, unit.at(first.name), message);
        }
    }

    fn look_up(&mut self, name: Span, kind: &str) -> Option<Definition> {
        let text = self.tree.text(name);
        self.names.get(&text).or_else(|| {
            let message = format!("The {kind} \"{text}\" is not defined");
            self.values.unit.undefined(name, message, self.names.keys())
        })
    }

    fn variable(&mut self, name: Span) -> Option<Type> {
        let definition = self.look_up(name, "variable")?;
        if definition.parameters.is_some() {
            return self.misused(name, definition, "is a function, which can only be called");
        }
        Some(definition.ty)
    }

    fn call(&mut self, call: NodeId, name: Span, arguments: List) -> Option<Type> {
        let function = self.look_up(name, "function")?;
        let Some(parameters) = function.parameters else {
            return self.misused(name, function, "is a variable, which cannot be called");
        };
        let unit = &mut self.values.unit;
        unit.callees.insert(call, unit.at(function.name));
        if let Some(problem) = miscount(parameters, arguments) {
            return self.misused(name, function, &problem);
        }
        self.pass(arguments, parameters).then_some(function.ty)
    }

    fn apply(&mut self, lambda: NodeId, arguments: List) -> Option<Type> {
        let Node::Lambda(Lambda { parameters, result, .. }) = self.tree[lambda] else {
            return None;
        };
        if let Some(problem) = miscount(parameters, arguments) {
            let unit = &mut self.values.unit;
            let message = format!("This anonymous function {problem}");
            return unit.fault(type_error::new(unit.at_node(lambda), message));
        }
        self.pass(arguments, parameters).then_some(Type::written(self.tree, result))
    }

    /// Whether each argument is valid for its parameter.
    fn pass(&mut self, arguments: List, parameters: List) -> bool {
        let mut is_valid = true;
        for (&parameter, &argument) in self.tree[parameters].iter().zip(&self.tree[arguments]) {
            if let Node::Parameter { name, ty: Some(ty) } = self.tree[parameter] {
                is_valid &= self.values.validate(self.demand(ty, name), argument);
            }
        }
        is_valid
    }

    fn stray_return(&mut self, statement: NodeId, value: NodeId) {
        self.values.validate_alone(value);
        let unit = &mut self.values.unit;
        let error = type_error::new(unit.at_node(statement), "This `return` is outside any value");
        unit.report(
            error.with_help("`return` ends a function, or a block or `if` used as a value."),
        );
    }

    fn demand(&self, ty: TypeId, origin: Span) -> Demand {
        Demand { ty: Type::written(self.tree, ty), origin: Some(origin) }
    }

    fn misused(&mut self, name: Span, definition: Definition, problem: &str) -> Option<Type> {
        let unit = &mut self.values.unit;
        let error =
            type_error::new(unit.at(name), format!("\"{}\" {problem}", self.tree.text(name)));
        unit.fault(error.with_label(unit.at(definition.name), "defined here"))
    }
}

fn miscount(parameters: List, arguments: List) -> Option<String> {
    let (wanted, given) = (parameters.len(), arguments.len());
    let noun = if wanted == 1 { "argument" } else { "arguments" };
    (wanted != given).then(|| format!("takes {wanted} {noun}, not {given}"))
}
