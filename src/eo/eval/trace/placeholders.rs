//! The values that the machine does not know, and what each use of one gives.

use super::functions::receiver_of;
use super::opaque::facets_of;
use super::paths::{Halt, OnPath, UNKNOWN};
use super::{Run, value_anywhere};
use crate::eo::data::{Class, Datum};
use crate::eo::eval::machine::{Closure, Demand, NO_SITE, ObjectRef, Slot, Task, Use, Value};
use crate::eo::eval::symbolic::Facets;
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::link::Image;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;
use crate::eo::semantics;

/// How many attributes of one name are looked at for a method.
const MAX_NAMESAKES: usize = 200;

#[derive(Clone, Copy)]
pub enum Placeholder {
    /// The method's `self`.
    Receiver,
    /// Whatever this void attribute is given.
    Void(AttributeId),
    /// The `length` or `size` of a parameter.
    Length(AttributeId, Name),
    /// A `memory`. That of a copy may or may not be the one that other calls use.
    Cell { node: NodeId, is_copy: bool },
    /// Its `write`.
    Write { node: NodeId, is_copy: bool },
    /// A number, a text or a tuple, with the facets of this datum.
    Opaque(Datum),
    /// Its `with`.
    With(Datum),
}

impl Placeholder {
    pub fn void(self) -> Option<AttributeId> {
        if let Self::Void(void) = self { Some(void) } else { None }
    }
}

impl Run<'_, '_> {
    pub fn placeholder(&mut self, placeholder: Placeholder) -> Value {
        self.tables.placeholders.push(placeholder);
        Value::Input(self.tables.placeholders.len() as u32 - 1)
    }

    pub fn behind(&self, value: Value) -> Option<Placeholder> {
        let Value::Input(index) = value else { return None };
        self.tables.placeholders.get(index as usize).copied()
    }

    /// Any object of this formation.
    pub fn arbitrary(&mut self, formation: FormationId) -> ObjectRef {
        let code = self.machine.code;
        let Some(parent) = code[formation].parent else {
            return self.machine.file(formation);
        };
        let home = self.arbitrary(parent);
        let site = std::mem::replace(&mut self.machine.site, NO_SITE);
        let new = self.machine.instantiate(formation, Some(home), Some(Value::Object(home)));
        self.machine.site = site;
        self.machine.steps += 1 + u64::from(code[formation].voids);
        if let Some(receiver) = receiver_of(code, formation).filter(|_| self.is_in_function()) {
            self.machine.heap.objects[new].parent =
                Some(self.placeholder(Placeholder::Void(receiver)));
        }
        for (slot, void) in (0..).zip(code.voids(formation)) {
            let value = self.placeholder(Placeholder::Void(void));
            self.machine.heap.set(new, slot, Slot::Ready(value));
        }
        new
    }

    /// What the machine goes on with after this use of `value`.
    pub fn answer(&mut self, value: Value, usage: Use) -> OnPath<Task> {
        let site = self.machine.site;
        if self.is_on_doubles() {
            self.note_use(value);
        }
        match (usage, self.behind(value)) {
            (Use::Applied(1), Some(Placeholder::Write { node, is_copy })) => {
                let argument = self.arguments(site).next().unwrap_or(Task::Return(UNKNOWN));
                let written = self.on_each_path(|run| run.consume(argument))?;
                self.write(node, is_copy, written.ok_or(Halt::Failed)?);
            }
            (Use::Applied(count), behind) => {
                let head = value.object().map(|_| Task::Return(value));
                let tasks: Vec<_> = head.into_iter().chain(self.arguments(site)).collect();
                self.escape(&tasks)?;
                match behind {
                    Some(Placeholder::With(tuple)) if count == 1 => {
                        return Ok(Task::Return(self.longer(tuple)));
                    }
                    _ if self.is_on_doubles() => return Ok(Task::Return(self.opaque_result(site))),
                    _ => {}
                }
            }
            (Use::Asked(Demand::Take(selector)), _) => {
                return self.take(value, selector.name, site);
            }
            (Use::Asked(_), _) if let Some(atom) = value.object() => self.escape_arguments(atom)?,
            (Use::Asked(_), _) => return Ok(Task::Return(Value::Data(self.datum(value)))),
        }
        Ok(Task::Return(UNKNOWN))
    }

    fn take(&mut self, value: Value, name: Name, site: Closure) -> OnPath<Task> {
        let (program, code) = (self.tables.program, self.machine.code);
        let dispatch = code.user_node(site.op).and_then(|node| {
            code.dispatch(node).filter(|it| it.1 == name).map(|it| (code.bare(node), it.0))
        });
        let is_own = |run: &mut Self| dispatch.is_some_and(|it| run.may_be_own(it.0));
        let is_numeric = is_on_numbers(code, name);
        match (name, self.behind(value)) {
            _ if value.object().is_some() => _ = self.escape(&[Task::Return(value)])?,
            (name, Some(Placeholder::Receiver)) => return Ok(self.take_from_self(name)),
            (Name::WRITE, Some(Placeholder::Cell { node, is_copy })) => {
                return Ok(Task::Return(self.placeholder(Placeholder::Write { node, is_copy })));
            }
            _ if dispatch.is_some_and(|it| program.is_jump(it.0)) => self.may_leave(),
            _ if self.is_on_doubles() => {
                return self.take_from_opaque(value, name, dispatch.map(|it| it.0), site);
            }
            (Name::WRITE | Name::PUT, _) => self.write_blindly(),
            (_, None | Some(Placeholder::Void(_))) if value.datum().is_none() && is_own(self) => {
                self.forget_cells();
            }
            (Name::IF | Name::AND | Name::OR | Name::NOT, _) => {
                let condition = dispatch.map_or(site.op, |it| it.1);
                let datum = Value::Data(self.datum(value));
                let truth = Datum::bool(self.decide(self.code_of(datum), condition));
                return Ok(Task::Ask(Value::Data(truth), Demand::Take(name.into())));
            }
            (name @ (Name::LENGTH | Name::SIZE), Some(Placeholder::Void(void))) => {
                self.log.hazards.reads_a_length = true;
                return Ok(Task::Return(self.placeholder(Placeholder::Length(void, name))));
            }
            _ if is_numeric => {
                let datum = self.datum(value).as_class(Class::Number);
                return Ok(Task::Ask(Value::Data(datum), Demand::Take(name.into())));
            }
            (name, Some(Placeholder::Void(_))) => self.log.hazards.may_resize |= name != Name::AT,
            _ => {}
        }
        Ok(Task::Return(UNKNOWN))
    }

    pub fn take_from_self(&mut self, name: Name) -> Task {
        let Some(attribute) = self.scene.and_then(|scene| scene.around.attribute(name)) else {
            self.forget_cells();
            return Task::Return(UNKNOWN);
        };
        let owner = self.arbitrary(self.tables.program.code[attribute].owner);
        Task::Read(owner, attribute)
    }

    /// Whether `dispatch`, whose receiver is not known, may take an attribute of the program's.
    fn may_be_own(&mut self, dispatch: NodeId) -> bool {
        let (program, code) = (self.tables.program, self.tables.program.code);
        let Some((receiver, name)) = code.dispatch(dispatch) else { return false };
        let is_built_in = is_on_numbers(self.machine.code, name) || name == Name::IF;
        // A caller outside the files may pass any of their objects, to have its methods called.
        let holds_method = |&id: &AttributeId| {
            program.objects(code[id].value).iter().any(|&it| code.is_method(it))
        };
        *self.tables.own_dispatches.entry(dispatch).or_insert_with(|| match is_built_in {
            true => program.may_redefine(receiver, name),
            false => {
                program.attributes_named(name).iter().take(MAX_NAMESAKES).any(holds_method)
                    || program.may_have(receiver, name)
            }
        })
    }

    /// Picks the outcome of a condition on this path.
    pub fn decide(&mut self, code: Linear, condition: NodeId) -> bool {
        if let Some(path) = &mut self.machine.symbols.path {
            path.site = Some(condition);
        }
        self.machine.symbols.is_code_of_true(code).unwrap_or(true)
    }

    pub fn datum(&mut self, value: Value) -> Datum {
        let code = match (value, self.behind(value)) {
            (Value::Data(datum), _) | (_, Some(Placeholder::Opaque(datum)))
                if self.is_on_doubles() =>
            {
                return datum;
            }
            (Value::Data(_), _) => self.code_of(value),
            (Value::Absent(name), _) => Linear::symbol(Symbol::Missing(name), Range::ALL),
            (_, Some(Placeholder::Void(void))) => self.given(void),
            (_, Some(Placeholder::Length(void, name))) => {
                let length = |it| Symbol::Derived(it, Derivation::Length(name));
                let parameter = self.given(void).as_parameter();
                parameter.map_or(Linear::UNKNOWN, |it| Linear::symbol(length(it), Range::ALL))
            }
            (_, Some(Placeholder::Cell { node, is_copy })) => self.read(node, is_copy),
            _ => Linear::UNKNOWN,
        };
        if code == Linear::UNKNOWN {
            self.invalidate_cached_values();
        }
        if self.is_on_doubles() {
            let facets =
                code.as_parameter().map_or(Facets::UNKNOWN, |it| facets_of(it, Derivation::Length));
            return self
                .machine
                .symbols
                .with_facets(Facets { number: code, ..facets }, Class::Number);
        }
        self.machine.symbols.coded(code)
    }

    /// What stands for the argument of `void`.
    fn given(&mut self, void: AttributeId) -> Linear {
        let Some(scene) = self.scene else { return Linear::UNKNOWN };
        let code = self.tables.program.code;
        if let Some(argument) = scene.around.argument(void)
            && let value = value_anywhere(self.machine, self.tables, argument)
            && value.as_constant().is_some()
        {
            return value;
        }
        let symbol = match code[void].owner {
            _ if !scene.is_stable => return Linear::UNKNOWN,
            owner if owner == scene.method || self.is_in_function() => Symbol::Parameter(void),
            owner if code[owner].contains(code[scene.method].node) => Symbol::Fixed(void),
            owner if scene.around.includes(owner) => Symbol::Fixed(void),
            _ => return Linear::UNKNOWN,
        };
        Linear::symbol(symbol, Range::ALL)
    }
}

/// Whether the core's numbers have or inherit the attribute.
pub fn is_on_numbers(code: &Image, name: Name) -> bool {
    let classes = Class::Number.with_decoratees().iter().filter_map(|&it| code.core.class(it));
    semantics::find(code, classes, name).0.found().is_some()
}
