//! The values that are tried for an input, chosen by how a run first uses it.

use rustc_hash::FxHashMap;

use super::call::Call;
use super::inputs::{Input, Inputs};
use super::literals;
use crate::eo::calls::Program;
use crate::eo::data::Class;
use crate::eo::eval::machine::{Demand, Machine, Use};
use crate::eo::link::Image;
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;
use crate::source::Release;

/// How far a value is from the plainest of its kind. The search tries the lowest sums first.
pub type Cost = u32;

/// At each cost a count comes first: a hang on it is surely no fault of the input.
const NUMBERS: [(f64, Cost); 11] = [
    (1.0, 0),
    (3.0, 1),
    (0.0, 1),
    (-1.0, 1),
    (2.5, 1),
    (2.0, 2),
    (0.5, 2),
    (5.0, 3),
    (10.0, 3),
    (-2.5, 3),
    (4.0, 4),
];

/// Past 2^53, adding one changes nothing.
const NON_FINITE: [f64; 4] = [f64::INFINITY, f64::NAN, f64::NEG_INFINITY, 1e17];

/// It comes after any ordinary witness that the search could find.
pub const NON_FINITE_COST: Cost = 100;

const TEXTS: [(&str, Cost); 4] = [("a", 0), ("", 1), ("ab", 2), ("a a", 2)];
const BYTES: [(&[u8], Cost); 4] = [(&[1], 0), (&[], 1), (&[0, 1], 1), (&[0, 0, 0, 1], 1)];

const LITERAL_COST: Cost = 2;
/// So many of the object's literals are tried at that cost, and twice as many more after those.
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
        let mut providers = FxHashMap::<_, Vec<_>>::default();
        for formation in
            top_level.filter_map(|it| code.formation(it)).filter(|&it| is_provider(code, it))
        {
            let attributes = code[formation].attributes().map(|it| &code[it]);
            for attribute in attributes.filter(|it| it.is_nameable() && !it.is_private()) {
                let known = providers.entry(attribute.name).or_default();
                known.extend((known.len() < MAX_OBJECTS).then_some(formation));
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
    program: &'a Program<'a>,
    code: &'a Image,
    /// The void attribute that each of the first inputs fills.
    voids: Vec<Option<AttributeId>>,
    providers: &'a Providers,
    /// The kind of object that is being called, which its arguments often are too.
    own: Option<Sort>,
    numbers: Vec<(f64, Cost)>,
    texts: Vec<(String, Cost)>,
    number_class: Class,
    /// Whether the release has `T`.
    has_bottom: bool,
}

impl<'a> Candidates<'a> {
    /// The program's own literals, with their neighbours, are tried after the plainest values.
    pub fn new(
        program: &'a Program<'a>,
        providers: &'a Providers,
        call: &Call,
        with_non_finite: bool,
    ) -> Self {
        let (code, entry) = (program.image(), call.entry.attribute);
        let object = code.formation(entry).unwrap_or(code[entry].owner);
        let literals = literals::of_object(program, object);
        let cost = |rank: usize| LITERAL_COST + Cost::from(rank >= MAX_LITERALS);
        let mut numbers = NUMBERS.to_vec();
        let own = literals.iter().filter(|it| it.class.is_number()).filter_map(|it| it.as_number());
        let is_new = |number: &f64| {
            number.abs() < 1e9 && NUMBERS.iter().all(|it| it.0 != *number || it.1 > LITERAL_COST)
        };
        for (rank, number) in distinct(own.filter(is_new)).enumerate() {
            for near in [number, number + 1.0, number - 1.0] {
                match numbers.iter_mut().find(|known| known.0 == near) {
                    Some(known) => known.1 = known.1.min(cost(rank)),
                    None => numbers.push((near, cost(rank))),
                }
            }
        }
        let has_integers = code[object].release.has_integers();
        if has_integers || spells_old_arithmetic(program, object) {
            numbers.retain(|(number, _)| number.fract() == 0.0);
        } else if with_non_finite {
            numbers.extend(NON_FINITE.map(|number| (number, NON_FINITE_COST)));
        }
        let mut texts = TEXTS.map(|(text, cost)| (text.to_owned(), cost)).to_vec();
        let own =
            literals.iter().filter(|it| it.class == Class::Text).map(|it| code.constants.get(it));
        let own =
            own.filter(|text| (1..=LONGEST_TEXT).contains(&text.len())).flat_map(str::from_utf8);
        for (rank, text) in distinct(own).enumerate() {
            // A separator shows its slip only inside a text.
            texts.extend([(text.to_owned(), cost(rank)), (format!("a{text}a"), cost(rank) + 1)]);
        }
        let number_class = if has_integers { Class::Integer } else { Class::Number };
        let has_bottom = code[object].release > Release::LAST_WITH_ERROR;
        Self {
            program,
            code,
            voids: call.voids(code),
            providers,
            own: call.sort,
            numbers,
            texts,
            number_class,
            has_bottom,
        }
    }

    /// `inputs` with the one at `index` chosen in each way that suits `usage`, where `machine` stopped.
    pub fn for_use(
        &self,
        inputs: &Inputs,
        index: u32,
        usage: Use,
        machine: &Machine<'_>,
    ) -> Vec<(Inputs, Cost)> {
        // Tuples in tuples would crowd out the plain items.
        let own = self.own.filter(|_| !inputs.is_item(index));
        let compared = self.compared_text(usage, machine);
        let sorts = match usage {
            Use::Applied(arity) if arity > MAX_ARITY => return Vec::new(),
            Use::Applied(arity) => return self.callbacks(inputs, index, arity),
            Use::Asked(Demand::Take(selector)) => {
                let own = if compared.is_some() { Some(Sort::Data(Class::Text)) } else { own };
                let mut sorts = self.sorts_with(selector.name, own, machine.site.op);
                sorts.retain(|&sort| compared.is_none() || sort != Sort::Tuple);
                sorts
            }
            Use::Asked(_) => self.plain_sorts(),
        };
        let ranked = (0..).zip(sorts).flat_map(|(rank, sort): (Cost, _)| {
            self.of_sort(inputs, index, sort)
                .into_iter()
                .map(move |(inputs, cost)| (inputs, cost + rank.min(2)))
        });
        let with = |input: Input| {
            let mut inputs = inputs.clone();
            inputs.chosen.insert(index, input);
            inputs
        };
        let compared = compared.map(|text| (with(Input::Text(text)), 1));
        let void = self.voids.get(index as usize).copied().flatten();
        let built = void.into_iter().flat_map(|void| literals::arguments_for(self.program, void));
        let built = built.map(|(node, text)| (with(Input::Built { node, text }), LITERAL_COST));
        ranked.chain(compared).chain(built).collect()
    }

    /// The literal of `input.eq "text"`. It picks a branch that few other inputs do.
    fn compared_text(&self, usage: Use, machine: &Machine<'_>) -> Option<String> {
        let is_equality = matches!(usage, Use::Asked(Demand::Take(it)) if it.name == Name::EQ);
        let &[argument] = machine.arguments(machine.pending_application().filter(|_| is_equality)?)
        else {
            return None;
        };
        match self.code[argument].op {
            Op::Literal(it) if it.class == Class::Text => {
                str::from_utf8(self.code.constants.get(&it)).ok().map(Into::into)
            }
            _ => None,
        }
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
        let number = |it| Input::Number(it, self.number_class);
        let results = [(0, number(1.0)), (1, Input::Bool(false)), (2, number(0.0))];
        results
            .into_iter()
            .chain(self.has_bottom.then_some((2, Input::Failure)))
            .map(callback)
            .collect()
    }

    /// For a use that any data allows.
    fn plain_sorts(&self) -> Vec<Sort> {
        let mut sorts = Vec::from_iter(self.own.filter(|own| matches!(own, Sort::Data(_))));
        let others = [Sort::Data(Class::Number), Sort::Data(Class::Text)];
        sorts.extend(others.into_iter().filter(|&sort| self.own != Some(sort)));
        sorts
    }

    fn sorts_with(&self, name: Name, own: Option<Sort>, site: NodeId) -> Vec<Sort> {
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
        let is_built_in = !sorts.is_empty();
        sorts.extend(self.passed_objects(site, name).take(MAX_OBJECTS).map(Sort::Object));
        if !is_built_in {
            sorts.extend(
                self.providers.0.get(&name).into_iter().flatten().map(|&it| Sort::Object(it)),
            );
        }
        let is_first = |(at, sort): &(usize, &Sort)| !sorts[..*at].contains(sort);
        sorts.iter().enumerate().filter(is_first).map(|(_, &sort)| sort).collect()
    }

    /// The top-level objects that the program's callers pass to the dispatch at `site`.
    fn passed_objects(&self, site: NodeId, name: Name) -> impl Iterator<Item = FormationId> {
        let (program, code) = (self.program, self.program.code);
        let dispatch =
            self.code.user_node(site).and_then(|it| code.dispatch(it)).filter(|it| it.1 == name);
        let objects =
            dispatch.into_iter().flat_map(|(receiver, _)| program.possible_objects(receiver));
        objects
            .filter(|&it| is_provider(self.code, it) && !program.file(code[it].node).is_in_runtime)
    }
}

/// Whether an expression in the root scope can make an object of `formation`.
fn is_provider(code: &Image, formation: FormationId) -> bool {
    let is_global = |it: AttributeId| {
        code[code[it].owner].is_file() && code[it].is_nameable() && !code[it].is_private()
    };
    code[formation].binding.is_some_and(is_global)
        && sort_of(code, formation) == Sort::Object(formation)
        && code[formation].extends.is_none()
}

/// Whether `object` uses `sub`, `less` and the like, which only an `int` or a `float` had. No literal
/// shows the release where they are taken from an argument.
fn spells_old_arithmetic(program: &Program<'_>, object: FormationId) -> bool {
    let mut names = program.code[object].inner_nodes().filter_map(|it| program.code.dispatch(it));
    names.any(|(_, name)| name.is_old_operator() && program.attributes_named(name).is_empty())
}

/// The first of each.
fn distinct<T: PartialEq + Copy>(items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let mut seen = Vec::new();
    let is_new = move |item: &T| (!seen.contains(item)).then(|| seen.push(*item)).is_some();
    items.filter(is_new).take(3 * MAX_LITERALS)
}
