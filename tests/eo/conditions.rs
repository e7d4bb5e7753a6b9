//! Conditions on a loop: whether it can run, and whether it ends.

use crate::check::check;

/// `base.run` and `heir.step` have these bodies, and the loop between them has this severity.
#[track_caller]
fn judge(severity: Option<&str>, attributes: &str, run: &str, step: &str) {
    let mark =
        severity.map_or(String::new(), |it| format!("#! {it} mutual-recursion base.run heir.step"));
    let indented =
        |text: &str, by| text.lines().map(|line| format!("{:by$}{line}\n", "")).collect::<String>();
    let (attributes, run, step) = (indented(attributes, 2), indented(run, 4), indented(step, 4));
    check(&format!(
        "[limit] > base\n{attributes}  [self x y] > run\n{run}  [self x y] > step\n    0 > @\n\
         [] > heir\n  base > @\n  [self x y] > step {mark}\n{step}"
    ));
}

const ON: &str = "self.step self x y > @";

fn when(condition: &str, call: &str) -> String {
    format!("if. > @\n  {condition}\n  {call}\n  0")
}

/// `heir.step` calls `run` with `arguments` if `condition` holds.
#[track_caller]
fn guarded(severity: Option<&str>, condition: &str, arguments: &str) {
    judge(severity, "FALSE > off", ON, &when(condition, &format!("self.run self {arguments}")));
}

#[test]
fn a_condition_that_never_holds_removes_the_loop() {
    for condition in [
        "FALSE",
        "false",
        "TRUE.not",
        "Q.org.eolang.false",
        "1.eq 0",
        "2.less 1",
        "(2.add 3).gt 5",
        "(2.times 3).neq 6",
        "(7.mod 4).eq 0",
        "x.eq (x.plus 1)",
        "\"a\".eq \"b\"",
        "base.off",
        "self.off",
        "(x.gt 0).and FALSE",
        "FALSE.or (1.gte 2)",
        "(x.gt 1).and (x.lt 1)",
        "(x.mod 3).eq 3",
        "x.abs.lt 0",
        "(2.pow 3).eq 9",
        "(random.as-int.mod 3).gt 2",
        "(x.eq \"a\").and (x.eq \"b\")",
    ] {
        guarded(None, condition, "x y");
    }
}

#[test]
fn a_condition_that_always_holds_is_no_way_out() {
    for condition in ["TRUE", "base.off.not", "(x.gt 0).or true", "(x.mod 3).lt 3"] {
        guarded(Some("error"), condition, "x y");
    }
    judge(Some("error"), "", ON, "(x.gt 0).if (self.run self 1 y) (self.run self 2 y) > @");
}

#[test]
fn any_other_condition_makes_a_warning() {
    for condition in [
        "x",
        "x.gt y",
        "(x.mod 3).eq 2",
        "(x.mod 3).eq -1",
        "(x.gt 0).and (x.lt 1)",
        "(7.div 2).eq 3",
    ] {
        guarded(Some("warning"), condition, "x y");
    }
    judge(Some("warning"), "", ON, "x.and (self.run self x y) > @");
    judge(Some("warning"), "", ON, "x.while (self.run self x y) > @");
    judge(Some("warning"), "", ON, "seq (x.if (error \"no\") 0) (self.run self x y) > @");
}

#[test]
fn a_shadowed_name_is_not_the_constant() {
    judge(Some("warning"), "", ON, &format!("x > false\n{}", when("false", "self.run self x y")));
}

#[test]
fn an_attribute_that_an_heir_redefines_is_not_a_constant() {
    let step = when("self.off", "self.run self x y");
    check(&format!(
        "[] > base\n  FALSE > off\n  [self x y] > run\n    {ON}\n[] > heir\n  base > @\n  \
         [self x y] > step #! warning mutual-recursion base.run heir.step\n    {}\n[] > on\n  heir > @\n  TRUE > off\n",
        step.replace('\n', "\n    ")
    ));
}

#[test]
fn guards_along_the_loop_must_agree() {
    for (first, passed, second, severity) in [
        ("x.lt 0", "x y", "x.gt 10", None),
        ("x.lt y", "x y", "x.gt y", None),
        ("x", "x y", "x.not", None),
        ("x.eq 1", "x y", "(x.eq 1).not", None),
        ("(x.mod 2).eq 0", "x y", "(x.mod 2).eq 1", None),
        ("y", "5 y", "x.gt 10", None),
        ("x.lt 0", "y x", "x.gt 10", None),
        ("x.lt 0", "x y", "y.gt 10", Some("warning")),
    ] {
        let run = when(first, &format!("self.step self {passed}"));
        judge(severity, "", &run, &when(second, "self.run self x y"));
    }
}

#[test]
fn a_parameter_that_nears_a_fixed_bound_makes_a_note() {
    for (condition, arguments) in [
        ("x.gt 0", "(x.minus 1) y"),
        ("x.less 10", "(x.add 0.5) y"),
        ("(x.lte 0).not", "(x.plus -2) 0"),
        ("x.lt y", "(x.plus 1) y"),
        ("x.lt y", "x (y.minus 1)"),
        ("x.lt self.limit", "(x.plus 1) y"),
        ("x.lt y.length", "(x.plus 1) y"),
        ("(x.gt 0).and (y.gte 1)", "(x.minus y) y"),
        ("x.gt 1", "(x.div 2) y"),
        ("x.lt y", "(x.plus 1)"),
        ("x.lt 0", "x.abs y"),
    ] {
        guarded(Some("note"), condition, arguments);
    }
    judge(
        Some("note"),
        "",
        "self.step self (x.plus 1) y > @",
        &when("x.gt 0", "self.run self (x.minus 2) y"),
    );
}

#[test]
fn a_parameter_that_may_miss_its_bound_does_not() {
    for (condition, arguments) in [
        ("x.gt 0", "(x.plus 1) y"),
        ("x.neq 0", "(x.minus 1) y"),
        ("x.gt 0", "(x.minus y) y"),
        ("x.lt y", "(x.plus 1) (y.plus 1)"),
        ("(x.gt 0).or y", "(x.minus 1) y"),
        ("x.gt 0", "y (x.minus 1).abs"),
    ] {
        guarded(Some("warning"), condition, arguments);
    }
    judge(
        Some("warning"),
        "",
        "self.step self (x.plus 1) y > @",
        &when("x.gt 0", "self.run self (x.minus 1) y"),
    );
}

#[test]
fn a_list_that_may_grow_is_no_fixed_bound() {
    for (severity, step) in [("note", "(stdout (y.at x))"), ("warning", "(y.append 1)")] {
        let call = format!("seq {step} (self.run self (x.plus 1) y)");
        judge(Some(severity), "", ON, &when("x.lt y.length", &call));
    }
}

#[test]
fn a_helper_method_is_looked_into() {
    let helpers = "[self n] > positive\n  n.gt 0 > @\n[self n] > previous\n  n.minus 1 > @";
    let step = when("self.positive self x", "self.run self (self.previous self x) y");
    judge(Some("note"), helpers, ON, &step);
}

const HELPERS: &str = "[a b] > first\n  a > @\n[flag action] > when\n  flag.if action 0 > @
[self flag action] > unless\n  when flag.not action > @\n[a b] > pair\n  a > @\n  b > second
[n action] > after\n  (n.lt 1).if action (after (n.minus 1) action) > @\n[action] > native /int
[item] > box\n  [self] > get\n    item > @\n[items...] > all\n  items > @";

/// `heir.step` is `body`, in which `CALL` takes `x` one step down.
#[track_caller]
fn with_helpers(severity: Option<&str>, body: &str) {
    let body = body.replace("CALL", "(self.run self (x.minus 1) y)");
    let helpers = ["first", "when", "pair", "after", "native", "box", "all"];
    let names = helpers.map(|name| format!("base.{name} > {name}\n")).concat();
    judge(severity, HELPERS, ON, &format!("{names}{body} > @"));
}

#[test]
fn a_call_that_a_helper_drops_does_not_count() {
    for body in [
        "first 0 CALL",
        "first CALL:b 0:a",
        "(first 0) CALL",
        "first 0 (first CALL 0)",
        "pair 0 CALL",
        "(pair CALL 0).second",
        "(* 0 CALL).at 0",
        "when FALSE CALL",
        "when (x.gt 0) (when (x.lt 0) CALL)",
        "self.unless self TRUE CALL",
        "stdout (first 0 CALL)",
        "y.show (first 0 CALL)",
        "nop CALL",
    ] {
        with_helpers(None, body);
    }
}

#[test]
fn a_call_that_a_helper_guards_has_its_condition() {
    for (severity, body) in [
        ("error", "when TRUE CALL"),
        ("error", "first CALL 0"),
        ("error", "(pair 0 CALL).second"),
        ("warning", "when y CALL"),
        ("warning", "self.unless self y (self.unless self y CALL)"),
        ("note", "when (x.gt 0) CALL"),
        ("note", "self.unless self ((x.lt 0).or y) CALL"),
    ] {
        with_helpers(Some(severity), body);
    }
}

#[test]
fn what_is_not_followed_may_evaluate_all_that_it_is_given() {
    for body in [
        "y.show CALL",
        "y CALL",
        "y.at 0 CALL",
        "y.each (CALL > [item])",
        "y.show (* 1 CALL 2)",
        "* CALL 1",
        "(* CALL).sorted",
        "sprintf \"%d\" CALL",
        "\"%d\".printf (* CALL)",
        "1.plus 2 CALL",
        "y.show ...(* CALL)",
        "(cage 0).write CALL",
        "malloc.of 8 (CALL > [block])",
        "native CALL",
        "all 1 2 CALL",
        "first 1 2 CALL",
        "box CALL",
        "after 1000000 CALL",
        "T CALL",
        "CALL.<",
    ] {
        with_helpers(Some("error"), body);
    }
}

#[test]
fn an_argument_counts_if_a_caller_may_take_it_from_the_result() {
    for attribute in ["b", "second"] {
        let taker = format!("[self] > use\n  (self.step self 1 2).{attribute} > @");
        let step = "base.pair 0 (self.run self x y) > @";
        judge(Some("error"), &format!("{HELPERS}\n{taker}"), ON, step);
    }
}

#[test]
fn nothing_runs_after_a_failure() {
    for (severity, body) in [
        (None, "seq (error \"no\") CALL"),
        (None, "seq (* (T \"no\") CALL)"),
        (None, "(error \"no\").plus CALL"),
        (None, "seq (when TRUE (error \"no\")) CALL"),
        (None, "seq (x.if (error \"a\") (error \"b\")) CALL"),
        (Some("note"), "seq (when (x.lt 0) (error \"no\")) CALL"),
        (Some("error"), "seq CALL (error \"no\")"),
        (Some("error"), "seq (first 0 (error \"no\")) CALL"),
        (Some("error"), "seq (try (error \"no\") 0 0) CALL"),
        (Some("error"), "seq (y.forward 1) CALL"),
        (Some("error"), "seq (first) (1.div 0) (pair 1 2).third CALL"),
    ] {
        with_helpers(severity, body);
    }
}

#[test]
fn a_long_row_of_conditions_is_judged() {
    let row: String = (0..300).map(|at| format!(" ((y.at {at}).if 1 2)")).collect();
    with_helpers(Some("error"), &format!("seq{row} CALL"));
    with_helpers(Some("note"), &format!("seq{row} ((x.gt 0).if CALL 0)"));
}

#[test]
fn constants_are_followed_through_a_long_chain() {
    let chain: String = (0..60).map(|at| format!("c{at}.plus 0 > c{}!\n", at + 1)).collect();
    let step = format!("x > c0!\n{chain}{}", when("c60.gt 0", "self.run self (x.minus 1) y"));
    judge(Some("note"), "memory 0 > cell", ON, &step);
    judge(None, "", ON, &format!("true > on!\n{}", when("on.not", "self.run self x y")));
}

#[test]
fn too_many_paths_prove_nothing() {
    let sum = (0..60).fold("0".to_owned(), |sum, at| format!("({sum}.plus ((y.at {at}).if 1 2))"));
    with_helpers(Some("warning"), &format!("({sum}.lt 0).if CALL 0"));
}

#[test]
fn a_cell_holds_only_what_is_written_to_it() {
    let step = when("base.cell.eq 1", "self.run self x y");
    for (writer, severity) in [
        ("", None),
        ("cell.write 1 > set", Some("warning")),
        ("cell.write 2 > set", None),
        ("cell.write (cell.plus 2) > set", None),
        ("cell.write (cell.times 2) > set", None),
        ("memory 3 > other\ncell.write other > set", None),
        ("cell.write 100 > set\ncell.write (cell.minus 1) > step-down", Some("warning")),
        ("cell.write (cell.minus 1) > set", None),
        ("cell.write (cell.plus 1) > set", Some("warning")),
        ("[self v] > set\n  self.cell.write v > @", Some("warning")),
        ("[target] > set\n  target.write 1 > @\nset cell > done", Some("warning")),
    ] {
        judge(severity, &format!("memory 0 > cell\n{writer}"), ON, &step);
    }
}

#[test]
fn a_cell_that_nears_a_fixed_bound_makes_a_note() {
    let cell = "memory 0 > cell\n[self] > bump\n  cell.write (cell.plus 1) > @\n[self] > reset\n  cell.write 0 > @";
    let step = when("self.cell.lt 10", "self.run self x y");
    for (before, severity) in [
        ("(cell.write (cell.plus 1))", "note"),
        ("(self.bump self)", "note"),
        ("(self.bump self) (self.reset self)", "warning"),
        ("(x.if (self.bump self) 0)", "warning"),
        ("(stdout (self.bump self))", "note"),
        ("(y.perhaps (self.bump self))", "warning"),
        ("(self.bump self) (y.reset y)", "warning"),
        ("((base 2).cell.write ((base 2).cell.plus 1))", "warning"),
    ] {
        judge(Some(severity), cell, &format!("seq {before} (self.step self x y) > @"), &step);
    }
    let chase = when("x.eq self.cell", "seq (self.bump self) (self.run self (x.minus 1) y)");
    judge(Some("note"), cell, "seq (y.reset y) (self.step self x y) > @", &chase);
    judge(Some("warning"), cell, "seq (self.step self x y) (self.bump self) > @", &step);
}

#[test]
fn a_cell_holds_what_the_loop_just_wrote() {
    let step = when("base.cell.eq 0", "self.run self x y");
    judge(None, "memory 0 > cell", "seq (cell.write 5) (self.step self x y) > @", &step);
}

#[test]
fn a_copy_or_a_snapshot_of_a_cell_is_not_the_cell() {
    let attributes = "memory 0 > cell\ncell > start!";
    let run = "seq (cell.write (cell.plus 1)) (self.step self x y) > @";
    for condition in ["base.start.lt 10", "base'.cell.lt 10", "self.cell.gt (base 2).cell"] {
        judge(Some("warning"), attributes, run, &when(condition, "self.run self x y"));
    }
}

#[test]
fn a_write_in_an_unrelated_file_counts() {
    check(
        "
[] > base
  memory 0 > mode
  [self] > run
    self.step self > @
[] > heir
  base > @
  [self] > step  #! warning mutual-recursion base.run heir.step
    (base.mode.eq 1).if (self.run self) 0 > @
#- arm.eo
[any] > arm
  any.mode.write 1 > @
",
    );
}

#[test]
fn a_parameter_may_be_an_object_with_arithmetic_of_its_own() {
    let stuck = "[] > stuck\n  [n] > minus\n    ^ > @\n  [n] > gt\n    TRUE > @";
    let step = when("x.gt 0", "self.run self (x.minus 1) y");
    judge(Some("note"), stuck, ON, &step);
    judge(
        Some("warning"),
        &format!("{stuck}\n[self] > start\n  self.run self stuck 0 > @"),
        ON,
        &step,
    );
}

#[test]
fn a_parameter_that_is_written_may_change_between_guards() {
    let run = when("x.lt 0", "seq (x.write 20) (self.step self x y)");
    judge(Some("warning"), "", &run, &when("x.gt 10", "seq (x.write -1) (self.run self x y)"));
}

#[test]
fn a_parameter_may_be_a_cell_that_the_loop_writes() {
    let attributes = "memory -1 > cell\n[self] > start\n  self.run self cell 0 > @";
    let run = when("x.lt 0", "seq (cell.write 20) (self.step self x y)");
    let step = when("x.gt 10", "seq (base.cell.write -1) (self.run self x y)");
    judge(Some("warning"), attributes, &run, &step);
}

#[test]
fn local_recursion_does_not_hide_a_later_branch() {
    let step = "count 0 > @\n[i] > count\n  (i.eq 5).if (self.run self x y) (count (i.plus 1)) > @";
    judge(Some("warning"), "", ON, step);
}

#[test]
fn loops_that_each_end_can_hand_over_forever() {
    check(
        "
[] > base
  [self x] > up
    self.hub self (x.plus 1) > @
  [self x] > down
    self.hub self (x.minus 1) > @
[] > heir
  base > @
  [self x] > hub  #! warning mutual-recursion base.up heir.hub #! warning mutual-recursion base.down heir.hub
    (x.gt 0).if (self.down self x) (self.up self x) > @
",
    );
}

#[test]
fn an_impossible_short_loop_does_not_hide_a_longer_one() {
    check(
        "
[] > base
  [self] > run
    FALSE.if (self.step self) (self.detour self) > @
  [self] > detour
    self.step self > @
[] > heir
  base > @
  [self] > step  #! error mutual-recursion base.run base.detour heir.step
    self.run self > @
",
    );
}
