//! Random guarded programs, run by a small evaluator and compared with what Odin says of them.

use odin::{Rule, Severity};
use proptest::prelude::*;

use crate::check::{analyze, seeded};

const BODIES: usize = 3;

/// Numbers and bounds are small, so a run that ends at all stays far from this depth.
const FOREVER: usize = 200;

#[derive(Clone, Debug)]
enum Number {
    Constant(i64),
    /// `x` plus this.
    Parameter(i64),
    /// The cell plus this.
    Cell(i64),
    Remainder(i64),
    Negated,
}

#[derive(Clone, Debug)]
enum Condition {
    Compare(Number, &'static str, i64),
    Not(Box<Condition>),
    Both(Box<Condition>, &'static str, Box<Condition>),
}

#[derive(Clone, Debug)]
enum Body {
    Zero,
    Call(usize, Number),
    Write(Number),
    If(Condition, Box<Body>, Box<Body>),
    Seq(Box<Body>, Box<Body>),
    /// The operand of arithmetic on a number.
    Strict(Box<Body>),
    /// An argument that is never used.
    Lazy(Box<Body>),
}

fn numbers(with_cell: bool) -> impl Strategy<Value = Number> + Clone {
    prop_oneof![
        2 => (-3..4i64).prop_map(Number::Constant),
        6 => (-2..3i64).prop_map(Number::Parameter),
        3 => (-1..2i64).prop_map(move |step| if with_cell { Number::Cell(step) } else { Number::Parameter(step) }),
        1 => (2..4i64).prop_map(Number::Remainder),
        1 => Just(Number::Negated),
    ]
}

fn bodies(with_cell: bool) -> impl Strategy<Value = Body> {
    let operator = prop::sample::select(&["lt", "gt", "eq", "lte", "gte"][..]);
    let compare = (numbers(with_cell), operator, -4..5i64)
        .prop_map(|(left, operator, right)| Condition::Compare(left, operator, right));
    let conditions = compare.prop_recursive(1, 3, 2, |inner| {
        let connective = prop::sample::select(&["and", "or"][..]);
        prop_oneof![
            inner.clone().prop_map(|it| Condition::Not(it.into())),
            (inner.clone(), connective, inner).prop_map(|(a, name, b)| Condition::Both(
                a.into(),
                name,
                b.into()
            )),
        ]
    });
    let leaves = prop_oneof![
        2 => Just(Body::Zero),
        5 => (0..BODIES, numbers(false)).prop_map(|(callee, argument)| Body::Call(callee, argument)),
        2 => numbers(true).prop_map(move |value| if with_cell { Body::Write(value) } else { Body::Zero }),
    ];
    leaves.prop_recursive(3, 8, 2, move |inner| {
        prop_oneof![
            6 => (conditions.clone(), inner.clone(), inner.clone()).prop_map(|(it, a, b)| Body::If(it, a.into(), b.into())),
            3 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Body::Seq(a.into(), b.into())),
            1 => inner.clone().prop_map(|it| Body::Strict(it.into())),
            1 => inner.prop_map(|it| Body::Lazy(it.into())),
        ]
    })
}

impl Number {
    fn text(&self) -> String {
        match self {
            Self::Constant(value) => value.to_string(),
            Self::Parameter(step) => format!("(x.plus {step})"),
            Self::Cell(step) => format!("(o0.cell.plus {step})"),
            Self::Remainder(divisor) => format!("(x.mod {divisor})"),
            Self::Negated => "x.neg".into(),
        }
    }
}

impl Condition {
    fn text(&self) -> String {
        match self {
            Self::Compare(left, operator, right) => format!("({}.{operator} {right})", left.text()),
            Self::Not(inner) => format!("{}.not", inner.text()),
            Self::Both(a, connective, b) => format!("({}.{connective} {})", a.text(), b.text()),
        }
    }
}

impl Body {
    /// `call` spells the head of a call.
    fn text(&self, call: fn(usize) -> String) -> String {
        match self {
            Self::Zero => "0".into(),
            Self::Call(callee, argument) => format!("({} {})", call(*callee), argument.text()),
            Self::Write(value) => format!("(o0.cell.write {})", value.text()),
            Self::If(condition, a, b) => {
                format!("({}.if {} {})", condition.text(), a.text(call), b.text(call))
            }
            Self::Seq(a, b) => format!("(seq {} {})", a.text(call), b.text(call)),
            Self::Strict(inner) => format!("(1.plus {})", inner.text(call)),
            Self::Lazy(inner) => format!("(first 0 {})", inner.text(call)),
        }
    }
}

#[derive(Debug, PartialEq)]
enum Stop {
    Forever,
    /// Too many steps to tell.
    OutOfSteps,
}

struct Run<'p> {
    program: &'p [Body],
    cell: i64,
    stack: Vec<usize>,
    steps_left: usize,
}

impl<'p> Run<'p> {
    /// How a call ends, and the bodies that were running then.
    fn of(program: &'p [Body], entry: usize, x: i64) -> (Result<(), Stop>, Vec<usize>) {
        let mut run = Self { program, cell: 0, stack: Vec::new(), steps_left: 20_000 };
        (run.body(&Body::Call(entry, Number::Constant(x)), 0), run.stack)
    }

    fn number(&self, number: &Number, x: i64) -> i64 {
        match number {
            Number::Constant(value) => *value,
            Number::Parameter(step) => x + step,
            Number::Cell(step) => self.cell + step,
            Number::Remainder(divisor) => x % divisor,
            Number::Negated => -x,
        }
    }

    fn holds(&self, condition: &Condition, x: i64) -> bool {
        match condition {
            Condition::Compare(left, operator, right) => match self.number(left, x).cmp(right) {
                std::cmp::Ordering::Less => operator.starts_with("lt"),
                std::cmp::Ordering::Equal => operator.contains('e'),
                std::cmp::Ordering::Greater => operator.starts_with("gt"),
            },
            Condition::Not(inner) => !self.holds(inner, x),
            Condition::Both(a, "and", b) => self.holds(a, x) && self.holds(b, x),
            Condition::Both(a, _, b) => self.holds(a, x) || self.holds(b, x),
        }
    }

    fn body(&mut self, body: &Body, x: i64) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::OutOfSteps)?;
        match body {
            Body::Zero | Body::Lazy(_) => {}
            Body::Call(..) if self.stack.len() == FOREVER => return Err(Stop::Forever),
            Body::Call(callee, argument) => {
                self.stack.push(*callee);
                self.body(&self.program[*callee], self.number(argument, x))?;
                self.stack.pop();
            }
            Body::Write(value) => self.cell = self.number(value, x),
            Body::If(condition, a, b) => {
                self.body(if self.holds(condition, x) { a } else { b }, x)?
            }
            Body::Seq(a, b) => self.body(a, x).and_then(|()| self.body(b, x))?,
            Body::Strict(inner) => self.body(inner, x)?,
        }
        Ok(())
    }
}

const FIRST: &str = "[a b] > first\n  a > @\n";

proptest! {
    #![proptest_config(seeded())]

    /// Each method is in an object of its own, so any loop of two or more crosses objects.
    #[test]
    fn what_runs_forever_is_an_error_or_a_warning(program in prop::collection::vec(bodies(true), BODIES)) {
        let mut text = format!("{FIRST}[] > o0\n  memory 0 > cell\n");
        for (index, body) in program.iter().enumerate() {
            let body = body.text(|callee| format!("self.m{callee} self"));
            text += &format!("[] > o{}\n  o{index} > @\n  [self x] > m{index}\n    {body} > @\n", index + 1);
        }
        let report = analyze(&text);
        let has_alarm = report.findings().iter().any(|it| it.rule == Rule::MutualRecursion && it.severity > Severity::Note);
        for (entry, x) in (0..BODIES).flat_map(|entry| (-7..8).map(move |x| (entry, x))) {
            let (outcome, stack) = Run::of(&program, entry, x);
            let crosses_forever = outcome == Err(Stop::Forever) && stack[FOREVER / 2..].chunk_by(|a, b| a == b).count() > 10;
            prop_assert!(!crosses_forever || has_alarm, "m{entry} {x} runs forever:\n{text}\n{report}");
        }
    }

    #[test]
    fn what_infinite_recursion_reports_runs_forever(program in prop::collection::vec(bodies(false), BODIES)) {
        let function = |(index, body): (usize, &Body)| format!("[x] > f{index}\n  {} > @\n", body.text(|callee| format!("f{callee}")));
        let text = FIRST.to_owned() + &program.iter().enumerate().map(function).collect::<String>();
        let report = analyze(&text);
        for finding in report.findings() {
            prop_assert_eq!(finding.rule, Rule::InfiniteRecursion);
            for (step, x) in finding.chain.iter().flat_map(|step| (-7..8).map(move |x| (step, x))) {
                let (outcome, _) = Run::of(&program, step.name[1..].parse().unwrap(), x);
                prop_assert!(outcome.is_err(), "{} {x} ends:\n{text}\n{report}", step.name);
            }
        }
    }
}
