//! The values that are tried for an input, chosen by how a run first uses it.

use rustc_hash::FxHashMap;

use super::inputs::{Input, Inputs};
use crate::eo::calls::Program;
use crate::eo::data::Class;
use crate::eo::eval::machine::{Demand, Use};
use crate::eo::link::Image;
use crate::eo::lower::{FormationId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

/// How far a value is from the plainest of its kind. The search tries the lowest sums first.
pub type Cost = u32;

const NUMBERS: [(f64, Cost); 8] =
    [(1.0, 0), (0.0, 1), (-1.0, 1), (2.5, 1), (3.0, 1), (2.0, 2), (0.5, 2), (-2.5, 3)];

/// Past 2^53, adding one changes nothing.
const NON_FINITE: [f64; 4] = [f64::INFINITY, f64::NAN, f64::NEG_INFINITY, 1e17];

/// It comes after any ordinary witness that the search could find.
pub const NON_FINITE_COST: Cost = 100;

const TEXTS: [(&str, Cost); 4] = [("a", 0), ("", 1), ("ab", 2), ("a a", 2)];
const BYTES: [(&[u8], Cost); 4] = [(&[1], 0), (&[], 1), (&[0, 1], 1), (&[0, 0, 0, 1], 1)];

const LITERAL_COST: Cost = 2;
const MAX_LITERALS: usize = 4;
const LONGEST_TEXT: usize = 18;
const MAX_OBJECTS: usize = 2;
const MAX_ARITY: u32 = 3;

/// The kinds of input.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Data(Class),
    Tuple,
    Object(FormationId),
}

/// The top-level objects of the program, by the attributes that they have.
pub struct Providers(FxHashMap<Name, Vec<FormationId>>);

impl Providers {
    pub fn new(program: &Program<'_>) -> Self {
        let code = program.image();
        let top_level = program.roots().flat_map(|root| code[root].attributes());
        let nameable = top_level.filter(|&it| code[it].is_nameable() && !code[it].is_private());
        let mut providers = FxHashMap::<_, Vec<_>>::default();
        for formation in nameable.filter_map(|it| code.formation(it)) {
            if sort_of(code, formation) == Sort::Object(formation)
                && code[formation].extends.is_none()
            {
                for attribute in code[formation]
                    .attributes()
                    .filter(|&it| code[it].is_nameable() && !code[it].is_private())
                {
                    let known = providers.entry(code[attribute].name).or_default();
                    known.extend((known.len() < MAX_OBJECTS).then_some(formation));
                }
            }
        }
        Self(providers)
    }
}

/// Literals stand for the objects of the runtime's classes and tuples.
pub fn sort_of(code: &Image, formation: FormationId) -> Sort {
    match code.built_in(formation).class {
        Some(class) => Sort::Data(class),
        None if code.tuple() == Some(formation) => Sort::Tuple,
        None => Sort::Object(formation),
    }
}

pub struct Candidates<'a> {
    code: &'a Image,
    providers: &'a Providers,
    /// The kind of object that is being called, which its arguments often are too.
    own: Option<Sort>,
    numbers: Vec<(f64, Cost)>,
    texts: Vec<(String, Cost)>,
    number_class: Class,
}

impl<'a> Candidates<'a> {
    /// The literals of `object`, with their neighbours, are tried after the plainest values.
    pub fn new(
        code: &'a Image,
        providers: &'a Providers,
        object: FormationId,
        own: Option<Sort>,
        with_non_finite: bool,
    ) -> Self {
        let literals = code[object].inner_nodes().filter_map(|node| match code[node].op {
            Op::Literal(datum) => Some(datum),
            _ => None,
        });
        let own_numbers =
            literals.clone().filter(|it| it.class.is_number()).filter_map(|it| it.as_number());
        let mut numbers = NUMBERS.to_vec();
        let is_new =
            |number: &f64| number.abs() < 1e9 && NUMBERS.iter().all(|known| known.0 != *number);
        for number in own_numbers.filter(is_new).take(MAX_LITERALS) {
            let near = [number, number + 1.0, number - 1.0];
            let new: Vec<_> =
                near.into_iter().filter(|it| numbers.iter().all(|known| known.0 != *it)).collect();
            numbers.extend(new.into_iter().map(|number| (number, LITERAL_COST)));
        }
        let has_integers = code[object].release.has_integers();
        if has_integers {
            numbers.retain(|(number, _)| number.fract() == 0.0);
        } else if with_non_finite {
            numbers.extend(NON_FINITE.map(|number| (number, NON_FINITE_COST)));
        }
        let own_texts = literals.filter(|it| it.class == Class::Text);
        let own_texts =
            own_texts.map(|it| String::from_utf8_lossy(code.constants.get(&it)).into_owned());
        let mut texts = TEXTS.map(|(text, cost)| (text.to_owned(), cost)).to_vec();
        texts.extend(
            own_texts
                .filter(|text| (1..=LONGEST_TEXT).contains(&text.len()))
                .take(MAX_LITERALS)
                .map(|text| (text, LITERAL_COST)),
        );
        let number_class = if has_integers { Class::Integer } else { Class::Number };
        Self { code, providers, own, numbers, texts, number_class }
    }

    /// `inputs` with the one at `index` chosen in each way that suits `usage`.
    pub fn for_use(&self, inputs: &Inputs, index: u32, usage: Use) -> Vec<(Inputs, Cost)> {
        // Tuples in tuples would crowd out the plain items.
        let own = self.own.filter(|_| !inputs.is_item(index));
        let sorts = match usage {
            Use::Applied(arity) if arity > MAX_ARITY => return Vec::new(),
            Use::Applied(arity) => return self.callbacks(inputs, index, arity),
            Use::Asked(Demand::Take(selector)) => self.sorts_with(selector.name, own),
            Use::Asked(_) => self.plain_sorts(),
        };
        let ranked = (0..).zip(sorts).flat_map(|(rank, sort): (Cost, _)| {
            self.of_sort(inputs, index, sort)
                .into_iter()
                .map(move |(inputs, cost)| (inputs, cost + rank.min(2)))
        });
        ranked.collect()
    }

    pub fn of_sort(&self, inputs: &Inputs, index: u32, sort: Sort) -> Vec<(Inputs, Cost)> {
        let with = |parts: u32, input: &dyn Fn(u32) -> Input, cost: Cost| {
            let mut inputs = inputs.clone();
            let first = inputs.add(parts);
            inputs.chosen.insert(index, input(first));
            (inputs, cost)
        };
        let plain = |input: Input, cost: Cost| with(0, &|_| input.clone(), cost);
        match sort {
            Sort::Data(Class::Text) => self
                .texts
                .iter()
                .map(|(text, cost)| plain(Input::Text(text.clone()), *cost))
                .collect(),
            Sort::Data(Class::Bool) => {
                vec![plain(Input::Bool(true), 0), plain(Input::Bool(false), 0)]
            }
            Sort::Data(Class::Bytes) => {
                BYTES.map(|(bytes, cost)| plain(Input::Bytes(bytes), cost)).to_vec()
            }
            Sort::Data(Class::I64) => {
                let whole = NUMBERS.iter().filter(|(number, _)| number.fract() == 0.0);
                whole
                    .map(|&(number, cost)| plain(Input::Number(number, Class::I64), cost))
                    .collect()
            }
            Sort::Data(_) => self
                .numbers
                .iter()
                .map(|&(it, cost)| plain(Input::Number(it, self.number_class), cost))
                .collect(),
            Sort::Tuple => [(1, 0), (0, 1), (2, 1), (3, 2)]
                .map(|(count, cost)| (count, cost + Cost::from(inputs.is_item(index))))
                .map(|(count, cost)| with(count, &|first| Input::Tuple { first, count }, cost))
                .to_vec(),
            Sort::Object(formation) => {
                // Each object costs something, so that inputs stay small.
                vec![with(
                    self.code[formation].voids,
                    &|first| Input::Object { formation, first },
                    Cost::from(inputs.count > 4),
                )]
            }
        }
    }

    /// One that is always true would make `while` endless, which is no fault of `while`.
    fn callbacks(&self, inputs: &Inputs, index: u32, arity: u32) -> Vec<(Inputs, Cost)> {
        let callback = |(cost, result): (Cost, Input)| {
            let mut inputs = inputs.clone();
            let first = inputs.add(1);
            inputs
                .chosen
                .extend([(index, Input::Callback { result: first, arity }), (first, result)]);
            (inputs, cost)
        };
        [(0, Input::Number(1.0, self.number_class)), (1, Input::Bool(false))].map(callback).to_vec()
    }

    /// For a use that any data allows.
    fn plain_sorts(&self) -> Vec<Sort> {
        let mut sorts = Vec::from_iter(self.own.filter(|own| matches!(own, Sort::Data(_))));
        let others = [Sort::Data(Class::Number), Sort::Data(Class::Text)];
        sorts.extend(others.into_iter().filter(|&sort| self.own != Some(sort)));
        sorts
    }

    fn sorts_with(&self, name: Name, own: Option<Sort>) -> Vec<Sort> {
        let code = self.code;
        let has = |sort: &Sort| {
            let formation = match *sort {
                Sort::Data(Class::Bool) => code.core.class(Class::Bool),
                Sort::Data(class) => code.runtime.class(class).or(code.core.class(class)),
                Sort::Tuple => code.tuple(),
                Sort::Object(formation) => Some(formation),
            };
            formation.and_then(|it| semantics::select(code, it, name.into()).attribute()).is_some()
        };
        let built_in = [
            Sort::Data(Class::Number),
            Sort::Tuple,
            Sort::Data(Class::Text),
            Sort::Data(Class::Bool),
        ];
        let mut sorts: Vec<_> = own.into_iter().chain(built_in).filter(has).collect();
        if has(&Sort::Data(Class::Bytes)) {
            sorts.extend([Sort::Data(Class::Text), Sort::Data(Class::Number)]);
        }
        if sorts.is_empty() {
            sorts.extend(
                self.providers.0.get(&name).into_iter().flatten().map(|&it| Sort::Object(it)),
            );
        }
        let is_first = |(at, sort): &(usize, &Sort)| !sorts[..*at].contains(sort);
        sorts.iter().enumerate().filter(is_first).map(|(_, &sort)| sort).collect()
    }
}
