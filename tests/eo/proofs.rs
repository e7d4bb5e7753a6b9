//! `infinite-recursion` by evaluation: through arguments, callbacks, copies and packages.

use crate::check::check;

#[track_caller]
fn witness_of(program: &str) -> String {
    check(program).findings()[0].witness.clone().unwrap()
}

#[test]
fn a_forgotten_step_cannot_stop_once_it_is_entered() {
    let program = "
[n] > digits
  count n 1 > @
  [rest seen] > count  #! error infinite-recursion digits.count
    (rest.lt 10).if seen (^.count rest (seen.plus 1)) > @
";
    assert_eq!(witness_of(program), "digits 10");
}

#[test]
fn a_test_may_supply_the_input() {
    let program = "
[n] > even  #! error infinite-recursion even
  (n.eq 0).if true (even (n.minus 2)) > @
  even 8 ++> takes-eight
  (even 7).not ++> refuses-seven
";
    assert_eq!(witness_of(program), "even.refuses-seven");
}

#[test]
fn a_loop_that_starts_late_is_still_proved() {
    check(
        "
[n] > climb  #! error infinite-recursion climb
  (n.gt 9000).if 0 (climb ((n.lt 5000).if (n.plus 1) n)) > @
  climb 1 ++> reaches-the-top
",
    );
}

#[test]
fn a_long_recursion_is_not_endless() {
    check("[n] > fall\n  (n.lte 0).if 0 (fall (n.minus 1)) > @\n  fall 1000000000 ++> lands\n");
}

#[test]
fn a_helper_decides_whether_its_argument_runs() {
    let helpers = "[a b] > first\n  a > @\n[a b] > second\n  b > @\n";
    check(&format!("{helpers}[n] > f\n  first n (f n) > @\n"));
    check(&format!("{helpers}[n] > f  #! error infinite-recursion f\n  second n (f n) > @\n"));
}

#[test]
fn members_of_a_package_are_attributes() {
    let program = "
[weight] > parcel
#- parcel/fee.eo
+package parcel
[] > fee  #! error infinite-recursion fee tax
  ^.tax.plus 1 > @
#- parcel/tax.eo
+package parcel
[] > tax
  ^.fee.div 10 > @
";
    assert!(witness_of(program).starts_with("(parcel 1)."));
}

#[test]
fn memory_can_end_a_loop_whose_call_stays_the_same() {
    let program = |step: u8, mark: &str| {
        format!(
            "
[cell] > drain  {mark}
  if. > @
    cell.as-number.lte 0
    true
    seq (* (cell.put (cell.as-number.minus {step})) (drain cell))
  malloc.for 3 (drain m > [m]) ++> empties
"
        )
    };
    check(&program(1, ""));
    check(&program(0, "#! error infinite-recursion drain"));
}

#[test]
fn input_can_end_a_loop_whose_call_stays_the_same() {
    check("[] > ask\n  (stdin.next-line.eq \"y\").if true ask > @\n");
}

/// A program that calls a helper `go` of `x` with `start`.
#[track_caller]
fn from(start: &str, body: &str, is_endless: bool) {
    let mark = if is_endless { "#! error infinite-recursion app.go" } else { "" };
    check(&format!("[] > app\n  go {start} > @\n  [x] >> go  {mark}\n    {body} > @\n"));
}

#[test]
fn rounding_can_end_a_loop() {
    from("1", "(((x.div 1000).times 1000).eq x).if (^.go (x.plus 1)) x", false);
    from("1", "(((x.plus 1).minus x).eq 1).if (^.go (x.times 2)) x", false);
    from("1", "(((1.plus x).minus 1).eq x).if (^.go (x.div 2)) x", false);
}

#[test]
fn a_step_need_not_be_exact() {
    from("0", "(x.eq 1).if true (^.go (x.plus 0.1))", true);
    from("0", "(x.lt 1).if (^.go (x.minus 0.1)) 0", true);
}

#[test]
fn arguments_may_come_round_after_many_trips() {
    from("0", "(x.eq 1).if 0 (^.go ((x.plus 2).mod 22))", true);
    from("0", "(x.eq 1).if 0 (^.go ((x.plus 2).mod 23))", false);
}

#[test]
fn a_format_evaluates_the_values_that_it_takes() {
    from("1", "\"%d %s\".printf (* x (^.go x))", true);
    from("1", "\"%d%%\".printf (* x (^.go x))", false);
    from("0", "seq (* (\"%d\".printf (* ((x.lt 90).if x (T \"end\")))) (^.go (x.plus 1)))", false);
}

#[test]
fn switch_takes_the_first_case_that_holds() {
    from("0", "switch (* (* (x.eq 9) 1) (* true (^.go (x.plus 2))))", true);
    from("0", "switch (* (* (x.eq 8) 1) (* true (^.go (x.plus 2))))", false);
}

#[test]
fn a_function_like_while_is_meant_for_arguments_that_change() {
    check("[test body] > repeat\n  test.if (seq (* body (repeat test body))) true > @\n");
    let wait = |mark: &str| format!("[ready] > wait  {mark}\n  ready.if true (wait ready) > @\n");
    check(&(wait("") + "wait (stdin.next-line.eq \"go\") > app\n"));
    check(&(wait("#! error infinite-recursion wait") + "wait false > app\n"));
}

#[test]
fn an_argument_with_its_own_arithmetic_can_end_a_loop() {
    check(
        "
[h] > hour
  h > @
  hour ((^.h.plus x).mod 24) > [x] > plus
[t] > left  #! note runaway-recursion left
  (t.gt 0).if (left (t.plus 1)) 0 > @
left (hour 3) > app
",
    );
}

#[test]
fn a_while_that_never_ends_is_reported() {
    let app = |condition: &str, mark: &str| {
        check(&format!(
            "[] > app  {mark}\n  malloc.for 0 (while ({condition} > [i]) (stdout \"x\" > [i]) > [m]) > @\n"
        ))
    };
    app("m.as-number.lt 10", "#! error infinite-recursion app");
    app("i.lt 10", "");
    app("true", "#! error infinite-recursion app");
}

#[test]
fn the_runtime_is_known_by_its_paths_too() {
    from(
        "1",
        "seq (* (QQ.io.stdout (QQ.txt.sprintf \"%d\" (* x))) ((x.eq 0).if 0 (^.go x)))",
        true,
    );
}

#[test]
fn each_run_starts_afresh_in_a_file_of_many_attributes() {
    let many: String = (0..100).map(|index| format!("fall {index} > a{index}\n")).collect();
    let fall =
        "[n] > fall  #! error infinite-recursion fall\n  (n.eq 0).if 0 (fall (n.minus 1)) > @\n";
    let report = check(&format!("{fall}{many}fall (a7.minus 1) > last\n"));
    assert_eq!(report.findings()[0].witness.as_deref(), Some("last"));
}
