//! The static checks of KIRPITCH: what each name stands for, and what can be assigned to.

use super::function_name;
use crate::procedural::rules::{name_error, type_error};
use crate::procedural::scopes::Scopes;
use crate::procedural::syntax::{Event, Kind, List, Node, NodeId, PerNode, Token, Tree};
use crate::procedural::unit::Unit;
use crate::source::{Location, Span};

/// The name and arity of each function that a program has unless it defines its own.
const BUILT_INS: [(&str, usize); 2] = [("read", 0), ("write", 1)];

/// Where the value of an expression lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// A function's variables take the slots of its frame as a stack, in order of declaration.
    Local(u32),
    Global(u32),
    /// In no variable, so it cannot be assigned to.
    Temporary,
}

/// The place of each expression that is not faulty.
pub type Places = PerNode<Option<Place>>;

/// Checks a program, and gives the places in each of its modules.
pub fn resolve(units: &mut [Unit]) -> Vec<Places> {
    let mut program = Program::default();
    units.iter_mut().for_each(|unit| program.define_items(unit));
    let mut places: Vec<_> = units.iter().map(|unit| unit.tree.per_node(None)).collect();
    for (unit, places) in units.iter_mut().zip(&mut places) {
        let tree = unit.tree;
        let mut resolver =
            Resolver { unit, tree, program: &program, places, locals: Scopes::default() };
        for &item in tree.statements(tree.root()) {
            if let Node::Function(_) = tree[item] {
                resolver.function(item);
            }
        }
    }
    places
}

#[derive(Clone, Copy)]
struct Variable {
    name: Location,
    place: Place,
}

/// What every module sees.
#[derive(Default)]
struct Program<'t> {
    globals: Scopes<&'t str, Variable>,
    /// By name and number of parameters.
    functions: Scopes<(&'t str, usize), Location>,
    /// One function of each name, to point at when a call fits none.
    function_names: Scopes<&'t str, Location>,
}

impl<'t> Program<'t> {
    fn define_items(&mut self, unit: &mut Unit<'t>) {
        let tree = unit.tree;
        for &item in tree.statements(tree.root()) {
            match tree[item] {
                Node::Variables(globals) => {
                    for &global in &tree[globals] {
                        let place = Place::Global(self.globals.len() as u32);
                        define_variable(&mut self.globals, unit, global, place);
                    }
                }
                Node::Function(function) => {
                    let (text, name) = (tree.text(function.name), unit.at(function.name));
                    self.function_names.define(text, name);
                    if let Some(first) =
                        self.functions.define((text, function.parameters.len()), name)
                    {
                        let signature = function_name(tree, function);
                        let message = format!("The function \"{signature}\" is already defined");
                        unit.repeated(function.name, first, message);
                    }
                }
                _ => {}
            }
        }
    }
}

fn define_variable<'t>(
    scopes: &mut Scopes<&'t str, Variable>,
    unit: &mut Unit<'t>,
    declaration: NodeId,
    place: Place,
) {
    let Some(name) = unit.tree.defined_name(declaration) else { return };
    let text = unit.tree.text(name);
    if let Some(first) = scopes.define(text, Variable { name: unit.at(name), place }) {
        let kind = if let Place::Global(_) = place { "global" } else { "variable" };
        unit.repeated(name, first.name, format!("The {kind} \"{text}\" is already defined"));
    }
}

struct Resolver<'r, 't> {
    unit: &'r mut Unit<'t>,
    tree: &'t Tree<'t>,
    program: &'r Program<'t>,
    places: &'r mut Places,
    locals: Scopes<&'t str, Variable>,
}

impl Resolver<'_, '_> {
    fn function(&mut self, function: NodeId) {
        let tree = self.tree;
        // The body is a scope inside that of the parameters, so a `var` may hide one.
        let is_scope = |id| matches!(tree[id], Node::Function(_) | Node::Body(_) | Node::Block(_));
        for event in tree.walk(function) {
            match event {
                Event::Enter(id) if is_scope(id) => self.locals.open(),
                Event::Leave(id) if is_scope(id) => self.locals.close(),
                Event::Leave(id) => self.places[id] = self.leave(id),
                _ => {}
            }
        }
    }

    fn leave(&mut self, id: NodeId) -> Option<Place> {
        let temporary = Some(Place::Temporary);
        match self.tree[id] {
            Node::Variable { .. } | Node::Parameter { .. } => {
                let place = Place::Local(self.locals.len() as u32);
                define_variable(&mut self.locals, self.unit, id, place);
                None
            }
            Node::Name => self.variable(self.tree.span(id)),
            Node::Group(inner) => self.places[inner],
            Node::Call { name, arguments } => self.call(id, name, arguments),
            Node::Prefix { operator, operand } if steps(operator) => self.target(operator, operand),
            Node::Postfix { operator, operand } if steps(operator) => {
                self.target(operator, operand).and(temporary)
            }
            Node::Prefix { operand, .. } | Node::Postfix { operand, .. } => {
                self.places[operand].and(temporary)
            }
            Node::Binary { left, right, .. } => {
                self.places[left].and(self.places[right]).and(temporary)
            }
            Node::Assign { operator, target, value } => {
                self.places[value]?;
                self.target(operator, target).and(temporary)
            }
            _ => temporary,
        }
    }

    fn variable(&mut self, name: Span) -> Option<Place> {
        let (text, globals) = (self.tree.text(name), &self.program.globals);
        let Some(variable) = self.locals.get(&text).or_else(|| globals.get(&text)) else {
            let message = format!("The variable \"{text}\" is not defined");
            return self.unit.undefined(name, message, self.locals.keys().chain(globals.keys()));
        };
        if let Place::Global(_) = variable.place {
            self.unit.globals_from.insert(variable.name.file);
        }
        Some(variable.place)
    }

    fn call(&mut self, call: NodeId, name: Span, arguments: List) -> Option<Place> {
        let Program { functions, function_names, .. } = self.program;
        let text = self.tree.text(name);
        let signature = (text, arguments.len());
        let defined = functions.get(&signature);
        if defined.is_some() || BUILT_INS.contains(&signature) {
            self.unit.callees.extend(defined.map(|function| (call, function)));
            let is_sound = self.tree[arguments].iter().all(|&it| self.places[it].is_some());
            return is_sound.then_some(Place::Temporary);
        }
        let message = format!("The function \"{text}/{}\" is not defined", arguments.len());
        match function_names.get(&text) {
            Some(other) if !self.unit.lacks_modules => {
                let error = name_error::undefined(self.unit.at(name), message);
                self.unit.fault(error.with_label(other, "takes another number of arguments"))
            }
            _ if !self.unit.lacks_modules && BUILT_INS.iter().any(|it| it.0 == text) => {
                let error = name_error::undefined(self.unit.at(name), message);
                self.unit
                    .fault(error.with_help("The built-in functions are `read()` and `write(n)`."))
            }
            _ => {
                let names = function_names.keys().chain(BUILT_INS.map(|it| it.0));
                self.unit.undefined(name, message, names)
            }
        }
    }

    /// The variable that `operator` writes to.
    fn target(&mut self, operator: Token, operand: NodeId) -> Option<Place> {
        let place = self.places[operand]?;
        if place != Place::Temporary {
            return Some(place);
        }
        let message = format!("`{}` needs a variable to write to", operator.kind.text());
        let mut error = type_error::new(self.unit.at(operator.span), message)
            .with_label(self.unit.at_node(operand), "this is a value, not a variable");
        if let Node::Prefix { .. } = self.tree[operand] {
            error = error.with_help("A prefix operator binds tighter than any other.");
        }
        self.unit.fault(error)
    }
}

/// Whether `operator` is `++` or `--`.
pub fn steps(operator: Token) -> bool {
    matches!(operator.kind, Kind::Increment | Kind::Decrement)
}
