//! What a trace on doubles knows of an argument or a result that it cannot see into: a number, a text
//! or a tuple, of which a measure may take the length.

use super::Run;
use super::functions::identity_of;
use super::paths::{OnPath, UNKNOWN};
use super::placeholders::{Placeholder, is_on_numbers};
use crate::eo::calls::{Meaning, Program};
use crate::eo::data::{Class, Datum};
use crate::eo::eval::machine::{Closure, Demand, Task, Value};
use crate::eo::eval::symbolic::Facets;
use crate::eo::eval::symbolic::definitions::Definition;
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::link::core;
use crate::eo::lower::{AttributeId, Body, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::Selector;

/// The global objects outside the core that give the same for the same arguments.
const PURE: [&str; 8] = ["recovered", "try", "map", "set", "range", "list", "text", "regex"];

/// Whether `node` is input, memory, an atom, or anything else that may differ from one use to the next.
pub fn may_be_outside(program: &Program<'_>, node: NodeId) -> bool {
    let is_pure = |name| PURE.contains(&program.text(name));
    match program.code[node].op {
        Op::Runtime(Name::MALLOC | Name::MEMORY | Name::CAGE | Name::CHUNK) | Op::External => true,
        Op::Runtime(name) => !is_pure(name) && !core::defines(name),
        Op::Name(name) => !is_pure(name),
        Op::Formation(it) => program.code[it].body == Body::Atom,
        _ => false,
    }
}

/// The facets of `parameter`, or of something that it alone decides.
pub fn facets_of(parameter: AttributeId, derivation: impl Fn(Name) -> Derivation) -> Facets {
    let [length, size] = [Name::LENGTH, Name::SIZE]
        .map(|it| Linear::symbol(Symbol::Derived(parameter, derivation(it)), Range::NOT_NEGATIVE));
    Facets { length, size, ..Facets::UNKNOWN }
}

impl Run<'_, '_> {
    /// Notes what the path rests on by using `value`.
    pub fn note_use(&mut self, value: Value) {
        let (program, code) = (self.tables.program, self.machine.code);
        let outside = match (value, self.behind(value)) {
            (_, Some(Placeholder::Void(void))) => {
                if !self.state.has_escaped && !self.state.needed.contains(&void) {
                    self.state.needed.push(void);
                }
                return;
            }
            (_, Some(Placeholder::Cell { node, .. })) => Some(node),
            (Value::Object(atom), _) => Some(code[self.machine.heap.objects[atom].formation].node),
            (Value::Unknown(node), _) => {
                code.user_node(node).filter(|&it| may_be_outside(program, it))
            }
            _ => return,
        };
        self.log.unknown_uses += 1;
        self.log.outside = self.log.outside.or(outside.and_then(|it| code.user_node(it)));
    }

    /// A message to a parameter whose answer a `seq` drops is sent for its effect, so it may be a write.
    pub fn note_message(&mut self, step: NodeId) {
        let (program, code) = (self.tables.program, self.tables.program.code);
        let head = code.application(step).map_or(step, |it| code[it].head);
        if let Meaning::Member { void, .. } = program.meaning(head)
            && self.is_on_doubles()
            && code.method_of_self(void).is_none()
        {
            self.log.written.push(void);
            self.log.outside = self.log.outside.or(Some(head));
        }
    }

    /// What stands for the result of `expression`. In an object that outlives the call, it is the
    /// same on every trip.
    pub fn opaque_result(&mut self, expression: Closure) -> Value {
        let (code, objects) = (self.machine.code, &self.machine.heap.objects);
        let Some(node) = code.user_node(expression.op) else { return UNKNOWN };
        self.log.opaque = Some(node);
        let holder =
            self.own_objects().find(|&it| it == expression.scope).filter(|_| self.is_in_function());
        match holder.and_then(|it| identity_of(code, objects[it].formation)) {
            Some(holder) => self.opaque(facets_of(holder, |it| Derivation::OfResult(node, it))),
            None => UNKNOWN,
        }
    }

    pub fn opaque(&mut self, facets: Facets) -> Value {
        let datum = self.machine.symbols.with_facets(facets, Class::Number);
        self.placeholder(Placeholder::Opaque(datum))
    }

    /// `dispatch` is the program's expression that takes `name`, if it is one.
    pub fn take_from_opaque(
        &mut self,
        value: Value,
        name: Name,
        dispatch: Option<NodeId>,
        site: Closure,
    ) -> OnPath<Task> {
        let (program, code) = (self.tables.program, self.machine.code);
        let is_the_programs = |it: AttributeId| !program.file(program.code[it].value).is_in_runtime;
        let result = |run: &mut Self| dispatch.map_or(UNKNOWN, |_| run.opaque_result(site));
        if dispatch.is_some_and(|it| program.possible_attributes(it).any(is_the_programs)) {
            self.log.unknown_uses += 1;
            return Ok(Task::Return(result(self)));
        }
        let datum = self.datum(value);
        let Facets { length, size, .. } =
            self.machine.symbols.facets(datum, &self.machine.heap.bytes);
        let take = |datum, selector| Ok(Task::Ask(Value::Data(datum), Demand::Take(selector)));
        let void = self.behind(value).and_then(Placeholder::void);
        Ok(Task::Return(match name {
            // `and`, `or` and `not` may be those of bytes.
            Name::AND | Name::OR | Name::NOT if !self.is_condition() => UNKNOWN,
            Name::IF | Name::AND | Name::OR | Name::NOT => {
                let truth = self.decide(self.code_of(Value::Data(datum)), site.op);
                return take(Datum::bool(truth), name.into());
            }
            Name::LENGTH => self.count(length),
            Name::SIZE => self.count(size),
            Name::IS_EMPTY => {
                Value::Data(Datum::bool(self.machine.symbols.is_positive(&length) == Ok(false)))
            }
            Name::WITH => self.placeholder(Placeholder::With(datum)),
            _ if name == self.rest_of_tuple() => {
                let length = self.machine.symbols.define(Definition::Rest(length));
                self.opaque(Facets { length, ..Facets::UNKNOWN })
            }
            Name::CHAINED
                if let Some(it) =
                    code.core.class(Class::Text).and_then(|it| code.defined(it, name)) =>
            {
                return take(datum.as_class(Class::Text), Selector::of(code, it));
            }
            Name::WRITE | Name::PUT | Name::RESIZED | Name::RESIZE => {
                self.log.written.extend(void);
                self.log.outside = self.log.outside.or(dispatch);
                UNKNOWN
            }
            _ if value.datum().is_none() && is_on_numbers(code, name) => {
                match name {
                    Name::AS_NUMBER | Name::AS_BYTES => self.log.converted.extend(void),
                    Name::EQ | Name::NEQ => {}
                    _ => self.log.numbers.extend(void),
                }
                return take(datum.as_class(Class::Number), name.into());
            }
            _ if let Some(void) = void.filter(|_| self.is_in_function()) => {
                self.log.opaque = dispatch;
                self.opaque(facets_of(void, |it| Derivation::OfAttribute(name, it)))
            }
            _ => result(self),
        }))
    }

    /// `tuple` with one more item.
    pub fn longer(&mut self, tuple: Datum) -> Value {
        let length = self.machine.symbols.facets(tuple, &self.machine.heap.bytes).length;
        self.opaque(Facets { length: length.plus(&Linear::constant(1.0)), ..Facets::UNKNOWN })
    }

    fn count(&mut self, count: Linear) -> Value {
        let symbols = &mut self.machine.symbols;
        let count =
            if count.is_tracked() { count } else { symbols.fresh_count(Range::NOT_NEGATIVE) };
        Value::Data(symbols.add_number(count, Class::Number))
    }

    /// The attribute of a tuple that holds all but its last item.
    fn rest_of_tuple(&self) -> Name {
        match self.machine.code.release.rest_of_tuple() {
            "head" => Name::HEAD,
            "prev" => Name::PREV,
            _ => Name::TAIL,
        }
    }
}
