//! The arguments of a call from outside, as values for the machine and as EO text.

use crate::eo::eval::code::{Code, FormationId};
use crate::eo::eval::data::{ByteStore, Class, Datum, spell_number, spell_text};
use crate::eo::eval::machine::{Demand, Machine, Slot, Task, Value};

/// Inputs that hold others refer to a run of them, by the index of the first.
#[derive(Clone, PartialEq)]
pub enum Input {
    /// Not chosen, since no run has used it yet.
    Open,
    Number(f64, Class),
    Text(String),
    Bool(bool),
    Bytes(&'static [u8]),
    Tuple {
        first: u32,
        count: u32,
    },
    /// It ignores its arguments and gives the input at `result`.
    Callback {
        result: u32,
        arity: u32,
    },
    /// A top-level object of the program, with an argument for each void attribute.
    Object {
        formation: FormationId,
        first: u32,
    },
}

#[derive(Clone, Default)]
pub struct Inputs(pub Vec<Input>);

impl Inputs {
    /// Adds so many open inputs, and gives the index of the first.
    pub fn add(&mut self, count: u32) -> u32 {
        self.0.extend((0..count).map(|_| Input::Open));
        self.0.len() as u32 - count
    }

    pub fn are_open(&self) -> bool {
        self.0.iter().all(|input| *input == Input::Open)
    }

    /// Whether a tuple holds the input at `index`.
    pub fn is_item(&self, index: u32) -> bool {
        self.0.iter().any(|input| {
            matches!(*input, Input::Tuple { first, count } if (first..first + count).contains(&index))
        })
    }

    pub fn value(&self, machine: &mut Machine<'_>, index: u32) -> Value {
        let code = machine.code;
        Value::Data(match self.0[index as usize] {
            Input::Open => return Value::Input(index),
            Input::Number(number, Class::I64) => {
                Datum::word((number as i64).cast_unsigned(), Class::I64)
            }
            Input::Number(number, class) => Datum::number(number).as_class(class),
            Input::Text(ref text) => machine.heap.bytes.add(text.as_bytes(), Class::Text),
            Input::Bool(truth) => Datum::bool(truth),
            Input::Bytes(bytes) => machine.heap.bytes.add(bytes, Class::Bytes),
            Input::Tuple { first, count } => {
                return self
                    .tuple(machine, first, count)
                    .unwrap_or(Value::Unknown(machine.site.op));
            }
            Input::Callback { result, arity } => {
                let result = self.value(machine, result);
                let callback = code.core_formation(&format!("callback-{arity}"));
                return callback
                    .map_or(Value::Unknown(machine.site.op), |it| object(machine, it, &[result]));
            }
            Input::Object { formation, first } => {
                let voids = first..first + code.formations[formation].voids;
                let arguments: Vec<_> = voids.map(|index| self.value(machine, index)).collect();
                return object(machine, formation, &arguments);
            }
        })
    }

    fn tuple(&self, machine: &mut Machine<'_>, first: u32, count: u32) -> Option<Value> {
        let formation = machine.code.formation_at(machine.code.tuple()?)?;
        let bare = object(machine, formation, &[]);
        let empty = Task::Ask(bare, Demand::Take(Code::core_label("empty")?));
        let mut tuple = machine.evaluate_aside(empty).ok()?;
        for index in 0..count {
            let length = Value::Data(Datum::number(f64::from(index + 1)));
            let item = self.value(machine, first + index);
            tuple = object(machine, formation, &[tuple, item, length]);
        }
        Some(tuple)
    }

    /// As an argument or a receiver. `name` spells a top-level object.
    pub fn spell(&self, index: u32, code: &Code, name: &impl Fn(FormationId) -> String) -> String {
        let applied = |head: String, first: u32, count: u32| {
            let arguments = (first..first + count).map(|index| self.spell(index, code, name));
            let words: Vec<_> = [head].into_iter().chain(arguments).collect();
            if count == 0 { words.concat() } else { format!("({})", words.join(" ")) }
        };
        match self.0[index as usize] {
            Input::Open => "1".to_owned(),
            Input::Number(number, Class::I64) => format!("{}.as-i64", spell_number(number)),
            Input::Number(number, _) => spell_number(number),
            Input::Text(ref text) => spell_text(text),
            Input::Bool(truth) => truth.to_string(),
            Input::Bytes(bytes) => {
                let mut store = ByteStore::default();
                let datum = store.add(bytes, Class::Bytes);
                store.spell(datum)
            }
            // A bare `*` at the end of a line would gather the lines below.
            Input::Tuple { count: 0, .. } => "(*)".to_owned(),
            Input::Tuple { first, count } => applied("*".to_owned(), first, count),
            Input::Callback { result, arity } => {
                format!(
                    "({} > [{}])",
                    self.spell(result, code, name),
                    ["a", "b", "c"][..arity as usize].join(" ")
                )
            }
            Input::Object { formation, first } => {
                applied(name(formation), first, code.formations[formation].voids)
            }
        }
    }
}

/// An object of a top-level formation, with as many of `arguments` as it takes.
fn object(machine: &mut Machine<'_>, formation: FormationId, arguments: &[Value]) -> Value {
    let definition = &machine.code.formations[formation];
    let file = definition.home.map(|file| machine.file(file));
    let object = machine.instantiate(formation, file, file.map(Value::Object));
    for (slot, &argument) in (0..definition.voids).zip(arguments) {
        machine.heap.set(object, slot, Slot::Ready(argument));
    }
    Value::Object(object)
}
