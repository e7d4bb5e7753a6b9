//! One pass over an AtomC file, and the type analysis of its statements.

use rustc_hash::FxHashMap;

use super::domains::{Callable, Struct, Symbol};
use super::types::Type;
use crate::base::id::id;
use crate::diagnostic::Finding;
use crate::procedural::rules::type_error;
use crate::procedural::scopes::Scopes;
use crate::procedural::syntax::{Event, Node, NodeId, PerNode, Tree};
use crate::procedural::unit::Unit;
use crate::source::Span;

id!(CallableId);

pub fn check(unit: &mut Unit) {
    let tree = unit.tree;
    let mut checker = Checker {
        unit,
        tree,
        types: tree.per_node(None),
        symbols: Scopes::default(),
        structs: FxHashMap::default(),
        functions: Vec::new(),
        destination: None,
        last_undefined_struct: None,
        open_loops: 0,
    };
    checker.define_built_ins();
    for event in tree.walk(tree.root()) {
        match event {
            Event::Enter(id) => checker.enter(id),
            Event::Between { .. } => {}
            Event::Leave(id) => checker.leave(id),
        }
    }
}

pub struct Checker<'u, 't> {
    pub unit: &'u mut Unit<'t>,
    pub tree: &'t Tree<'t>,
    /// The type of each expression and variable that is not faulty.
    pub types: PerNode<Option<Type<'t>>>,
    pub symbols: Scopes<&'t str, Symbol<'t>>,
    pub structs: FxHashMap<&'t str, Struct<'t>>,
    /// Functions do not nest, so the last is the one under check.
    pub functions: Vec<Callable<'t>>,
    /// What the assignment that was entered last writes to.
    pub destination: Option<NodeId>,
    /// The variables of one definition share the name of their struct, and its error.
    pub last_undefined_struct: Option<Span>,
    open_loops: usize,
}

impl Checker<'_, '_> {
    fn enter(&mut self, id: NodeId) {
        match self.tree[id] {
            Node::Struct { name, .. } => self.open_struct(name),
            Node::Function(function) => self.open_function(function),
            Node::Block(_) => self.symbols.open(),
            Node::While { .. } | Node::For { .. } => self.open_loops += 1,
            Node::Assign { target, .. } => {
                self.destination = Some(self.tree.without_parentheses(target));
            }
            _ => {}
        }
    }

    fn leave(&mut self, id: NodeId) {
        match self.tree[id] {
            Node::Struct { name, fields } => self.close_struct(name, fields),
            Node::Function(_) | Node::Block(_) => self.symbols.close(),
            Node::Variable { name, ty: Some(ty), .. } => {
                self.types[id] = self.define_variable(name, ty);
            }
            Node::Parameter { name, ty: Some(ty) } => self.define_parameter(name, ty),
            Node::If { condition, .. } => self.condition("if", condition),
            Node::While { condition, .. } => self.close_loop("while", Some(condition)),
            Node::For { condition, .. } => self.close_loop("for", condition),
            Node::Break if self.open_loops == 0 => {
                let message = "This `break` is outside any loop";
                self.unit.report(type_error::new(self.unit.at_node(id), message));
            }
            Node::Return(value) => self.returned(id, value),
            _ => self.types[id] = self.expression(id),
        }
    }

    fn close_loop(&mut self, keyword: &str, condition: Option<NodeId>) {
        self.open_loops -= 1;
        if let Some(condition) = condition {
            self.condition(keyword, condition);
        }
    }

    fn condition(&mut self, keyword: &str, condition: NodeId) {
        if let Some(found) = self.types[condition].filter(|found| !found.is_scalar()) {
            let message = format!("The \"{keyword}\" condition must be a scalar value");
            self.unit.report(self.unit.wrong_type(condition, found, message));
        }
    }

    fn returned(&mut self, statement: NodeId, value: Option<NodeId>) {
        if let Some(&Callable { name, result, .. }) = self.functions.last()
            && let Some(error) = self.return_error(statement, value, result)
        {
            let label = result.map_or("returns a struct".to_owned(), |ty| format!("returns {ty}"));
            self.unit.report(self.pointing_at(error, name, label));
        }
    }

    fn return_error(
        &self,
        statement: NodeId,
        value: Option<NodeId>,
        result: Option<Type>,
    ) -> Option<Finding> {
        let whole = |message| Some(type_error::new(self.unit.at_node(statement), message));
        let value = match (value, result == Some(Type::VOID)) {
            (None, true) => return None,
            (None, false) => return whole("a non-void function must return a value"),
            (Some(_), true) => return whole("A void function cannot return a value"),
            (Some(value), false) => value,
        };
        let found = self.types[value]?;
        let message = if !found.is_scalar() {
            "The return value must be a scalar value"
        } else if !found.converts_to(result?) {
            "Cannot convert the return expression type to the function return type"
        } else {
            return None;
        };
        Some(self.unit.wrong_type(value, found, message))
    }
}
