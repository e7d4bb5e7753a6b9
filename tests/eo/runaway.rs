//! `runaway-recursion` and `non-finite-recursion`: the inputs that a caller could pass.

use odin::{Options, Rule, Source};

use crate::check::{check, check_with};

/// The witness for a function `f` of `n` with `body`, which has a finding of `rule`.
#[track_caller]
fn witness(rule: &str, body: &str) -> String {
    let program = format!("[n] > f  #! note {rule} f\n  {body} > @\n");
    let report = check_with(&program, |it| it.extend_select = vec![Rule::NonFiniteRecursion]);
    report.findings()[0].witness.clone().unwrap()
}

#[test]
fn the_witness_is_the_plainest_input() {
    let runaway = |body| witness("runaway-recursion", body);
    assert_eq!(runaway("(n.eq 0).if 1 (f (n.minus 1))"), "f -1");
    assert_eq!(runaway("(n.lt 0).if 0 ((n.eq 0).if 1 (f ((n.lt 1).if n (n.minus 1))))"), "f 2.5");
    assert_eq!(runaway("(n.gt 100).if n (f (n.times 2))"), "f 0");
    assert_eq!(runaway("(n.length.gt 9).if n (f (n.concat n))"), "f (*)");
}

#[test]
fn a_bound_is_missed_only_by_what_is_not_finite() {
    let body = "(n.lte 0).if 1 (f (n.minus 1))";
    check(&format!("[n] > f\n  {body} > @\n"));
    assert_eq!(witness("non-finite-recursion", body), "f pinf");
}

/// A function `upto` of `n`, whose helper counts from zero until `exit` holds, unless `guard` does.
fn counter(guard: &str, exit: &str, mark: &str) -> String {
    format!(
        "
[n] > upto
  ({guard}).if 0 (step 0) > @
  [i] > step  {mark}
    ({exit}).if i (^.step (i.plus 1)) > @
"
    )
}

#[test]
fn a_guard_in_the_caller_silences_the_finding() {
    check(&counter("n.lt 0", "i.eq n", "#! note runaway-recursion upto.step"));
    check(&counter("(n.lt 0).or n.is-integer.not", "i.eq n", ""));
}

#[test]
fn a_counter_never_comes_to_infinity_nan_or_a_huge_number() {
    for (guard, exit, input) in [
        ("false", "i.gte n", "pinf"),
        ("(n.lt 0).or (n.floor.eq n).not", "n.as-bytes.eq i", "pinf"),
        ("n.gt 100", "i.gte n", "nan"),
        ("n.is-finite.not", "i.gte n", "1.0e17"),
    ] {
        let program = counter(guard, exit, "#! note non-finite-recursion upto.step");
        let report = check_with(&program, |it| it.extend_select = vec![Rule::NonFiniteRecursion]);
        assert_eq!(report.findings()[0].witness, Some(format!("upto {input}")));
    }
}

#[test]
fn the_report_tells_what_moves_and_marks_the_exit() {
    let program = "[n] > f  #! note runaway-recursion f\n  (n.eq 0).if 1 (f (n.minus 1)) > @\n";
    let text = check(program).to_string();
    assert!(text.contains("`n` goes -1, -2, -3, …"), "{text}");
    assert!(text.contains("this never leaves the loop"), "{text}");
}

#[test]
fn selecting_recursion_changes_no_other_finding() {
    let program = "[] > a\n  [self] > f\n    self.g self > @\n  [x] > g\n    x.f x > @\n";
    let of_runaway = |extend_select| {
        let mut options = Options::default();
        options.extend_select = extend_select;
        let report = odin::analyze([Source::new("a.eo", program)], &options);
        report.findings().iter().filter(|it| it.rule == Rule::RunawayRecursion).count()
    };
    assert_eq!(of_runaway(vec![Rule::Recursion]), of_runaway(Vec::new()));
}
