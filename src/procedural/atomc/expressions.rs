//! The type analysis of AtomC's expressions.

use std::cmp::Ordering;

use super::check::Checker;
use super::domains::{Callable, Meaning, Parameter, Symbol};
use super::types::{Base, Type};
use crate::diagnostic::Finding;
use crate::procedural::rules::{name_error, type_error};
use crate::procedural::syntax::{Kind, List, Node, NodeId, Token, TypeId};
use crate::source::Span;

impl<'t> Checker<'_, 't> {
    /// The type of an expression whose operands have theirs.
    pub fn expression(&mut self, id: NodeId) -> Option<Type<'t>> {
        match self.tree[id] {
            Node::Literal(Kind::Integer) => Some(Type::INT),
            Node::Literal(Kind::Decimal) => Some(Type::DOUBLE),
            Node::Literal(Kind::Character) => Some(Type::CHAR),
            Node::Literal(_) => Some(Type::STRING),
            Node::Name => self.variable(id),
            Node::Group(inner) => self.types[inner],
            Node::Call { name, arguments } => self.call(id, name, arguments),
            Node::Prefix { operator, operand } => self.unary(operator, operand),
            Node::Binary { operator, left, right } => self.binary(operator, left, right),
            Node::Assign { operator, target, value } => self.assignment(operator, target, value),
            Node::Cast { ty, operand } => self.cast(ty, operand),
            Node::Index { array, index } => self.element(array, index),
            Node::Field { record, name } => self.field(record, name),
            _ => None,
        }
    }

    fn variable(&mut self, id: NodeId) -> Option<Type<'t>> {
        let name = self.tree.span(id);
        let symbol = self.look_up(name)?;
        match symbol.meaning {
            Meaning::Variable(ty) => ty,
            Meaning::Function(_) => self.misused(name, symbol, "A function can only be called"),
            // The one left-value that is neither a constant nor a scalar.
            Meaning::Struct if self.destination == Some(id) => {
                let message = "The assignment destination must be a scalar";
                let error = type_error::new(self.unit.at(name), message);
                self.unit.fault(self.pointing_at(error, symbol.name, "a type, not a variable"))
            }
            Meaning::Struct => self.misused(name, symbol, "A struct is a type, not a variable"),
        }
    }

    fn call(&mut self, call: NodeId, name: Span, arguments: List) -> Option<Type<'t>> {
        let symbol = self.look_up(name)?;
        let Meaning::Function(function) = symbol.meaning else {
            return self.misused(name, symbol, "Only a function can be called");
        };
        if let Some(definition) = symbol.name {
            self.unit.callees.insert(call, self.unit.at(definition));
        }
        let function = &self.functions[function.index()];
        let pairs = self.tree[arguments].iter().zip(&function.parameters);
        let mut errors: Vec<_> =
            pairs.filter_map(|(&it, &parameter)| self.argument_error(it, parameter)).collect();
        // The specification counts the arguments only once those before have converted.
        if errors.is_empty() {
            errors.extend(self.count_error(name, function, arguments.len()));
        }
        let is_sound = errors.is_empty()
            && self.tree[arguments].iter().all(|&it| self.types[it].is_some())
            && function.parameters.iter().all(|it| it.ty.is_some());
        let result = function.result.filter(|_| is_sound);
        errors.into_iter().for_each(|error| self.unit.report(error));
        result
    }

    fn count_error(&self, name: Span, function: &Callable, given: usize) -> Option<Finding> {
        let wanted = function.parameters.len();
        let message = match given.cmp(&wanted) {
            Ordering::Equal => return None,
            Ordering::Greater => "Too many arguments in function call",
            Ordering::Less => "Too few arguments in function call",
        };
        let call = self.unit.at(name);
        let error = type_error::new(call, message)
            .with_label(call, format!("takes {wanted}, given {given}"));
        Some(self.pointing_at(error, function.name, "defined here"))
    }

    fn argument_error(&self, argument: NodeId, parameter: Parameter) -> Option<Finding> {
        let (found, wanted) = (self.types[argument]?, parameter.ty?);
        if found.converts_to(wanted) {
            return None;
        }
        let message = "Cannot convert the argument type to the parameter type during function call";
        let error = self.unit.wrong_type(argument, format!("{found}, not {wanted}"), message);
        Some(self.pointing_at(error, parameter.name, "the parameter"))
    }

    fn unary(&mut self, operator: Token, operand: NodeId) -> Option<Type<'t>> {
        let found = self.types[operand]?;
        if !found.is_scalar() {
            return self.reject(operand, "Unary - or ! must have a scalar operand");
        }
        Some(if operator.kind == Kind::Not { Type::INT } else { found })
    }

    fn binary(&mut self, operator: Token, left: NodeId, right: NodeId) -> Option<Type<'t>> {
        let operands @ [(_, first), (_, second)] =
            [(left, self.types[left]?), (right, self.types[right]?)];
        let wider = first.arithmetic(second);
        let truth = wider.and(Some(Type::INT));
        let (result, message) = match operator.kind {
            Kind::Or => (truth, "Invalid operand type for ||"),
            Kind::And => (truth, "Invalid operand type for &&"),
            Kind::Equal | Kind::NotEqual => (truth, "Invalid operand type for == or !="),
            Kind::Plus | Kind::Minus => (wider, "Invalid operand type for + or -"),
            Kind::Star | Kind::Slash => (wider, "Invalid operand type for * or /"),
            _ => (truth, "invalid operand type for <, <=, >, >="),
        };
        result.or_else(|| {
            let error = self.unit.mismatched_types(operator.span, operands, message);
            self.unit.fault(error.with_help("Both operands must be int, char or double."))
        })
    }

    fn assignment(&mut self, operator: Token, target: NodeId, value: NodeId) -> Option<Type<'t>> {
        let sides @ [(_, wanted), (_, found)] =
            [(target, self.types[target]?), (value, self.types[value]?)];
        let is_left_value = matches!(
            self.tree[self.tree.without_parentheses(target)],
            Node::Name | Node::Index { .. } | Node::Field { .. }
        );
        if !is_left_value {
            let message = "The assignment destination must be a left-value";
            let error = type_error::new(self.unit.at_node(target), message);
            self.unit.fault(error.with_help("Assign to a variable, an element or a field."))
        } else if wanted.is_array() {
            self.reject(target, "The assignment destination cannot be a constant")
        } else if !found.is_scalar() {
            self.reject(value, "The assignment source must be a scalar")
        } else if !found.converts_to(wanted) {
            let message = "The assignment source cannot be converted to the destination";
            self.unit.fault(self.unit.mismatched_types(operator.span, sides, message))
        } else {
            Some(found)
        }
    }

    fn cast(&mut self, written: TypeId, operand: NodeId) -> Option<Type<'t>> {
        let (wanted, found) = (self.resolve(written)?, self.types[operand]?);
        if wanted.holds_structs() {
            let keyword = self.unit.at(self.tree[written].keyword.span);
            self.unit.fault(type_error::new(keyword, "Cannot convert to a struct type"))
        } else if found.holds_structs() {
            self.reject(operand, "Cannot convert a struct")
        } else if found.is_array() && !wanted.is_array() {
            self.reject(operand, "An array can only be converted to another array")
        } else if !found.is_array() && wanted.is_array() {
            self.reject(operand, "A scalar can only be converted to another scalar")
        } else {
            Some(wanted)
        }
    }

    fn element(&mut self, array: NodeId, index: NodeId) -> Option<Type<'t>> {
        match (self.types[array]?, self.types[index]?.converts_to(Type::INT)) {
            (Type::Single(_), _) => self.reject(array, "Only an array can be indexed"),
            (_, false) => self.reject(index, "The index is not convertible to int"),
            (Type::Array(element), true) => Some(Type::Single(element)),
        }
    }

    fn field(&mut self, record: NodeId, name: Span) -> Option<Type<'t>> {
        let Type::Single(Base::Struct(struct_name)) = self.types[record]? else {
            return self.reject(record, "A field can only be selected from a struct");
        };
        let (defined, text) = (self.structs.get(struct_name)?, self.tree.text(name));
        defined.fields.get(&text).unwrap_or_else(|| {
            let message = format!("The struct {struct_name} does not have a field {text}");
            let error = name_error::undefined(self.unit.at(name), message)
                .with_label(self.unit.at(defined.name), "the struct is defined here");
            let error = self.unit.with_suggestion(error, text, defined.fields.keys());
            self.unit.fault(error)
        })
    }

    /// Reports that the type of `value` does not fit where it stands.
    fn reject(&mut self, value: NodeId, message: &str) -> Option<Type<'t>> {
        self.unit.fault(self.unit.wrong_type(value, self.types[value]?, message))
    }

    fn misused(&mut self, name: Span, symbol: Symbol, message: &str) -> Option<Type<'t>> {
        let error = type_error::new(self.unit.at(name), message);
        self.unit.fault(self.pointing_at(error, symbol.name, "defined here"))
    }
}
