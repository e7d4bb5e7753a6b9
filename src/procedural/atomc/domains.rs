//! The domain analysis: what each name of an AtomC program stands for.

use super::check::{CallableId, Checker};
use super::length;
use super::types::{Base, Type};
use crate::diagnostic::Finding;
use crate::procedural::rules::type_error;
use crate::procedural::scopes::Scopes;
use crate::procedural::syntax::{Function, Kind, List, Node, TypeId};
use crate::source::Span;

/// The result, name and parameters of each function that the course provides.
const BUILT_INS: &[(Type, &str, &[Type])] = &[
    (Type::VOID, "put_i", &[Type::INT]),
    (Type::VOID, "put_d", &[Type::DOUBLE]),
    (Type::VOID, "put_c", &[Type::CHAR]),
    (Type::VOID, "put_s", &[Type::STRING]),
    (Type::INT, "get_i", &[]),
    (Type::DOUBLE, "get_d", &[]),
    (Type::CHAR, "get_c", &[]),
    (Type::VOID, "get_s", &[Type::STRING]),
    (Type::DOUBLE, "seconds", &[]),
];

#[derive(Clone, Copy)]
pub struct Symbol<'t> {
    /// The name in its definition. A built-in has none.
    pub name: Option<Span>,
    pub meaning: Meaning<'t>,
}

#[derive(Clone, Copy)]
pub enum Meaning<'t> {
    Variable(Option<Type<'t>>),
    Function(CallableId),
    Struct,
}

pub struct Callable<'t> {
    pub name: Option<Span>,
    pub result: Option<Type<'t>>,
    pub parameters: Vec<Parameter<'t>>,
}

#[derive(Clone, Copy)]
pub struct Parameter<'t> {
    pub name: Option<Span>,
    pub ty: Option<Type<'t>>,
}

pub struct Struct<'t> {
    pub name: Span,
    pub fields: Scopes<&'t str, Option<Type<'t>>>,
}

impl<'t> Checker<'_, 't> {
    /// They have a domain around the program's, so that it may define its own.
    pub fn define_built_ins(&mut self) {
        for &(result, name, parameters) in BUILT_INS {
            let parameters =
                parameters.iter().map(|&ty| Parameter { name: None, ty: Some(ty) }).collect();
            let meaning = self.add(Callable { name: None, result: Some(result), parameters });
            self.symbols.define(name, Symbol { name: None, meaning });
        }
        self.symbols.open();
    }

    pub fn open_struct(&mut self, name: Span) {
        self.define(name, Meaning::Struct, "Symbol");
        let empty = Struct { name, fields: Scopes::default() };
        self.structs.entry(self.tree.text(name)).or_insert(empty);
        self.symbols.open();
    }

    pub fn close_struct(&mut self, name: Span, fields: List) {
        self.symbols.close();
        let tree = self.tree;
        if let Some(defined) = self.structs.get_mut(tree.text(name)).filter(|it| it.name == name) {
            let variables = tree[fields].iter().flat_map(|definition| match tree[*definition] {
                Node::Variables(several) => &tree[several],
                _ => std::slice::from_ref(definition),
            });
            for &field in variables {
                if let Some(field_name) = tree.defined_name(field) {
                    defined.fields.define(tree.text(field_name), self.types[field]);
                }
            }
        }
    }

    pub fn open_function(&mut self, function: Function) {
        let result = function.result.and_then(|ty| self.resolve(ty));
        let meaning = self.add(Callable { name: Some(function.name), result, parameters: vec![] });
        self.define(function.name, meaning, "Symbol");
        self.symbols.open();
    }

    pub fn define_parameter(&mut self, name: Span, written: TypeId) {
        let ty = self.resolve(written);
        // The specification spells this one message without the capital.
        self.define(name, Meaning::Variable(ty), "symbol");
        if let Some(function) = self.functions.last_mut() {
            function.parameters.push(Parameter { name: Some(name), ty });
        }
    }

    pub fn define_variable(&mut self, name: Span, written: TypeId) -> Option<Type<'t>> {
        let mut ty = self.resolve(written);
        let is_positive = |length| length::value(self.tree, length) > Some(0);
        if let Some(dimension) =
            self.tree[written].dimension.filter(|it| !it.length.is_some_and(is_positive))
        {
            let message = "An array must have a specified dimension";
            let error = type_error::new(self.unit.at(dimension.brackets), message);
            ty = self.unit.fault(error.with_help("Give it a length above zero, as in `[10]`."));
        }
        self.define(name, Meaning::Variable(ty), "Symbol");
        ty
    }

    pub fn resolve(&mut self, written: TypeId) -> Option<Type<'t>> {
        let written = self.tree[written];
        let base = match (written.keyword.kind, written.name) {
            (_, Some(name)) => self.struct_named(name)?,
            (Kind::Char, _) => Base::Char,
            (Kind::Int, _) => Base::Int,
            (Kind::Double, _) => Base::Double,
            _ => Base::Void,
        };
        Some(if written.dimension.is_some() { Type::Array(base) } else { Type::Single(base) })
    }

    pub fn look_up(&mut self, name: Span) -> Option<Symbol<'t>> {
        let text = self.tree.text(name);
        self.symbols.get(&text).or_else(|| {
            self.unit.undefined(name, format!("Undefined identifier: {text}"), self.symbols.keys())
        })
    }

    /// Adds a label on a definition, unless that is built in.
    pub fn pointing_at(
        &self,
        error: Finding,
        name: Option<Span>,
        label: impl Into<String>,
    ) -> Finding {
        match name {
            Some(name) => error.with_label(self.unit.at(name), label),
            None => error,
        }
    }

    fn struct_named(&mut self, name: Span) -> Option<Base<'t>> {
        let text = self.tree.text(name);
        if self.structs.contains_key(text) {
            return Some(Base::Struct(text));
        }
        if self.last_undefined_struct.replace(name) == Some(name) {
            return None;
        }
        self.unit.undefined(name, format!("Undefined struct: {text}"), self.structs.keys().copied())
    }

    fn add(&mut self, function: Callable<'t>) -> Meaning<'t> {
        self.functions.push(function);
        Meaning::Function(CallableId::new(self.functions.len() - 1))
    }

    fn define(&mut self, name: Span, meaning: Meaning<'t>, noun: &str) {
        let text = self.tree.text(name);
        let first = self.symbols.define(text, Symbol { name: Some(name), meaning });
        if let Some(first) = first.and_then(|first| first.name) {
            self.unit.repeated(name, self.unit.at(first), format!("{noun} redefinition: {text}"));
        }
    }
}
