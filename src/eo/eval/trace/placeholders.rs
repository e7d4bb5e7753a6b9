//! The values that the machine does not know, and what each use of one gives.

use super::paths::{Halt, Ran, UNKNOWN};
use super::{Run, value_anywhere};
use crate::eo::eval::code::{Code, Label, OpId};
use crate::eo::eval::data::{Class, Datum};
use crate::eo::eval::machine::{Closure, Demand, NO_SITE, ObjectRef, Slot, Task, Use, Value};
use crate::eo::eval::symbolic::linear::{Derivation, Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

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
}

impl Run<'_, '_> {
    pub fn placeholder(&mut self, placeholder: Placeholder) -> Value {
        self.tables.placeholders.push(placeholder);
        Value::Input(self.tables.placeholders.len() as u32 - 1)
    }

    fn behind(&self, value: Value) -> Option<Placeholder> {
        let Value::Input(index) = value else { return None };
        self.tables.placeholders.get(index as usize).copied()
    }

    /// Any object of this formation.
    pub fn arbitrary(&mut self, object: ObjectId) -> ObjectRef {
        let (code, formation) = (self.machine.code, self.machine.code.formation_of(object));
        let Some(parent) = self.tables.program.tree[object].parent else {
            return self.machine.file(formation);
        };
        let home = self.arbitrary(parent);
        let site = std::mem::replace(&mut self.machine.site, NO_SITE);
        let new = self.machine.instantiate(formation, Some(home), Some(Value::Object(home)));
        self.machine.site = site;
        self.machine.steps += 1 + u64::from(code.formations[formation].voids);
        for slot in 0..code.formations[formation].voids {
            let void = code.void(formation, slot).and_then(|void| code.attribute(void));
            let value = void.map_or(UNKNOWN, |void| self.placeholder(Placeholder::Void(void)));
            self.machine.heap.set(new, slot, Slot::Ready(value));
        }
        new
    }

    /// What the machine goes on with after this use of `value`.
    pub fn answer(&mut self, value: Value, usage: Use) -> Ran<Task> {
        let site = self.machine.site;
        match (usage, self.behind(value)) {
            (Use::Applied(1), Some(Placeholder::Write { node, is_copy })) => {
                let argument = self.arguments(site).next().unwrap_or(Task::Return(UNKNOWN));
                let written = self.on_each_path(|run| run.consume(argument))?;
                self.write(node, is_copy, written.ok_or(Halt::Failed)?);
            }
            (Use::Applied(_), _) => {
                let head = value.object().map(|_| Task::Return(value));
                let tasks: Vec<_> = head.into_iter().chain(self.arguments(site)).collect();
                self.escape(&tasks)?;
            }
            (Use::Asked(Demand::Take(label)), _) => return self.take(value, label, site),
            (Use::Asked(_), _) => return Ok(Task::Return(Value::Data(self.datum(value)))),
        }
        Ok(Task::Return(UNKNOWN))
    }

    fn take(&mut self, value: Value, label: Label, site: Closure) -> Ran<Task> {
        let (program, code) = (self.tables.program, self.machine.code);
        let name = program.world.names.get(Code::label_text(label, program));
        let dispatch = code.node(site.op).map(|node| program.tree.bare(node));
        let dispatch = dispatch.and_then(|node| match program.tree[node].kind {
            Kind::Dispatch { receiver, name: taken } if name == Some(taken) => {
                Some((node, receiver))
            }
            _ => None,
        });
        let is_own = |run: &mut Self| dispatch.is_some_and(|it| run.may_be_own(it.0, label));
        let is_numeric = is_on_numbers(code, label);
        match (name.unwrap_or(Name::ANONYMOUS), self.behind(value)) {
            _ if value.object().is_some() => _ = self.escape(&[Task::Return(value)])?,
            (name, Some(Placeholder::Receiver)) => return Ok(self.take_from_self(name)),
            (Name::WRITE, Some(Placeholder::Cell { node, is_copy })) => {
                return Ok(Task::Return(self.placeholder(Placeholder::Write { node, is_copy })));
            }
            _ if dispatch.is_some_and(|it| program.is_jump(it.0)) => self.may_leave(),
            (Name::WRITE | Name::PUT, _) => self.write_blindly(),
            (_, None | Some(Placeholder::Void(_))) if value.datum().is_none() && is_own(self) => {
                self.forget_cells();
            }
            (Name::IF | Name::AND | Name::OR | Name::NOT, _) => {
                let condition = dispatch.map_or(site.op, |it| code.op_of(it.1));
                let datum = Value::Data(self.datum(value));
                let truth = Datum::bool(self.decide(self.code_of(datum), condition));
                return Ok(Task::Ask(Value::Data(truth), Demand::Take(label)));
            }
            (name @ (Name::LENGTH | Name::SIZE), Some(Placeholder::Void(void))) => {
                self.log.hazards.reads_a_length = true;
                return Ok(Task::Return(self.placeholder(Placeholder::Length(void, name))));
            }
            _ if is_numeric => {
                let datum = self.datum(value).as_class(Class::Number);
                return Ok(Task::Ask(Value::Data(datum), Demand::Take(label)));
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
        let owner = self.arbitrary(self.tables.program.tree[attribute].owner);
        Task::Read(owner, self.machine.code.member_of(attribute))
    }

    /// Whether `dispatch`, whose receiver is not known, may take an attribute of the program's.
    fn may_be_own(&mut self, dispatch: NodeId, label: Label) -> bool {
        let (program, tree) = (self.tables.program, &self.tables.program.tree);
        let Kind::Dispatch { receiver, name } = tree[dispatch].kind else { return false };
        let is_built_in = is_on_numbers(self.machine.code, label) || name == Name::IF;
        // A caller outside the files may pass any of their objects, to have its methods called.
        let holds_method = |&id: &AttributeId| {
            program.objects(tree[id].value).iter().any(|&it| tree.is_method(it))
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
    pub fn decide(&mut self, code: Linear, condition: OpId) -> bool {
        if let Some(path) = &mut self.machine.symbols.path {
            path.site = Some(condition);
        }
        self.machine.symbols.is_code_of_true(code).unwrap_or(true)
    }

    fn datum(&mut self, value: Value) -> Datum {
        let code = match (value, self.behind(value)) {
            (Value::Data(_), _) => self.code_of(value),
            (Value::Absent(label), _) => Linear::symbol(Symbol::Missing(label), Range::ALL),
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
            self.touch_the_world();
        }
        self.machine.symbols.coded(code)
    }

    /// What stands for the argument of `void`.
    fn given(&mut self, void: AttributeId) -> Linear {
        let Some(scene) = self.scene else { return Linear::UNKNOWN };
        let tree = &self.tables.program.tree;
        if let Some(argument) = scene.around.argument(void)
            && let value = value_anywhere(self.machine, self.tables, argument)
            && value.as_constant().is_some()
        {
            return value;
        }
        let symbol = match tree[void].owner {
            _ if !scene.is_stable => return Linear::UNKNOWN,
            owner if owner == scene.method => Symbol::Parameter(void),
            owner if tree[owner].contains(tree[scene.method].node) => Symbol::Fixed(void),
            owner if scene.around.includes(owner) => Symbol::Fixed(void),
            _ => return Linear::UNKNOWN,
        };
        Linear::symbol(symbol, Range::ALL)
    }
}

/// Whether the core's numbers have or inherit the attribute.
fn is_on_numbers(code: &Code, label: Label) -> bool {
    let classes = Class::Number.with_decoratees().iter();
    let mut formations = classes.filter_map(|&class| code.core.classes[class as usize]);
    formations.any(|formation| code.member(formation, label).is_some())
}
