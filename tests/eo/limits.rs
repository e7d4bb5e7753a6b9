//! Long chains, deep nesting, and more loops than can be listed.

use std::fmt::Write;

use odin::Rule;

use crate::check::{BASE, analyze};

const LONG: usize = 20_000;

fn rules(program: &str) -> Vec<Rule> {
    analyze(program).findings().iter().map(|finding| finding.rule).collect()
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn heir_of(decoratee: &str) -> String {
    format!("[] > heir\n  {decoratee} > @\n  [self x] > step\n    self.run self x > @\n")
}

#[test]
fn chains_have_no_limit() {
    let decorators = repeated(LONG, |i| format!("[] > o{i}\n  o{} > @\n", i + 1));
    let aliases = repeated(LONG, |i| format!("o{} > o{i}\n", i + 1));
    for chain in [decorators, aliases] {
        let program =
            format!("{BASE}{}{chain}base > o{LONG}\n[] > user\n  o0.run > @\n", heir_of("o0"));
        assert_eq!(rules(&program), [Rule::MutualRecursion]);
    }
    assert_eq!(
        rules(&format!("[] > a\n  b{} > @\nb > b\n", ".neg".repeat(LONG))),
        [Rule::InfiniteRecursion]
    );
    assert_eq!(
        rules(&repeated(LONG, |i| format!("[] > o{i}\n  o{} > @\n", (i + 1) % LONG))),
        [Rule::DecorationCycle]
    );
}

#[test]
fn applied_decorators_have_no_limit() {
    let decorators = heir_of("origin").replace("[] > heir", "[origin] > retrying")
        + "[origin] > logged\n  origin > @\n";
    let applications = repeated(LONG, |i| format!("logged o{} > o{i}\n", i + 1));
    let factories = repeated(LONG, |i| format!("[it] > f{i}\n  f{} it > @\n", i + 1));
    for chain in [
        format!("{applications}base > o{LONG}\nretrying o0 > app\n"),
        format!("{}base > o{LONG}\n", applications.replace("logged", "retrying")),
        format!("{factories}retrying > f{LONG}\nf0 base > app\n"),
    ] {
        assert_eq!(rules(&format!("{BASE}{decorators}{chain}")), [Rule::MutualRecursion]);
    }
}

#[test]
fn exponentially_many_applications_end() {
    let factory = |i| format!("[it] > f{i}\n  it.if (f{0} it) (f{0} (heir it)) > @\n", i + 1);
    let decorator = heir_of("origin").replace("[] >", "[origin] >");
    let program = format!("{BASE}{decorator}{}heir > f40\nf0 base > app\n", repeated(40, factory));
    assert!(!analyze(&program).is_complete());
}

#[test]
fn a_call_behind_a_long_chain_of_locals_still_counts() {
    let locals = repeated(LONG, |i| format!("    a{} > a{i}\n", i + 1));
    let heir = heir_of("base")
        .replace("self.run self x > @", &format!("self.run self x > a{LONG}\n    a0 > @"));
    assert_eq!(rules(&format!("{BASE}{heir}{locals}")), [Rule::MutualRecursion]);
}

#[test]
fn nesting_stops_at_500_levels() {
    let parentheses = |depth| format!("{}1{} > a\n", "(".repeat(depth), ")".repeat(depth));
    let objects = |depth| repeated(depth + 1, |level| format!("{}[] > o\n", "  ".repeat(level)));
    let formations = |depth: usize| format!("1{} > a\n", " > [x]".repeat(depth + 1));
    for nested in [&parentheses as &dyn Fn(usize) -> String, &objects, &formations] {
        assert_eq!(rules(&nested(500)), []);
        let report = analyze(&nested(501));
        assert_eq!(report.findings().len(), 1);
        assert!(report.findings()[0].message.contains("500"));
    }
}

#[test]
fn too_many_loops_are_cut_and_the_report_says_so() {
    let calls = repeated(12, |i| format!(" (self.m{i} self)"));
    let methods = |step| {
        (0..12)
            .step_by(step)
            .map(|i| format!("  [self] > m{i}\n    seq{calls} > @\n"))
            .collect::<String>()
    };
    let report =
        analyze(&format!("[] > base\n{}[] > heir\n  base > @\n{}", methods(1), methods(2)));
    assert_eq!(report.findings().len(), 20);
    assert!(report.to_string().contains("--max-chains"));
}

#[test]
fn exponentially_many_decoration_chains_end() {
    let ladder = |own: &str| {
        let mut program = format!("{BASE}[] > harmless\n  0 > run\nharmless > a0\nbase > b0\n");
        for level in 1..40 {
            for side in ["a", "b"] {
                let below = level - 1;
                write!(program, "[flag] > {side}{level}\n  flag.if a{below} b{below} > @\n{own}")
                    .unwrap();
            }
        }
        analyze(&(program + &heir_of("a39")))
    };
    let plain = ladder("");
    assert!(plain.is_complete());
    assert_eq!(plain.findings()[0].rule, Rule::MutualRecursion);
    assert!(!ladder("  0 > step\n").is_complete());
}
