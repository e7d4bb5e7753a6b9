//! A set of objects: all that some trips round a loop have in common.

use crate::eo::data::{Class, Datum};
use crate::eo::eval::machine::{Closure, Machine, NO_SITE, ObjectRef, Place, Slot, Task, Value};
use crate::eo::eval::symbolic::content::Content;
use crate::eo::eval::symbolic::linear::{Linear, Symbol};
use crate::eo::eval::symbolic::range::Range;
use crate::eo::eval::symbolic::{Symbolic, Symbols, Text};
use crate::eo::link::BuiltIn;
use crate::eo::lower::{FormationId, NodeId};

#[derive(PartialEq)]
pub struct Pattern {
    pub root: Part,
    /// The formations that only handed on demands in the samples, and so were looked through.
    pub wrappers: Vec<FormationId>,
    /// What memory holds when a trip starts. Any other place that changes may hold anything.
    pub memory: Vec<(Place, Part)>,
}

#[derive(PartialEq)]
pub enum Part {
    /// What no trip looks at. A replay that does proves nothing.
    Any,
    /// A void attribute that is free.
    Unbound,
    Same(Value),
    Number(Class, Motion),
    Bytes(Class, Box<Bytes>),
    Object(Box<Shape>),
    /// An argument that is still being evaluated, and its scope.
    Expression(NodeId, Box<Part>),
}

#[derive(PartialEq)]
pub struct Shape {
    pub formation: FormationId,
    pub home: Option<Part>,
    pub parent: Parent,
    pub arguments: Vec<Part>,
}

/// Data whose size changes.
#[derive(PartialEq)]
pub struct Bytes {
    pub size: Motion,
    /// In characters, if it is text and not all ASCII.
    pub length: Option<Motion>,
    pub content: Content,
}

#[derive(PartialEq)]
pub enum Parent {
    None,
    Home,
    Other(Part),
}

/// How a number changes from one trip to the next.
#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Steps { start: f64, step: f64 },
    Within(Range),
}

impl Motion {
    /// Its value so many trips after the arbitrary one.
    fn after(self, trips: f64) -> Linear {
        match self {
            Self::Steps { start, step } => Linear::symbol(Symbol::Trips, Range::NOT_NEGATIVE)
                .times(step)
                .plus(&Linear::constant(start + trips * step)),
            Self::Within(range) => Linear::within(range),
        }
    }

    /// The same for a size, which stays one number for the whole trip.
    fn size(self, symbols: &mut Symbols) -> Linear {
        match self {
            Self::Steps { .. } => self.after(0.0),
            Self::Within(range) => symbols.fresh_count(range.intersection(Range::NOT_NEGATIVE)),
        }
    }

    fn is_continued_by(self, next: &Linear, symbols: &Symbols) -> bool {
        match self {
            Self::Steps { .. } => *next == self.after(1.0),
            Self::Within(range) => symbols.range(next).is_within(range),
        }
    }
}

impl Bytes {
    fn instance(&self, symbols: &mut Symbols) -> Symbolic {
        let size = self.size.size(symbols);
        let length = self
            .length
            .map(|it| it.size(symbols))
            .or(self.content.is_ascii().then(|| size.clone()));
        let text = Text { content: self.content.clone(), length };
        Symbolic { text: Some(Box::new(text)), ..Symbolic::bytes(size) }
    }

    fn fits(&self, machine: &Machine<'_>, datum: Datum) -> bool {
        let (symbols, text) = (&machine.symbols, machine.symbols.text(datum, &machine.heap.bytes));
        let continues = |motion: Motion| {
            text.length.as_ref().is_some_and(|it| motion.is_continued_by(it, symbols))
        };
        self.size.is_continued_by(&size(machine, datum), symbols)
            && self.length.is_none_or(continues)
            && self.content.admits(&text.content)
    }
}

impl Pattern {
    /// An object that stands for every one in the set.
    pub fn instance(&self, machine: &mut Machine<'_>) -> Option<ObjectRef> {
        for (place, part) in &self.memory {
            let value = part.value(machine);
            machine.memory.suppose(*place, value);
        }
        self.root.value(machine).object()
    }

    /// Whether `object` is in the set, one trip after the instance. It evaluates the arguments that
    /// the next trip would.
    pub fn fits(&self, machine: &mut Machine<'_>, object: ObjectRef) -> bool {
        let held = |machine: &Machine<'_>| {
            self.memory.iter().map(|it| machine.memory.get(it.0)).collect::<Vec<_>>()
        };
        let on_entry = held(machine);
        self.value_fits(machine, &self.root, Value::Object(object))
            // The samples show memory before an argument could change it.
            && held(machine) == on_entry
            && (self.memory.iter().zip(on_entry))
                .all(|((_, part), value)| value.is_some_and(|it| self.value_fits(machine, part, it)))
    }

    fn value_fits(&self, machine: &mut Machine<'_>, part: &Part, value: Value) -> bool {
        let datum = |machine: &mut Machine<'_>, class: Class| {
            let datum = self.unwrapped(machine, value, |_, value| value.datum().is_some())?.datum();
            datum.filter(|datum| datum.class == class)
        };
        match *part {
            Part::Any => true,
            Part::Unbound | Part::Expression(..) => false,
            Part::Same(Value::Data(same)) => {
                datum(machine, same.class).is_some_and(|it| machine.heap.bytes.are_equal(it, same))
            }
            Part::Same(same) => self.unwrapped(machine, value, |_, value| value == same).is_some(),
            Part::Number(class, motion) => datum(machine, class).is_some_and(|it| {
                size(machine, it).as_constant() == Some(8.0)
                    && motion.is_continued_by(&machine.symbols.number(it), &machine.symbols)
            }),
            Part::Bytes(class, ref bytes) => {
                datum(machine, class).is_some_and(|it| bytes.fits(machine, it))
            }
            Part::Object(ref shape) => {
                let has_shape = |machine: &Machine<'_>, value: Value| {
                    value
                        .object()
                        .is_some_and(|it| machine.heap.objects[it].formation == shape.formation)
                };
                let object = self.unwrapped(machine, value, has_shape).and_then(Value::object);
                object.is_some_and(|object| self.object_fits(machine, shape, object))
            }
        }
    }

    fn object_fits(&self, machine: &mut Machine<'_>, shape: &Shape, id: ObjectRef) -> bool {
        let object = machine.heap.objects[id];
        let home = object.home.map(Value::Object);
        let home_fits = match (&shape.home, home) {
            (Some(part), Some(home)) => self.value_fits(machine, part, home),
            (part, home) => part.is_none() && home.is_none(),
        };
        home_fits
            && match (&shape.parent, object.parent) {
                (Parent::Other(part), Some(parent)) => self.value_fits(machine, part, parent),
                (Parent::Home, parent) => parent == home,
                (pattern, parent) => *pattern == Parent::None && parent.is_none(),
            }
            && (0..)
                .zip(&shape.arguments)
                .all(|(slot, part)| self.argument_fits(machine, part, id, slot))
    }

    fn argument_fits(
        &self,
        machine: &mut Machine<'_>,
        part: &Part,
        object: ObjectRef,
        slot: u32,
    ) -> bool {
        match (part, machine.heap.slot(object, slot)) {
            (Part::Unbound, content) => content == Slot::Empty,
            (_, Slot::Empty) => false,
            (Part::Any, _) => true,
            (Part::Expression(op, scope), Slot::Lazy(argument) | Slot::Needed(argument)) => {
                *op == argument.op && self.value_fits(machine, scope, Value::Object(argument.scope))
            }
            _ => {
                let void = machine.void(object, slot);
                let value =
                    void.and_then(|void| machine.evaluate_aside(Task::Read(object, void)).ok());
                value.is_some_and(|value| self.value_fits(machine, part, value))
            }
        }
    }

    /// The first of `value` and its decoratees that `is_wanted`, if only wrappers lie before it.
    fn unwrapped(
        &self,
        machine: &mut Machine<'_>,
        mut value: Value,
        is_wanted: impl Fn(&Machine<'_>, Value) -> bool,
    ) -> Option<Value> {
        let mut class = None;
        while !is_wanted(machine, value) {
            let id = machine.heap.objects[value.object()?].formation;
            let BuiltIn { atom, class: own_class, .. } = machine.code.built_in(id);
            class = class.or(own_class);
            let is_built_in = atom.is_some() || own_class.is_some();
            let decoratee =
                machine.code[id].phi.filter(|_| is_built_in || self.wrappers.contains(&id))?;
            value = machine.evaluate_aside(Task::Read(value.object()?, decoratee)).ok()?;
        }
        Some(class.map_or(value, |class| value.with_class(class)))
    }
}

fn size(machine: &Machine<'_>, datum: Datum) -> Linear {
    machine.symbols.size(datum, &machine.heap.bytes)
}

impl Part {
    fn value(&self, machine: &mut Machine<'_>) -> Value {
        let symbols = &mut machine.symbols;
        match *self {
            Self::Any | Self::Unbound | Self::Expression(..) => Value::Unknown(NO_SITE.op),
            Self::Same(value) => value,
            Self::Number(class, motion) => {
                Value::Data(symbols.add(Symbolic::number(motion.after(0.0)), class))
            }
            Self::Bytes(class, ref bytes) => {
                let instance = bytes.instance(symbols);
                Value::Data(symbols.add(instance, class))
            }
            Self::Object(ref shape) => Value::Object(shape.instance(machine)),
        }
    }
}

impl Shape {
    fn instance(&self, machine: &mut Machine<'_>) -> ObjectRef {
        // Every name in the scope of `NO_SITE` is unknown.
        let scope = |value: Value| value.object().unwrap_or(NO_SITE.scope);
        let home = self.home.as_ref().map(|home| home.value(machine));
        let parent = match &self.parent {
            Parent::None => None,
            Parent::Home => home,
            Parent::Other(parent) => Some(parent.value(machine)),
        };
        let object = machine.instantiate(self.formation, home.map(scope), parent);
        for (slot, argument) in (0..).zip(&self.arguments) {
            let content = match argument {
                Part::Unbound => Slot::Empty,
                Part::Expression(op, part) => {
                    Slot::Lazy(Closure { op: *op, scope: scope(part.value(machine)) })
                }
                _ => Slot::Ready(argument.value(machine)),
            };
            machine.heap.set(object, slot, content);
        }
        object
    }
}
