//! How an argument behaves from one call of a loop to the next.

use std::cmp::Ordering;

use super::generalize::{settled, unwrapped};
use crate::eo::data::Datum;
use crate::eo::eval::machine::{Machine, ObjectRef, Slot, Value};

/// How many of the last calls must agree, and how many values a report shows.
const SHOWN: usize = 3;
const LONGEST_CYCLE: usize = 8;

/// The values are EO literals.
#[derive(Clone)]
pub struct Course {
    /// Whether the argument is a tuple, of which the values are the lengths.
    pub is_of_length: bool,
    pub shape: Shape,
}

#[derive(Clone)]
pub enum Shape {
    /// `at_first` are some of the values before it.
    Stays {
        value: String,
        at_first: Vec<String>,
    },
    Cycles(Vec<String>),
    /// `trend` is how a number, or the size of other data, compares with the one before.
    Moves {
        values: Vec<String>,
        trend: Option<Ordering>,
    },
}

/// `None` unless the calls have looked at that argument, and it is data, a tuple or one object.
pub fn of_argument(machine: &Machine<'_>, calls: &[ObjectRef], slot: u32) -> Option<Course> {
    let heap = &machine.heap;
    let ready =
        |object, slot| if let Slot::Ready(it) = heap.slot(object, slot) { Some(it) } else { None };
    let values: Vec<_> = calls.iter().filter_map(|&call| ready(call, slot)).collect();
    let data = |value: Value| settled(machine, value).filter(|datum| !datum.is_symbolic());
    let length = |value: Value| {
        let tuple = unwrapped(machine, value).object()?;
        let formation = machine.tuple_formation().filter(|&it| machine.code[it].voids == 3);
        (Some(heap.objects[tuple].formation) == formation).then(|| data(ready(tuple, 2)?))?
    };
    let objects = || values.iter().map(|&value| unwrapped(machine, value).object());
    let is_same =
        values.len() >= SHOWN && objects().all(|it| it.is_some() && Some(it) == objects().next());
    let is_of_length = values.iter().any(|&value| length(value).is_some());
    let data: Vec<_> =
        values.iter().filter_map(|&it| if is_of_length { length(it) } else { data(it) }).collect();
    let shape = match data.len() {
        SHOWN.. => shape(machine, &data),
        _ if is_same => Shape::Stays { value: "the same object".to_owned(), at_first: Vec::new() },
        _ => return None,
    };
    Some(Course { is_of_length, shape })
}

fn shape(machine: &Machine<'_>, data: &[Datum]) -> Shape {
    let store = &machine.heap.bytes;
    let spelled = |data: &[Datum]| data.iter().map(|&datum| store.spell(datum)).collect::<Vec<_>>();
    // From where on each value is the one that came `period` calls earlier.
    let repeats_from = |period: usize| {
        let same = data
            .windows(period + 1)
            .rev()
            .take_while(|it| store.are_equal(it[0], it[period]))
            .count();
        (same >= period.max(SHOWN - 1) && same > data.len() / 4).then(|| data.len() - period - same)
    };
    match (1..=LONGEST_CYCLE).find_map(|period| Some((period, repeats_from(period)?))) {
        Some((1, start)) => {
            let mut at_first = spelled(&data[..start.min(SHOWN)]);
            at_first.dedup();
            at_first.extend((start > SHOWN).then(|| "…".to_owned()));
            Shape::Stays { value: store.spell(data[start]), at_first }
        }
        Some((period, start)) => Shape::Cycles(spelled(&data[start..start + period])),
        None => {
            let measure = |it: &Datum| {
                it.as_number()
                    .filter(|_| it.class.is_number())
                    .unwrap_or(store.get(it).len() as f64)
            };
            let trend = measure(&data[data.len() - 1]).partial_cmp(&measure(&data[data.len() / 2]));
            Shape::Moves { values: spelled(&data[..SHOWN]), trend: trend.filter(|it| it.is_ne()) }
        }
    }
}
