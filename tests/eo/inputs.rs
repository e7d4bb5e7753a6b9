//! Where the inputs come from, for a program without tests.

use crate::check::check;

#[track_caller]
fn witness_of(program: &str) -> String {
    check(program).findings()[0].witness.clone().unwrap()
}

#[test]
fn the_neighbour_of_a_literal() {
    let program = "
[minutes] > hours  #! note runaway-recursion hours
  (minutes.lte 59).if 0 (hours ((minutes.gt 60).if (minutes.minus 60) minutes)) > @
";
    assert_eq!(witness_of(program), "hours 60");
}

#[test]
fn a_text_that_is_compared_with() {
    let program = r#"
[state] > next  #! error infinite-recursion next
  (state.eq "held").if (next "waiting") ((state.eq "waiting").if (next "held") 0) > @
"#;
    assert_eq!(witness_of(program), r#"next "held""#);
}

#[test]
fn an_object_of_the_program_may_answer_the_condition() {
    let program = "
[] > end
  true > is-end
[rest] > link
  false > is-end
[chain] > last
  walk chain > @
  [here] > walk  #! note runaway-recursion last.walk
    here.is-end.if 0 (walk (link here)) > @
";
    assert_eq!(witness_of(program), "last (link 1)");
}

#[test]
fn an_input_of_the_wrong_kind_is_no_missing_library() {
    let report = check("[n] > climb\n  (n.eq 9).if 0 (((n.plus 1).lt 5).if 0 (climb 9)) > @\n");
    assert!(!report.to_string().contains("Cannot judge"), "{report}");
}

#[test]
fn a_constant_condition_is_no_fault_of_a_loop() {
    check("[going body] > repeat\n  going.if (seq (* body (repeat going body))) 0 > @\n");
}
