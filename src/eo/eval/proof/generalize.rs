//! Guesses a [`Pattern`] from the objects of several trips. A wrong guess only fails its proof.

use super::pattern::{Bytes, Motion, Parent, Part, Pattern, Shape};
use crate::eo::data::Datum;
use crate::eo::eval::machine::{Activation, Goal, Machine, ObjectRef, Place, Slot, Value};
use crate::eo::eval::symbolic::content::Content;
use crate::eo::eval::symbolic::is_dyadic;
use crate::eo::eval::symbolic::range::Range;
use crate::eo::lower::{Definition, FormationId, Op};

/// How many arguments deep a pattern goes. A structure that grows on each trip is cut here.
const MAX_DEPTH: usize = 6;

/// The most objects and wrappers that one pattern looks at.
const MAX_PARTS: u64 = 600;

/// The most places in memory that it follows.
pub const MAX_PLACES: usize = 16;

/// The guesses that are tried, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Exact,
    /// An argument may reach its object through ever more wrappers.
    Unwrapped,
    /// A text need not keep its ends.
    Inner,
    /// A number need not keep its step.
    Loose,
    /// Nothing is kept of a text or of memory but the size.
    Opaque,
}

impl Precision {
    pub const ALL: [Self; 5] =
        [Self::Exact, Self::Unwrapped, Self::Inner, Self::Loose, Self::Opaque];
}

pub fn generalize(
    machine: &mut Machine<'_>,
    samples: &[Activation],
    precision: Precision,
) -> Pattern {
    let mut generalizer = Generalizer { machine, precision, wrappers: Vec::new(), parts: 0 };
    let root = generalizer.objects(&samples.iter().map(|it| it.object).collect::<Vec<_>>(), 0);
    let memory = generalizer.memory(samples);
    let Generalizer { wrappers, parts, .. } = generalizer;
    machine.steps += 4 * parts;
    Pattern { root, wrappers, memory }
}

/// The data that `value` only hands its demands on to, if it has been computed.
pub fn settled(machine: &Machine<'_>, value: Value) -> Option<Datum> {
    unwrapped(machine, value).datum()
}

/// `value` without the objects in front that have only handed demands on.
pub fn unwrapped(machine: &Machine<'_>, value: Value) -> Value {
    let precision = Precision::Exact;
    Generalizer { machine, precision, wrappers: Vec::new(), parts: 0 }.unwrapped(value)
}

struct Generalizer<'m, 'c> {
    machine: &'m Machine<'c>,
    precision: Precision,
    wrappers: Vec<FormationId>,
    parts: u64,
}

impl Generalizer<'_, '_> {
    fn memory(&self, samples: &[Activation]) -> Vec<(Place, Part)> {
        // A replay of an application evaluates its head again, which may write.
        if self.precision == Precision::Opaque
            || matches!(samples[0].entrance.goal, Goal::Result(..))
        {
            return Vec::new();
        }
        let part = |place| {
            let data: Option<Vec<_>> =
                samples.iter().map(|it| self.machine.held_at(place, it.clock)).collect();
            Some((place, self.data(&data?))).filter(|it| it.1 != Part::Any)
        };
        self.machine
            .memory
            .changed_since(samples[0].clock)
            .into_iter()
            .take(MAX_PLACES)
            .filter_map(part)
            .collect()
    }
    fn objects(&mut self, objects: &[ObjectRef], depth: usize) -> Part {
        if let Some(&same) = common(objects.iter()) {
            return Part::Same(Value::Object(same));
        }
        let (code, heap) = (self.machine.code, &self.machine.heap);
        let samples: Vec<_> = objects.iter().map(|&object| heap.objects[object]).collect();
        self.parts += 1;
        let formation = common(samples.iter().map(|sample| sample.formation));
        // What a cell holds is no part of its object, so a copy would not stand for it.
        let Some(formation) = formation.filter(|&it| !code.built_in(it).has_state()) else {
            return Part::Any;
        };
        if depth > MAX_DEPTH || self.parts > MAX_PARTS {
            return Part::Any;
        }
        let homes: Option<Vec<_>> = samples.iter().map(|sample| sample.home).collect();
        let parents: Option<Vec<_>> = samples.iter().map(|sample| sample.parent).collect();
        let is_at_home = samples.iter().all(|it| it.parent == it.home.map(Value::Object));
        let slots =
            |slot| objects.iter().map(|&object| heap.slot(object, slot)).collect::<Vec<_>>();
        let voids = 0..code[formation].voids;
        Part::Object(Box::new(Shape {
            formation,
            home: homes.map(|homes| self.objects(&homes, depth)),
            parent: match parents {
                None => Parent::None,
                Some(_) if is_at_home => Parent::Home,
                Some(parents) => Parent::Other(self.parents(&parents, depth + 1)),
            },
            arguments: voids.map(|slot| self.arguments(&slots(slot), depth + 1)).collect(),
        }))
    }

    /// A parent is never a wrapper, but `number x` is as good as its data.
    fn parents(&mut self, parents: &[Value], depth: usize) -> Part {
        let (code, heap) = (self.machine.code, &self.machine.heap);
        let is_data = |it: &Value| {
            it.object().is_none_or(|it| code.built_in(heap.objects[it].formation).class.is_some())
        };
        match parents.iter().map(|parent| parent.object()).collect::<Option<Vec<_>>>() {
            Some(objects) if !parents.iter().all(is_data) => self.objects(&objects, depth),
            _ => self.values(parents, depth),
        }
    }

    fn arguments(&mut self, slots: &[Slot], depth: usize) -> Part {
        let ready = |slot: &Slot| if let Slot::Ready(value) = *slot { Some(value) } else { None };
        let needed =
            |slot: &Slot| if let Slot::Needed(closure) = *slot { Some(closure) } else { None };
        if let Some(values) = slots.iter().map(ready).collect::<Option<Vec<_>>>() {
            self.values(&values, depth)
        } else if let Some(closures) = slots.iter().map(needed).collect::<Option<Vec<_>>>()
            && let Some(op) = common(closures.iter().map(|closure| closure.op))
        {
            let scopes: Vec<_> = closures.iter().map(|closure| closure.scope).collect();
            Part::Expression(op, Box::new(self.objects(&scopes, depth)))
        } else if slots.iter().all(|slot| *slot == Slot::Empty) {
            Part::Unbound
        } else {
            Part::Any
        }
    }

    fn values(&mut self, values: &[Value], depth: usize) -> Part {
        if let Some(&same) = common(values.iter()) {
            return Part::Same(same);
        }
        let known = self.wrappers.len();
        let inner: Vec<_> = values.iter().map(|&value| self.unwrapped(value)).collect();
        if let Some(data) = inner.iter().map(|value| value.datum()).collect::<Option<Vec<_>>>() {
            return self.data(&data);
        }
        let values = if self.precision == Precision::Exact {
            self.wrappers.truncate(known);
            values
        } else {
            &inner
        };
        let objects: Option<Vec<_>> = values.iter().map(|value| value.object()).collect();
        objects.map_or(Part::Any, |objects| self.objects(&objects, depth))
    }

    /// `value` without the objects in front that have only handed demands on.
    fn unwrapped(&mut self, mut value: Value) -> Value {
        let (code, heap) = (self.machine.code, &self.machine.heap);
        let mut class = None;
        while let Some(id) = value.object().filter(|_| self.parts <= MAX_PARTS) {
            let object = &heap.objects[id];
            let formation = code.built_in(object.formation);
            let decoratee = match code[object.formation].phi.map(|it| &code[it]) {
                _ if object.is_addressed && formation.class.is_none() => break,
                // Its attributes may have been used without its bytes passing through `@`.
                _ if formation.holds_its_bytes() => heap.slot(id, 0),
                Some(phi) if let Op::Literal(datum) = code[phi.value].op => {
                    Slot::Ready(Value::Data(datum))
                }
                Some(phi) if phi.definition != Definition::Formation || heap.has_cells => {
                    heap.slot(id, phi.slot)
                }
                _ => break,
            };
            let Slot::Ready(decoratee) = decoratee else { break };
            if !self.wrappers.contains(&object.formation) {
                self.wrappers.push(object.formation);
            }
            (class, value) = (class.or(formation.class), decoratee);
            self.parts += 1;
        }
        class.map_or(value, |class| value.with_class(class))
    }

    fn data(&self, data: &[Datum]) -> Part {
        let (symbols, store) = (&self.machine.symbols, &self.machine.heap.bytes);
        let Some(class) = common(data.iter().map(|datum| datum.class)) else { return Part::Any };
        if data.iter().all(|&datum| store.are_equal(datum, data[0])) {
            return Part::Same(Value::Data(data[0]));
        }
        if let Some(numbers) =
            data.iter().map(|datum| datum.as_number()).collect::<Option<Vec<_>>>()
        {
            return Part::Number(class, self.motion(&numbers));
        }
        let sizes: Option<Vec<_>> =
            data.iter().map(|&it| symbols.size(it, store).as_constant()).collect();
        match sizes {
            Some(sizes) if sizes.iter().all(|&size| size == 8.0) => {
                Part::Number(class, Motion::Within(Range::ALL))
            }
            sizes => {
                let size = sizes.map_or(Motion::Within(Range::NOT_NEGATIVE), |it| self.motion(&it));
                Part::Bytes(class, Box::new(self.bytes(data, size)))
            }
        }
    }

    fn bytes(&self, data: &[Datum], size: Motion) -> Bytes {
        if self.precision == Precision::Opaque || data.iter().any(|datum| datum.is_symbolic()) {
            return Bytes { size, length: None, content: Content::ANY };
        }
        let samples: Vec<_> = data.iter().map(|datum| self.machine.heap.bytes.get(datum)).collect();
        let content = Content::common(&samples, &self.machine.symbols.needles);
        let length = |bytes: &&[u8]| Some(str::from_utf8(bytes).ok()?.chars().count() as f64);
        let lengths: Option<Vec<_>> = samples.iter().map(length).collect();
        let length = lengths.filter(|_| !content.is_ascii()).map(|lengths| self.motion(&lengths));
        let content =
            if self.precision < Precision::Inner { content } else { content.without_ends() };
        Bytes { size, length, content }
    }

    /// A range includes its ends: doubles that shrink do reach zero.
    fn motion(&self, numbers: &[f64]) -> Motion {
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        let steps: Vec<_> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if let Some(&step) = common(steps.iter())
            && (step == 0.0 || self.precision < Precision::Loose)
            && is_dyadic(step)
            && is_dyadic(last)
        {
            return Motion::Steps { start: last, step };
        }
        let slows_down = steps.windows(2).all(|pair| pair[1].abs() < 0.99 * pair[0].abs());
        let keeps_its_sign = numbers.iter().all(|number| number * first > 0.0);
        // A bound far out would be inexact.
        let near = last.clamp(-1e15, 1e15);
        let range = match (steps.iter().all(|&it| it >= 0.0), steps.iter().all(|&it| it <= 0.0)) {
            _ if slows_down && keeps_its_sign && last.abs() < first.abs() => {
                Range::from_to(last.min(0.0), last.max(0.0))
            }
            (true, _) if near <= last => Range::from_to(near, f64::INFINITY),
            (_, true) if near >= last => Range::from_to(f64::NEG_INFINITY, near),
            _ => Range::ALL,
        };
        Motion::Within(range.or_all())
    }
}

/// The one value that all `items` have.
fn common<T: PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}
