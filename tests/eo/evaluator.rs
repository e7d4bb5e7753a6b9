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
    /// An argument of a helper that uses it under this condition.
    When(Condition, Box<Body>),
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
            2 => (conditions.clone(), inner.clone()).prop_map(|(it, body)| Body::When(it, body.into())),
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
    /// The same with every call going to `callee`.
    fn calling(&self, callee: usize) -> Self {
        let inner = |body: &Self| Box::new(body.calling(callee));
        match self {
            Self::Call(_, argument) => Self::Call(callee, argument.clone()),
            Self::If(condition, a, b) => Self::If(condition.clone(), inner(a), inner(b)),
            Self::Seq(a, b) => Self::Seq(inner(a), inner(b)),
            Self::Strict(body) => Self::Strict(inner(body)),
            Self::Lazy(body) => Self::Lazy(inner(body)),
            Self::When(condition, body) => Self::When(condition.clone(), inner(body)),
            Self::Zero | Self::Write(_) => self.clone(),
        }
    }

    /// `call` spells the head of a call.
    fn text(&self, call: fn(usize) -> String) -> String {
        match self {
            Self::Zero => "0".into(),
            Self::Call(callee, argument) => format!("({} {})", call(*callee), argument.text()),
            Self::Write(value) => format!("(o0.cell.write {})", value.text()),
            Self::If(condition, a, b) => {
                format!("({}.if {} {})", condition.text(), a.text(call), b.text(call))
            }
            Self::Seq(a, b) => format!("(seq (* {} {}))", a.text(call), b.text(call)),
            Self::Strict(inner) => format!("(1.plus {})", inner.text(call)),
            Self::Lazy(inner) => format!("(first 0 {})", inner.text(call)),
            Self::When(condition, it) => format!("(when {} {})", condition.text(), it.text(call)),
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
    cell: f64,
    stack: Vec<usize>,
    steps_left: usize,
    calls: usize,
}

impl<'p> Run<'p> {
    /// How a call ends, and the bodies that were running then.
    fn of(program: &'p [Body], entry: usize, x: f64) -> (Result<(), Stop>, Vec<usize>) {
        let mut run = Self { program, cell: 0.0, stack: Vec::new(), steps_left: 20_000, calls: 0 };
        (run.body(&Body::Call(entry, Number::Parameter(0)), x), run.stack)
    }

    fn number(&self, number: &Number, x: f64) -> f64 {
        match number {
            Number::Constant(value) => *value as f64,
            Number::Parameter(step) => x + *step as f64,
            Number::Cell(step) => self.cell + *step as f64,
            Number::Remainder(divisor) => x % *divisor as f64,
            Number::Negated => -x,
        }
    }

    fn holds(&self, condition: &Condition, x: f64) -> bool {
        match condition {
            Condition::Compare(left, operator, right) => {
                match (self.number(left, x) + 0.0).total_cmp(&(*right as f64)) {
                    std::cmp::Ordering::Less => operator.starts_with("lt"),
                    std::cmp::Ordering::Equal => operator.contains('e'),
                    std::cmp::Ordering::Greater => operator.starts_with("gt"),
                }
            }
            Condition::Not(inner) => !self.holds(inner, x),
            Condition::Both(a, "and", b) => self.holds(a, x) && self.holds(b, x),
            Condition::Both(a, _, b) => self.holds(a, x) || self.holds(b, x),
        }
    }

    fn body(&mut self, body: &Body, x: f64) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::OutOfSteps)?;
        match body {
            Body::Zero | Body::Lazy(_) => {}
            Body::Call(..) if self.stack.len() == FOREVER => return Err(Stop::Forever),
            Body::Call(callee, argument) => {
                self.calls += 1;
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
            Body::When(condition, inner) if self.holds(condition, x) => self.body(inner, x)?,
            Body::When(..) => {}
        }
        Ok(())
    }
}

const HELPERS: &str = "[a b] > first\n  a > @\n[flag action] > when\n  flag.if action 0 > @\n";

proptest! {
    #![proptest_config(seeded())]

    /// Each method is in an object of its own, so any loop of two or more crosses objects.
    #[test]
    fn what_runs_forever_is_an_error_or_a_warning(program in prop::collection::vec(bodies(true), BODIES)) {
        let mut text = format!("{HELPERS}[] > o0\n  memory 0 > cell\n");
        for (index, body) in program.iter().enumerate() {
            let body = body.text(|callee| format!("self.m{callee} self"));
            text += &format!("[] > o{}\n  o{index} > @\n  [self x] > m{index}\n    {body} > @\n", index + 1);
        }
        let report = analyze(&text);
        let has_alarm = report.findings().iter().any(|it| it.rule == Rule::MutualRecursion && it.severity > Severity::Note);
        for (entry, x) in (0..BODIES).flat_map(|entry| (-7..8i32).map(move |x| (entry, x))) {
            let (outcome, stack) = Run::of(&program, entry, x.into());
            let crosses_forever = outcome == Err(Stop::Forever) && stack[FOREVER / 2..].chunk_by(|a, b| a == b).count() > 10;
            prop_assert!(!crosses_forever || has_alarm, "m{entry} {x} runs forever:\n{text}\n{report}");
        }
    }

    #[test]
    fn a_witness_never_returns(program in prop::collection::vec(bodies(false), BODIES)) {
        let (text, report) = (functions(&program), analyze(&functions(&program)));
        for finding in report.findings() {
            prop_assert!(finding.witness.is_some() || finding.rule == Rule::InfiniteRecursion);
            if let Some((entry, x)) = finding.witness.as_ref().and_then(|it| it[1..].split_once(' ')) {
                let (outcome, _) = Run::of(&program, entry.parse().unwrap(), x.parse().unwrap());
                prop_assert_eq!(outcome, Err(Stop::Forever), "f{} {}:\n{}\n{}", entry, x, text, report);
            }
        }
    }

    /// A function with one call of itself never returns from that call.
    #[test]
    fn what_infinite_recursion_reports_cannot_stop(body in bodies(false)) {
        let program = [body.calling(0)];
        let (text, report) = (functions(&program), analyze(&functions(&program)));
        let has_one_call = text.matches("(f0 ").count() == 1;
        if has_one_call && report.findings().iter().any(|finding| finding.rule == Rule::InfiniteRecursion) {
            for x in (-14..15).map(|halves| f64::from(halves) / 2.0) {
                let mut run = Run { program: &program, cell: 0.0, stack: Vec::new(), steps_left: 20_000, calls: 0 };
                let outcome = run.body(&program[0], x);
                prop_assert!(outcome == Err(Stop::Forever) || run.calls == 0, "f0 {x} recurses and ends:\n{text}\n{report}");
            }
        }
    }

    #[test]
    fn what_runs_forever_on_a_plain_input_is_reported(program in prop::collection::vec(bodies(false), BODIES)) {
        let (text, report) = (functions(&program), analyze(&functions(&program)));
        for (entry, x) in (0..BODIES).flat_map(|entry| [1.0, 0.0, -1.0, 2.5].map(|x| (entry, x))) {
            let runs_forever = Run::of(&program, entry, x).0 == Err(Stop::Forever);
            prop_assert!(!runs_forever || !report.findings().is_empty(), "f{entry} {x} runs forever:\n{text}");
        }
    }

}

proptest! {
    // Most of these programs use up every budget.
    #![proptest_config(ProptestConfig { cases: seeded().cases / 12, ..seeded() })]

    /// Every call moves toward the exit, however far that is, and `app` starts the recursion.
    #[test]
    fn what_ends_by_construction_is_not_reported(
        program in prop::collection::vec(bodies(false), BODIES),
        (exit, step, start) in prop::sample::select(ENDINGS),
    ) {
        let function = |(index, body): (usize, &Body)| {
            let body = body.text(|callee| format!("f{callee} NEXT")).replace("NEXT", step);
            format!("  [fuel x] > f{index}\n    ({exit}).if 0 {body} > @\n")
        };
        let functions: String = program.iter().enumerate().map(function).collect();
        let text = format!("{HELPERS}[] > app\n  seq (* (f0 {start} 1) (f1 {start} 2) (f2 {start} 3)) > @\n{functions}");
        let report = analyze(&text);
        prop_assert!(report.findings().is_empty(), "{text}\n{report}");
    }
}

/// An exit, the step that reaches it, and where the count starts.
const ENDINGS: &[(&str, &str, &str)] = &[
    ("fuel.lte 0", "(fuel.minus 1)", "7"),
    ("fuel.eq 0", "(fuel.minus 2)", "4000000000"),
    ("fuel.eq 900000000.5", "(fuel.plus 0.25)", "0"),
    ("fuel.gt 1000000", "(fuel.plus 0.1)", "0"),
    ("fuel.eq 0", "(fuel.div 2)", "1"),
    ("fuel.is-finite.not", "(fuel.times 1.5)", "1"),
    ("(fuel.plus 1).eq fuel", "(fuel.times 2)", "1"),
    ("(fuel.mod 100003).eq 0", "(fuel.plus 3)", "1"),
    ("(fuel.times fuel).gt 99999999999", "(fuel.plus 1)", "1"),
    ("fuel.size.gt 500000", "(fuel.concat 01-)", "--"),
    ("fuel.length.eq 70000", "(fuel.with 1)", "(* 1)"),
];

fn functions(program: &[Body]) -> String {
    let function = |(index, body): (usize, &Body)| {
        format!("[x] > f{index}\n  {} > @\n", body.text(|callee| format!("f{callee}")))
    };
    HELPERS.to_owned() + &program.iter().enumerate().map(function).collect::<String>()
}
