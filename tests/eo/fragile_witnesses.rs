//! Random chains of decorators, run by a small evaluator and compared with what Odin says of them.

use odin::{Finding, Options, Rule, Source};
use proptest::prelude::*;

use crate::check::seeded;

const METHODS: usize = 3;
const OBJECTS: usize = 3;

/// The old and the new name of each comparison.
const COMPARISONS: [[&str; 2]; 4] = [["less", "lt"], ["geq", "gte"], ["eq", "eq"], ["neq", "neq"]];

/// `factor * x + offset`
#[derive(Clone, Copy, Debug)]
struct Linear(i64, i64);

#[derive(Clone, Debug)]
enum Body {
    Value(Linear),
    /// A method calls only those before it, so every run ends.
    Call(usize, Linear),
    Assert(Condition, Box<Body>),
    Divide(Box<Body>, Box<Body>),
    If(Condition, Box<Body>, Box<Body>),
}

/// A value, an index into [`COMPARISONS`], and a bound.
#[derive(Clone, Debug)]
struct Condition(Box<Body>, usize, i64);

/// The methods of each object, which decorates the one before it. The first has them all.
#[derive(Clone, Debug)]
struct Chain {
    objects: Vec<[Option<Body>; METHODS]>,
    is_old: bool,
}

fn bodies(method: usize) -> impl Strategy<Value = Body> {
    let linear = (prop::sample::select(&[1, 1, 1, -1][..]), -9..10i64);
    let leaves = (linear, 0..2 * method + 1).prop_map(move |((factor, offset), callee)| {
        let value = Linear(factor, offset);
        if callee < 2 * method { Body::Call(callee / 2, value) } else { Body::Value(value) }
    });
    let conditions = (leaves.clone(), 0..COMPARISONS.len(), -30..31i64)
        .prop_map(|(value, comparison, bound)| Condition(value.into(), comparison, bound));
    leaves.clone().prop_recursive(2, 4, 2, move |inner| {
        let inner = inner.prop_map(Box::new);
        prop_oneof![
            3 => (conditions.clone(), inner.clone()).prop_map(|(it, rest)| Body::Assert(it, rest)),
            1 => (leaves.clone(), inner.clone()).prop_map(|(it, rest)| Body::Divide(it.into(), rest)),
            1 => (conditions.clone(), inner.clone(), inner).prop_map(|(it, a, b)| Body::If(it, a, b)),
        ]
    })
}

fn chains() -> impl Strategy<Value = Chain> {
    let base = std::array::from_fn::<_, METHODS, _>(|method| bodies(method).prop_map(Some));
    let decorator =
        std::array::from_fn::<_, METHODS, _>(|it| prop::option::weighted(0.4, bodies(it)));
    (base, prop::collection::vec(decorator, OBJECTS - 1), any::<bool>()).prop_map(
        |(base, decorators, is_old)| Chain { objects: [vec![base], decorators].concat(), is_old },
    )
}

impl Chain {
    fn text(&self) -> String {
        let mut text = String::new();
        for (index, methods) in self.objects.iter().enumerate() {
            text += &format!("[] > o{index}\n");
            text.extend(index.checked_sub(1).map(|base| format!("  o{base} > @\n")));
            for (method, body) in methods.iter().enumerate() {
                let define =
                    |body| format!("  [self x] > m{method}\n    {} > @\n", self.spell(body));
                text.extend(body.as_ref().map(define));
            }
        }
        text
    }

    fn spell(&self, body: &Body) -> String {
        let (times, plus) = if self.is_old { ("mul", "add") } else { ("times", "plus") };
        let linear = |Linear(factor, offset)| format!("((x.{times} {factor}).{plus} {offset})");
        let condition = |Condition(value, comparison, bound): &Condition| {
            let name = COMPARISONS[*comparison][usize::from(!self.is_old)];
            format!("({}.{name} {bound})", self.spell(value))
        };
        let steps = |first: String, rest: &Body| match self.is_old {
            true => format!("(seq {first} {})", self.spell(rest)),
            false => format!("(seq (* {first} {}))", self.spell(rest)),
        };
        match body {
            Body::Value(value) => linear(*value),
            Body::Call(callee, value) => format!("(self.m{callee} self {})", linear(*value)),
            Body::Assert(it, rest) => steps(format!("(assert {})", condition(it)), rest),
            Body::Divide(it, rest) => steps(format!("(0.div {})", self.spell(it)), rest),
            Body::If(it, a, b) => {
                format!("({}.if {} {})", condition(it), self.spell(a), self.spell(b))
            }
        }
    }

    /// The object whose definition of `method` the one at `object` has.
    fn owner(&self, object: usize, method: usize) -> usize {
        self.objects[..=object].iter().rposition(|methods| methods[method].is_some()).unwrap()
    }

    fn accepts(&self, object: usize, method: usize, x: i64) -> bool {
        Run { chain: self, object, pasted: None }.call(object, method, x).is_some()
    }

    /// Whether `caller` works for `object` only until its owner's `callee` is pasted into it.
    fn assumes(&self, object: usize, caller: usize, callee: usize, x: i64) -> bool {
        let pasted = Run { chain: self, object, pasted: Some((caller, callee)) };
        self.accepts(object, caller, x) && pasted.call(object, caller, x).is_none()
    }

    fn findings(&self, rule: Rule) -> Vec<Finding> {
        let mut options = Options::default();
        options.select = Some(vec![rule]);
        odin::analyze([Source::new("main.eo", self.text())], &options).findings().to_vec()
    }
}

/// A run with `object` as `self`. Its results are `None` where it fails.
struct Run<'c> {
    chain: &'c Chain,
    object: usize,
    /// A caller, and the callee that is pasted into it.
    pasted: Option<(usize, usize)>,
}

impl Run<'_> {
    fn call(&self, from: usize, method: usize, x: i64) -> Option<i64> {
        let owner = self.chain.owner(from, method);
        self.value(self.chain.objects[owner][method].as_ref()?, (owner, method), x)
    }

    fn value(&self, body: &Body, place @ (owner, method): (usize, usize), x: i64) -> Option<i64> {
        let holds = |Condition(value, comparison, bound): &Condition| {
            let value = self.value(value, place, x)?;
            Some([value < *bound, value >= *bound, value == *bound, value != *bound][*comparison])
        };
        let rest = match body {
            Body::Value(Linear(factor, offset)) => return Some(factor * x + offset),
            Body::Call(callee, Linear(factor, offset)) => {
                let from = if self.pasted == Some((method, *callee)) { owner } else { self.object };
                return self.call(from, *callee, factor * x + offset);
            }
            Body::Assert(condition, rest) => holds(condition)?.then_some(rest)?,
            Body::Divide(divisor, rest) => (self.value(divisor, place, x)? != 0).then_some(rest)?,
            Body::If(condition, a, b) => [b, a][usize::from(holds(condition)?)],
        };
        self.value(rest, place, x)
    }
}

/// The number that follows the last `prefix` in `text`.
fn digit_after(text: &str, prefix: &str) -> usize {
    text.rsplit_once(prefix).unwrap().1[..1].parse().unwrap()
}

/// The object, the method and the argument of `o1.m2 o1 5`.
fn witness(finding: &Finding) -> (usize, usize, i64) {
    let call = finding.witness.as_ref().unwrap();
    let argument = call.rsplit(' ').next().unwrap().parse().unwrap();
    (digit_after(call, " o"), digit_after(call, ".m"), argument)
}

/// Each decorator, method and argument that could matter.
fn calls() -> impl Iterator<Item = (usize, usize, i64)> {
    let of_object =
        |object| (0..METHODS).flat_map(move |it| (-70..=70).map(move |x| (object, it, x)));
    (1..OBJECTS).flat_map(of_object)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_witness_fails_for_the_decorator_and_not_for_the_base(chain in chains()) {
        let (text, findings) = (chain.text(), chain.findings(Rule::LiskovPrinciple));
        for finding in &findings {
            let ((object, method, x), base) = (witness(finding), digit_after(&finding.message, "parent object o"));
            let is_real = base < object && !chain.accepts(object, method, x) && chain.accepts(base, method, x);
            prop_assert!(is_real, "{}\n{text}", finding.message);
        }
        for (object, method, x) in calls() {
            let violates = !chain.accepts(object, method, x) && chain.accepts(object - 1, method, x);
            let is_reported = findings.iter().any(|finding| witness(finding).0 == object);
            prop_assert!(!violates || is_reported, "o{object}.m{method} fails on {x}:\n{text}");
        }
    }

    #[test]
    fn a_witness_of_an_assumption_fails_only_once_the_callee_is_pasted(chain in chains()) {
        let (text, findings) = (chain.text(), chain.findings(Rule::UnjustifiedAssumption));
        let callee_of = |it: &Finding| digit_after(&it.message, &format!("calls `o{}.m", witness(it).0));
        for finding in &findings {
            let (object, caller, x) = witness(finding);
            prop_assert!(chain.assumes(object, caller, callee_of(finding), x), "{}\n{text}", finding.message);
        }
        for (object, caller, x) in calls() {
            for callee in (0..caller).filter(|&callee| chain.owner(object, callee) == object) {
                let is_reported = findings.iter().any(|it| (witness(it).0, callee_of(it)) == (object, callee));
                prop_assert!(!chain.assumes(object, caller, callee, x) || is_reported, "o{object}.m{caller} on {x}:\n{text}");
            }
        }
    }
}
