//! A finding shows where the run sticks, and its advice fits the cause.

use crate::check::analyze;

#[track_caller]
fn says(program: &str, wanted: &[&str]) {
    let report = analyze(program).to_string();
    let words: Vec<_> = report.split_whitespace().filter(|&word| word != "│").collect();
    let text = words.join(" ");
    wanted.iter().for_each(|it| assert!(text.contains(it), "no {it:?} in:\n{report}"));
}

fn tested(function: &str, call: &str) -> String {
    format!("{function}  [] +> runs\n    {call} > @\n")
}

#[test]
fn an_argument_that_sticks_is_shown_where_it_sticks() {
    let function = "[n] > shrink\n  (n.lt 1).if 0 (shrink ((n.plus 2).div 2).floor) > @\n";
    says(
        &tested(function, "shrink 20"),
        &["`n` stays 2 (after 20, 11, 6", "`n` is the same again"],
    );
}

#[test]
fn only_a_searched_input_is_blamed() {
    let function = "[n] > fall\n  (n.eq 0).if 0 (fall (n.minus 2)) > @\n";
    says(function, &["such as `lte`", "refuse such an input"]);
    assert!(!analyze(&tested(function, "fall 3")).to_string().contains("refuse"));
}

#[test]
fn a_step_in_the_wrong_direction_is_no_fault_of_the_comparison() {
    let function = "[n] > fall\n  (n.lte 0).if 0 (fall (n.plus 1)) > @\n";
    says(&tested(function, "fall 3"), &["`n` keeps growing", "direction of the step"]);
}

#[test]
fn a_cycle_is_listed_also_for_an_attribute() {
    let object = "\
[day] > weekday
  (day.eq 9).if 0 next.wait > wait
  weekday ((day.plus 1).mod 3) > next
";
    says(&tested(object, "(weekday 0).wait"), &["`day` goes round 1, 2, 0"]);
}

#[test]
fn a_choice_is_not_shown_in_place_of_the_use() {
    let function = "\
[n] > ways
  if. > @
    n.eq 0
    1
    more.plus 1
  ways (n.plus 1) > more
";
    let report = analyze(&tested(function, "ways 1"));
    assert_eq!(report.findings()[0].chain[0].call.line, 5);
}
