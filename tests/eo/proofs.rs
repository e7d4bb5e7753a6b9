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
