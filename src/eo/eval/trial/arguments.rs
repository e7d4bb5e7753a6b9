//! Looks for the arguments on which an experiment succeeds.
//!
//! Numbers start at 0. Running again with one of them moved shows how each comparison depends on
//! it, which gives that comparison's root. The root and its neighbours are tried next.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Trial;
use super::monitor::Compared;
use crate::eo::budget;
use crate::eo::calls::{Program, Source};
use crate::eo::data::{Class, Datum};
use crate::eo::eval::functions::EXACT;
use crate::eo::eval::machine::{Demand, Use};
use crate::eo::eval::search::inputs::{Input, Inputs};
use crate::eo::lower::{NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

/// What an experiment costs besides its steps.
const STEPS_TO_START: u64 = 100;

const MAX_CANDIDATES: usize = 2_000;

/// How many parts of a comparison are searched for a float.
const MAX_PARTS: usize = 32;

/// How far a number is moved. One way may leave the path, and the long stride gets past the
/// rounding of a division.
const STRIDES: [f64; 3] = [1.0, -1.0, 5040.0];

/// The inputs of the receiver, then those of the method.
#[derive(Clone)]
pub struct Arguments {
    pub(super) inputs: Inputs,
    pub(super) count: u32,
    /// The class of a whole number in the decorator's release.
    whole: Class,
}

impl Arguments {
    fn with(&self, index: u32, input: Input) -> Self {
        let mut changed = self.clone();
        changed.inputs.chosen.insert(index, input);
        changed
    }

    fn numbers(&self) -> impl Iterator<Item = (u32, f64)> {
        self.inputs.chosen.iter().filter_map(|(&index, input)| match *input {
            Input::Number(number, _) => Some((index, number)),
            _ => None,
        })
    }

    fn moved(&self, direction: &[u32], distance: f64) -> Self {
        let mut moved = self.clone();
        for index in direction {
            if let Some(Input::Number(number, class)) = moved.inputs.chosen.get_mut(index) {
                *number += distance;
                *class = if number.fract() == 0.0 { self.whole } else { Class::Number };
            }
        }
        moved
    }

    fn has_fraction(&self) -> bool {
        self.numbers().any(|(_, number)| number.fract() != 0.0)
    }

    /// Orders small numbers before large ones, and positive before negative.
    fn size(&self) -> u64 {
        let size =
            |(_, number): (u32, f64)| (2.0 * number.abs().ceil()) as u64 + u64::from(number < 0.0);
        self.numbers().map(size).fold(0, u64::saturating_add)
    }
}

/// The arguments that wait to be tried. Whole numbers are first, then those that come from a new
/// path, then the smallest.
#[derive(Default)]
struct Queue {
    order: BinaryHeap<Reverse<(bool, u32, u64, usize)>>,
    known: Vec<Arguments>,
}

impl Queue {
    /// `staleness` is how often the path that suggests them had been taken before.
    fn push(&mut self, arguments: Arguments, staleness: u32) {
        if self.known.len() < MAX_CANDIDATES
            && arguments.numbers().all(|(_, number)| number.abs() < EXACT)
            && self.known.iter().all(|known| known.inputs != arguments.inputs)
        {
            let rank = (arguments.has_fraction(), staleness, arguments.size(), self.known.len());
            self.order.push(Reverse(rank));
            self.known.push(arguments);
        }
    }

    fn pop(&mut self) -> Option<Arguments> {
        self.order.pop().map(|Reverse((.., index))| self.known[index].clone())
    }
}

struct Search<'t, 'a, 'c, E> {
    trial: &'t mut Trial<'a, 'c>,
    experiment: E,
    queue: Queue,
    /// How often each sequence of outcomes of the comparisons has come up.
    paths: FxHashMap<Vec<(NodeId, Option<Ordering>)>, u32>,
}

impl Trial<'_, '_> {
    /// The first result of `experiment`, for a method that takes so many arguments after `self`.
    pub fn search<T>(
        &mut self,
        arity: u32,
        experiment: impl FnMut(&mut Self, &Arguments) -> Option<T>,
    ) -> Option<T> {
        let (mut inputs, count) = (Inputs::default(), self.receiver.input_count() + arity);
        inputs.add(count);
        let release = self.program.release(self.program.code[self.chain[0]].node);
        let whole = if release.has_integers() { Class::Integer } else { Class::Number };
        let mut queue = Queue::default();
        queue.push(Arguments { inputs, count, whole }, 0);
        Search { trial: self, experiment, queue, paths: FxHashMap::default() }.run()
    }
}

impl<'a, 'c, T, E: FnMut(&mut Trial<'a, 'c>, &Arguments) -> Option<T>> Search<'_, 'a, 'c, E> {
    fn run(mut self) -> Option<T> {
        let last_step = self.trial.machine.steps + budget::TRIALS;
        while self.trial.machine.steps < last_step {
            let arguments = self.queue.pop()?;
            let (result, comparisons) = self.attempt(&arguments);
            match (result, self.trial.needed.take()) {
                (Some(result), _) => return Some(result),
                (None, Some((index, usage))) => self.choose(&arguments, index, usage),
                (None, None) => self.vary(&arguments, &comparisons),
            }
        }
        None
    }

    fn attempt(&mut self, arguments: &Arguments) -> (Option<T>, Vec<Compared>) {
        self.trial.needed = None;
        self.trial.machine.steps += STEPS_TO_START;
        let result = (self.experiment)(self.trial, arguments);
        (result, std::mem::take(&mut self.trial.machine.host.comparisons))
    }

    /// Queues the plainest values that allow `usage` of the input at `index`.
    fn choose(&mut self, arguments: &Arguments, index: u32, usage: Use) {
        let code = self.trial.machine.code;
        let Use::Asked(demand) = usage else { return };
        let allows = |formation: Option<_>| match demand {
            Demand::Take(it) => {
                formation.and_then(|of| semantics::own(code, of, it.name)).is_some()
            }
            Demand::Dataize | Demand::Normalize => true,
        };
        let is = |class: Class| allows(code.core.class(class));
        let mut push = |input| self.queue.push(arguments.with(index, input), 0);
        if is(Class::Number) {
            return push(Input::Number(0.0, arguments.whole));
        }
        if is(Class::Bool) {
            return [false, true].map(Input::Bool).into_iter().for_each(push);
        }
        if is(Class::Text) || is(Class::Bytes) {
            ["", "a", "abcdefghij"].into_iter().for_each(|it| push(Input::Text(it.to_owned())));
        } else if allows(code.core_formation(Name::TUPLE_CLASS)) {
            for count in 0..3 {
                let mut longer = arguments.clone();
                let first = longer.inputs.add(count);
                self.queue.push(longer.with(index, Input::Tuple { first, count }), 0);
            }
        }
    }

    /// Queues the arguments near `arguments` on which one of its `comparisons` may turn.
    fn vary(&mut self, arguments: &Arguments, comparisons: &[Compared]) {
        let sign = |it: &Compared| (it.site, excess(it).and_then(|it| it.partial_cmp(&0.0)));
        let times = self.paths.entry(comparisons.iter().map(sign).collect()).or_default();
        let staleness = std::mem::replace(times, *times + 1);
        let numbers: Vec<_> = arguments.numbers().collect();
        for &(index, number) in &numbers {
            for other in comparisons.iter().flat_map(|it| other_kinds(it, number)) {
                self.queue.push(arguments.with(index, other), staleness);
            }
        }
        let indices: Vec<_> = numbers.iter().map(|number| number.0).collect();
        // Moving all together keeps the outcome of comparisons between them.
        let together = (indices.len() > 1).then_some(&indices[..]);
        for direction in indices.chunks(1).chain(together).filter(|_| !comparisons.is_empty()) {
            self.follow(arguments, comparisons, direction, staleness);
        }
    }

    /// Queues the roots of `comparisons` that lie in `direction`.
    fn follow(
        &mut self,
        arguments: &Arguments,
        comparisons: &[Compared],
        direction: &[u32],
        staleness: u32,
    ) {
        let mut unmoved: Vec<_> = comparisons.iter().map(|it| excess(it).is_some()).collect();
        for stride in STRIDES {
            if !unmoved.contains(&true) {
                break;
            }
            let moved = arguments.moved(direction, stride);
            let (result, after) = self.attempt(&moved);
            if result.is_some() {
                self.queue.push(moved, if stride.abs() == 1.0 { staleness } else { u32::MAX });
            }
            let pairs = comparisons.iter().zip(&after).take_while(|(a, b)| a.site == b.site);
            for ((before, after), is_unmoved) in pairs.zip(&mut unmoved) {
                let Some((from, to)) = excess(before).zip(excess(after)) else { continue };
                if from != to && std::mem::take(is_unmoved) {
                    let slope = (to - from) / stride;
                    let has_integers = arguments.whole == Class::Integer;
                    let fractions = (!has_integers || self.is_of_floats(before))
                        .then(|| fractional_distances(from, slope, staleness));
                    let whole = whole_distances(from, slope, has_integers);
                    for distance in whole.into_iter().chain(fractions.into_iter().flatten()) {
                        self.queue.push(arguments.moved(direction, distance), staleness);
                    }
                }
            }
        }
        // An absolute value or a square has a second root on the other side.
        if arguments.numbers().any(|(index, number)| number == 0.0 && direction == [index]) {
            self.queue.push(arguments.moved(direction, -1.0), staleness);
        }
    }

    /// Whether a float takes part in `compared`, so that its other side may be one too.
    fn is_of_floats(&self, compared: &Compared) -> bool {
        let is_fraction = |it: Datum| it.as_number().is_some_and(|it| it.fract() != 0.0);
        let site = self.trial.machine.code.user_node(compared.site);
        is_fraction(compared.left)
            || is_fraction(compared.right)
            || site.is_some_and(|site| has_float_literal(self.trial.program, site))
    }
}

/// The whole distances at which a comparison may turn, whose `excess` grows by `slope` a unit.
fn whole_distances(excess: f64, slope: f64, has_integers: bool) -> Vec<f64> {
    let root = -excess / slope;
    let mut distances = vec![root.floor(), root.ceil(), root.ceil() - 1.0, root.floor() + 1.0];
    if has_integers {
        // A quotient takes many units to grow by one.
        distances.extend([-1.0, 1.0].map(|unit| ((unit - excess) / slope).round()));
    }
    distances
}

fn fractional_distances(excess: f64, slope: f64, staleness: u32) -> impl Iterator<Item = f64> {
    let root = Some(-excess / slope).filter(|root| root.fract() != 0.0);
    // Two roots may be so close that neither has a neighbour between them.
    let halfway = root.filter(|root| staleness == 0 && root.abs() < 1.0).map(|root| root / 2.0);
    root.into_iter().chain(halfway)
}

/// Whether `expression`, or one that it names, spells a number with a point.
fn has_float_literal(program: &Program<'_>, expression: NodeId) -> bool {
    let (code, mut pending) = (program.code, vec![expression]);
    for _ in 0..MAX_PARTS {
        let Some(node) = pending.pop().map(|it| code.bare(it)) else { break };
        match (code[node].op, program.resolved(node).source) {
            (Op::Literal(it), _)
                if it.class.is_number() && program.source_text(node).contains('.') =>
            {
                return true;
            }
            (Op::Application(application), _) => {
                pending.push(code[application].head);
                pending.extend(code.arguments(application).iter().take(MAX_PARTS));
            }
            (_, Source::Attribute(attribute)) => pending.push(code[attribute].value),
            (Op::Dispatch { receiver, .. }, _) => pending.push(receiver),
            _ => {}
        }
    }
    false
}

/// The booleans or the text that `number` was compared with, and so should have been.
fn other_kinds(compared: &Compared, number: f64) -> Vec<Input> {
    let operands = [compared.left, compared.right];
    match &compared.text {
        _ if operands.iter().all(|it| it.as_number() != Some(number)) => Vec::new(),
        Some(text) => vec![Input::Text(text.clone())],
        None if operands.iter().any(|it| it.class == Class::Bool) => {
            vec![Input::Bool(false), Input::Bool(true)]
        }
        None => Vec::new(),
    }
}

/// By how much the left number exceeds the right one.
fn excess(compared: &Compared) -> Option<f64> {
    let number = |datum: Datum| datum.as_number().filter(|_| datum.class != Class::Text);
    Some(number(compared.left)? - number(compared.right)?).filter(|it| it.is_finite())
}
