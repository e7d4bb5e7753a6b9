//! The arguments of a call from outside, as values for the machine and as EO text.

use crate::eo::data::{ByteStore, Class, Datum, spell_number, spell_text};
use std::collections::BTreeMap;

use crate::eo::eval::machine::{Closure, Host, Machine, NO_SITE, Slot, Task, Value};
use crate::eo::lower::{Code, FormationId, NodeId};
use crate::eo::name::Name;
use crate::source::Release;

/// The core's callbacks, by how many arguments they ignore.
const CALLBACKS: [Name; 3] = [Name::CALLBACK_1, Name::CALLBACK_2, Name::CALLBACK_3];

/// Inputs that hold others refer to a run of them, by the index of the first.
#[derive(Clone, PartialEq)]
pub enum Input {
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
    /// It fails when it is used.
    Failure,
    /// An expression of the program that needs no scope.
    Built {
        node: NodeId,
        text: String,
    },
    /// A top-level object of the program, with an argument for each void attribute.
    Object {
        formation: FormationId,
        first: u32,
    },
}

/// An input stays open until a run uses it.
#[derive(Clone, Default, PartialEq)]
pub struct Inputs {
    pub count: u32,
    pub chosen: BTreeMap<u32, Input>,
}

impl Inputs {
    /// Adds so many open inputs, and gives the index of the first.
    pub fn add(&mut self, count: u32) -> u32 {
        self.count += count;
        self.count - count
    }

    pub fn are_open(&self) -> bool {
        self.chosen.is_empty()
    }

    /// Whether any condition that they answer is the work of the program, and no constant of the search.
    pub fn are_the_programs_objects(&self) -> bool {
        let mut chosen = self.chosen.values();
        chosen.clone().any(|it| matches!(it, Input::Object { .. } | Input::Built { .. }))
            && !chosen
                .any(|it| matches!(it, Input::Bool(_) | Input::Bytes(_) | Input::Callback { .. }))
    }

    /// Whether a tuple holds the input at `index`.
    pub fn is_item(&self, index: u32) -> bool {
        self.chosen.values().any(|input| {
            matches!(*input, Input::Tuple { first, count } if (first..first + count).contains(&index))
        })
    }

    pub fn value(&self, machine: &mut Machine<'_, impl Host>, index: u32) -> Value {
        let Some(input) = self.chosen.get(&index) else { return Value::Input(index) };
        Value::Data(match *input {
            Input::Number(number, Class::I64) => {
                Datum::word((number as i64).cast_unsigned(), Class::I64)
            }
            Input::Number(number, class) => Datum::number(number).as_class(class),
            Input::Text(ref text) => machine.heap.bytes.add(text.as_bytes(), Class::Text),
            Input::Bool(truth) => Datum::bool(truth),
            Input::Bytes(bytes) => machine.heap.bytes.add(bytes, Class::Bytes),
            Input::Tuple { first, count } => {
                let items = self.slots(machine, first, count);
                return machine.tuple_value(items);
            }
            Input::Callback { result, arity } => {
                let callback = machine.code.core_formation(CALLBACKS[arity as usize - 1]);
                let result = self.slots(machine, result, 1);
                return callback.map_or(Value::Unknown(NO_SITE.op), |it| {
                    Value::Object(machine.top_level_object(it, result))
                });
            }
            Input::Failure => {
                let bottom = machine.code.core_formation(Name::BOTTOM);
                let message = Slot::Ready(Value::Data(Datum::number(1.0)));
                return bottom.map_or(Value::Unknown(NO_SITE.op), |it| {
                    Value::Object(machine.top_level_object(it, [message]))
                });
            }
            Input::Built { node, .. } => {
                let file =
                    machine.code.formations_around(node).last().unwrap_or(machine.code.root());
                let task = Task::Evaluate(Closure { op: node, scope: machine.file(file) });
                return machine.evaluate_aside(task).unwrap_or(Value::Unknown(NO_SITE.op));
            }
            Input::Object { formation, first } => {
                let arguments = self.slots(machine, first, machine.code[formation].voids);
                return Value::Object(machine.top_level_object(formation, arguments));
            }
        })
    }

    fn slots(&self, machine: &mut Machine<'_, impl Host>, first: u32, count: u32) -> Vec<Slot> {
        (first..first + count).map(|index| Slot::Ready(self.value(machine, index))).collect()
    }

    /// As an argument or a receiver. `name` spells a top-level object.
    pub fn spell(
        &self,
        index: u32,
        release: Release,
        code: &Code,
        name: &impl Fn(FormationId) -> String,
    ) -> String {
        let applied = |head: String, first: u32, count: u32| {
            let arguments =
                (first..first + count).map(|index| self.spell(index, release, code, name));
            let words: Vec<_> = [head].into_iter().chain(arguments).collect();
            if count == 0 { words.concat() } else { format!("({})", words.join(" ")) }
        };
        let Some(input) = self.chosen.get(&index) else { return "1".to_owned() };
        match *input {
            Input::Number(number, Class::I64) => format!("{}.as-i64", spell_number(number)),
            Input::Number(number, _)
                if number.is_infinite() && release <= Release::LAST_WITH_LONG_INFINITY =>
            {
                if number > 0.0 { "positive-infinity" } else { "negative-infinity" }.to_owned()
            }
            Input::Number(number, _) => spell_number(number),

            Input::Failure => "(T \"no\")".to_owned(),
            Input::Built { ref text, .. } => text.clone(),
            Input::Bool(truth) if release <= Release::LAST_WITH_CAPITAL_TRUTH => {
                truth.to_string().to_uppercase()
            }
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
                    self.spell(result, release, code, name),
                    ["a", "b", "c"][..arity as usize].join(" ")
                )
            }
            Input::Object { formation, first } => {
                applied(name(formation), first, code[formation].voids)
            }
        }
    }
}
