//! The verdict on each kind of recursion. A false `ends` is the worst fault, so most come with a near miss.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::base::workers;
use crate::diagnostic::{Judgement, Options, Verdict};
use crate::eo::tests::sources;
use crate::eo::{self, Ending, Expression};
use crate::source::FileId;

/// That of the worst loop.
fn judgement(program: &str) -> Option<Judgement> {
    let analysis = workers::run(|| eo::analyze((&sources(&[program])).into(), &Options::default()));
    analysis.recursions.into_iter().map(|it| it.judgement).max_by_key(|it| it.verdict)
}

#[track_caller]
fn is(verdict: Verdict, reason: &str, program: &str) {
    let found = judgement(program).expect("no recursion");
    assert!(found.verdict == verdict && found.reason.contains(reason), "{found:?}");
}

#[track_caller]
fn ends(reason: &str, program: &str) {
    is(Verdict::Ends, reason, program);
}

#[track_caller]
fn is_not_proved(program: &str) {
    let found = judgement(program).expect("no recursion");
    assert_ne!(found.verdict, Verdict::Ends, "{}", found.reason);
}

/// `f`, which stops where `exit` holds, and else is called on `next`.
fn function(parameters: &str, exit: &str, next: &str) -> String {
    format!("[{parameters}] > f\n  if. > @\n    {exit}\n    0\n    1.plus (f {next})\n")
}

/// A helper that counts down to exactly zero, with `start` as the body of its object.
fn helper(start: &str) -> String {
    format!("[x] > top\n  {start} > @\n  [n] > down\n    (n.eq 0).if 0 (down (n.minus 1)) > @\n")
}

#[test]
fn a_number_moves_toward_a_bound() {
    ends("`n` falls by at least 2 toward 1", &function("n", "n.lt 1", "(n.minus 2)"));
    ends("`n` rises by at least 1 toward 9", &function("n", "n.gt 9", "(n.plus 1)"));
    ends("`n` falls", &function("n", "n.lt 1", "(n.div 2)"));
    is(Verdict::Hangs, "never returns", &function("n", "n.lt 1", "(n.plus 1)"));
    is_not_proved(&function("n", "n.lt 0", "(n.div 2)"));
}

#[test]
fn an_index_climbs_to_a_length() {
    let reason = "`pos` rises by at least 1 toward `text.length`";
    ends(reason, &function("text pos", "pos.gte text.length", "text (pos.plus 1)"));
    is_not_proved(&function("items i", "i.gte items.length", "(items.with 1) (i.plus 1)"));
}

#[test]
fn a_tuple_or_a_text_shrinks() {
    ends("`items.length` falls", &function("items", "items.length.eq 0", "items.tail"));
    let rest = |from| format!("(text.slice {from} (text.length.minus {from}))");
    ends("`text.length` falls", &function("text", "text.length.eq 0", &rest(1)));
    is_not_proved(&function("text", "text.length.eq 0", &rest(0)));
}

#[test]
fn a_gap_closes() {
    let reason = "the gap between `low` and `high`";
    ends(reason, &function("low high", "low.gte high", "(low.plus 1) (high.minus 1)"));
    is_not_proved(&function("low high", "low.gte high", "(low.plus 1) (high.plus 1)"));
}

#[test]
fn one_measure_falls_while_another_starts_over() {
    let grid = |next_row| {
        format!(
            "[row col] > f\n  (row.gt 9).if 0 inside > @\n  \
             (col.gt 9).if (f {next_row} 0) (f row (col.plus 1)) > inside\n"
        )
    };
    ends("`row` rises by at least 1 toward 9, or else `col` rises", &grid("(row.plus 1)"));
    is_not_proved(&grid("row"));
}

#[test]
fn arguments_that_change_places_still_shrink() {
    let exit = "(a.length.eq 0).or (b.length.eq 0)";
    ends("length", &function("a b", exit, "b a.tail"));
    is_not_proved(&function("a b", exit, "b a"));
}

#[test]
fn functions_that_hand_over_are_judged_together() {
    let pair = |step| {
        format!("[n] > f\n  (n.lt 1).if 0 (g (n.plus 1)) > @\n[n] > g\n  f (n.minus {step}) > @\n")
    };
    ends("`n` falls", &pair(3));
    is_not_proved(&pair(1));
}

#[test]
fn a_helper_has_the_guards_and_the_starting_values_of_its_callers() {
    ends("`n` falls by at least 1", &helper("down 5"));
    ends("`n` falls by at least 1", &helper("down x.length"));
    ends("`n` falls by at least 1", &helper("(x.lt 0).if 0 (down x.floor)"));
    for start in ["down x", "down x.floor", "(x.lt 0).if 0 (down x)", "(down 5).plus (down x)"] {
        is_not_proved(&helper(start));
    }
}

#[test]
fn a_step_too_small_to_change_its_operand_is_no_step() {
    is_not_proved(&function("n", "n.lt 1", "(n.minus 0.000000001)"));
    is_not_proved(&function("n", "n.gt 1.0e300", "(n.plus 1)"));
    let below = |start| {
        format!("[x] > top\n  f {start} > @\n  [n] > f\n    (n.lt 1).if 0 (f (n.minus 1)) > @\n")
    };
    ends("`n` falls", &below("x"));
    for start in ["(x.times x)", "(1.div x)", "1.0e17"] {
        is_not_proved(&below(start));
    }
}

#[test]
fn a_loop_of_methods_has_a_verdict_too() {
    let object = |exit| {
        format!("[] > a\n  [self n] > m\n    (n.{exit} 0).if 0 (self.m self (n.minus 1)) > @\n")
    };
    ends("`n` falls by at least 1", &object("lt"));
    is_not_proved(&object("eq"));
}

#[test]
fn unknown_names_what_stood_in_the_way() {
    let unknown = |reason, program: &str| is(Verdict::Unknown, reason, program);
    unknown("`stdin`", &function("n", "stdin.next-line.eq \"\"", "(n.plus 1)"));
    let collatz = "(((n.mod 2).eq 0).if (n.div 2) ((n.times 3).plus 1))";
    unknown("would help", &function("n", "n.lte 1", collatz));
    let missing = format!("+alias far.away\n\n{}", function("n", "n.lt 1", "(away n)"));
    unknown("is not among the files", &missing);
}

#[test]
fn a_local_that_a_caller_takes_is_a_way_in_past_the_guard() {
    let taking = |start| {
        format!(
            "[x] > top\n  {start} > @\n  [i] > up\n    (i.eq x.length).if 0 next > @\n    \
             up (i.plus 1) > next\n"
        )
    };
    ends("`i` rises", &taking("(up 0).plus x.next"));
    is_not_proved(&taking("(up 0).next"));
}

#[test]
fn a_message_that_is_sent_for_its_effect_may_move_the_bound() {
    let walk = |step| {
        format!(
            "[items i] > f\n  (i.gte items.length).if 0 (seq (* {step} (f items (i.plus 1)))) > @\n"
        )
    };
    ends("`i` rises", &walk("(stdout (items.at i))"));
    is_not_proved(&walk("(items.append 1)"));
}

#[test]
fn a_bound_that_is_read_again_may_have_moved() {
    let program = "[] > top\n  up 0 stdin.next-line.length > @\n  \
                   [i end] > up\n    (i.gte end).if 0 (up (i.plus 1) end) > @\n";
    is_not_proved(program);
}

#[test]
fn a_text_may_spell_a_number_that_is_not_ordinary() {
    let drawing = |start, n| {
        format!(
            "[x] > top\n  f {start} > @\n  [n] > f\n    ({n}.lt 1).if 0 (f ({n}.minus 1)) > @\n"
        )
    };
    is_not_proved(&drawing("x.as-number", "n"));
    is_not_proved(&drawing("x.as-bytes.as-number", "n"));
    is_not_proved(&drawing("x", "n.as-number"));
    ends("`n` falls", &drawing("x.length", "n.as-number"));
}

#[test]
fn a_helper_that_is_taken_from_an_argument_may_get_anything() {
    let taking = |name| {
        let user = format!("[m n] > use\n  ((n.times 7).eq 8638).if (m.{name} (n.div 4)) 0 > @\n");
        format!("{}{user}[n] > main\n  use (top 0) n > @\n", helper("down 5"))
    };
    ends("`n` falls", &taking("plus"));
    is_not_proved(&taking("down"));
}

#[test]
fn in_an_old_release_a_decorator_may_redefine_the_step() {
    let with = |name| {
        format!(
            "+junit\n\n[] > base\n  [n] > m\n    (n.lte 0).if 0 (^.m (n.minus ^.step)) > @\n  1 > step\n\
             [] > heir\n  base > @\n  0 > {name}\n"
        )
    };
    ends("`n` falls", &with("other"));
    is_not_proved(&with("step"));
}

#[test]
fn a_block_that_is_resized_is_no_fixed_bound() {
    let resize = "((m.size.gt 1000).if (m.resized (m.size.plus 1)) 0)";
    is_not_proved(&format!(
        "[m i] > f\n  (i.gte m.size).if 0 (seq (* {resize} (f m (i.plus 1)))) > @\n"
    ));
}

#[test]
fn the_bound_in_a_reason_is_that_of_the_exit() {
    let program = "[n] > f\n  (n.lt 1).if 0 ((n.gt 10).if (f (n.minus 10)) (f (n.minus 1))) > @\n";
    assert_eq!(judgement(program).unwrap().reason, "`n` falls by at least 1 toward 1");
}

/// One or two functions of `a` and `b`, entered directly or through a guard.
fn recursions() -> impl Strategy<Value = String> {
    let pick = |choices: &'static [&'static str]| prop::sample::select(choices);
    let operand = move || pick(&["0", "1", "3", "-2", "a", "b"]);
    let test = move || {
        (pick(&["a", "b"]), pick(&["lt", "lte", "gt", "gte", "eq"]), operand())
            .prop_map(|(left, test, right)| format!("({left}.{test} {right})"))
    };
    let argument = move |own: &'static str| {
        let steps = &[
            ".minus 1",
            ".minus 1",
            ".plus 1",
            ".plus 1",
            ".minus 2",
            ".plus 0.5",
            ".div 2",
            ".times 2",
            ".floor",
            ".neg",
            ".minus b",
            ".mod 3",
            ".minus 1.0e-20",
        ];
        prop_oneof![
            2 => Just(own.to_owned()),
            1 => operand().prop_map(str::to_owned),
            6 => pick(steps).prop_map(move |step| format!("({own}{step})")),
        ]
    };
    let call = move || {
        (pick(&["f", "f", "g"]), argument("a"), argument("b"))
            .prop_map(|(callee, a, b)| format!("({callee} {a} {b})"))
    };
    let body = move || {
        prop_oneof![
            3 => (test(), call()).prop_map(|(exit, call)| format!("{exit}.if 0 {call}")),
            2 => (test(), test(), call())
                .prop_map(|(one, two, call)| format!("({one}.and {two}).if {call} 0")),
            1 => (test(), test(), call(), call())
                .prop_map(|(exit, which, x, y)| format!("{exit}.if 0 ({which}.if {x} {y})")),
        ]
    };
    let start = pick(&[
        "f x y",
        "f x.floor y.floor",
        "f 5 0",
        "(x.lt 0).if 0 (f x.floor y)",
        "(y.gt 0).if (f x y) 0",
        "f (x.div y) 1",
    ]);
    (start, body(), body()).prop_map(|(start, f, g)| {
        format!("[x y] > top\n  {start} > @\n  [a b] > f\n    {f} > @\n  [a b] > g\n    {g} > @\n")
    })
}

/// The inputs are so small that a run which ends does so within the steps. `PROPTEST_CASES` asks for more.
#[test]
fn a_generated_recursion_that_ends_returns_on_every_input() {
    const INPUTS: [&str; 6] = ["0", "1", "-1", "2.5", "7", "-4.25"];
    let config =
        Config { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() };
    let (cases, proved) = (config.cases, Cell::new(0));
    let property = |program: String| {
        if judgement(&program).is_none_or(|it| it.verdict != Verdict::Ends) {
            return Ok(());
        }
        proved.set(proved.get() + 1);
        for call in INPUTS.iter().flat_map(|x| INPUTS.map(|y| format!("top {x} {y}"))) {
            let expression = Expression { file: FileId::new(1), home: None };
            let evaluate = || eo::evaluate(&sources(&[&program, &call]), expression, 2_000_000).1;
            let ending = workers::run(evaluate).ending;
            prop_assert!(matches!(ending, Ending::Returned(_) | Ending::Failed { .. }), "{call}");
        }
        Ok(())
    };
    if let Err(error) = TestRunner::new(config).run(&recursions(), property) {
        panic!("{}", error.to_string().replace("\\n", "\n"));
    }
    assert!(proved.get() >= cases / 10, "only {} of {cases} programs end", proved.get());
}
