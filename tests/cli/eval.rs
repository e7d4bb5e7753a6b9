//! `odin eval`, with the built-in core and with a runtime's sources.

use crate::project::{Project, Run};

const FALL: &str = "[n] > fall\n  (n.eq 0).if \"down\" (fall (n.minus 1)) > @\n";

fn eval(project: &Project, expression: &str, flags: &str) -> Run {
    Run::of(project.command("eval").arg(expression).args(flags.split_whitespace()))
}

#[test]
fn a_value_is_printed_as_a_literal() {
    let project = Project::with("fall.eo", FALL);
    for (expression, value) in [
        ("2.plus 3", "5"),
        ("1.div 4", "0.25"),
        ("-1.lt 0", "true"),
        ("01-.concat 02-", "01-02"),
        ("(* 1 2 3).at -1", "3"),
        ("fall 3", "\"down\""),
    ] {
        assert_eq!(eval(&project, expression, "").exits(0).out, format!("{value}\n"));
    }
}

#[test]
fn the_core_hides_no_attribute_of_a_result() {
    let project = Project::with("box.eo", "[] > box\n  1 > left\n  2 > first\n  3 > rest\n");
    for (expression, value) in [
        ("(true.if 04- 00-).right 1", "02-"),
        ("(false.if 0 box).left", "1"),
        ("(seq (* 0 box)).first", "2"),
        ("((* box).at 0).rest", "3"),
    ] {
        assert_eq!(eval(&project, expression, "").exits(0).out, format!("{value}\n"));
    }
}

#[test]
fn a_witness_replays_as_an_endless_recursion() {
    let project = Project::with("fall.eo", FALL);
    let witness = project.analyze("").json()["findings"][0]["witness"].clone();
    assert_eq!(witness, "fall -1");
    eval(&project, "fall -1", "").exits(1).prints("error[infinite-recursion]");
}

#[test]
fn an_error_of_the_program_gives_status_1() {
    let run = eval(&Project::new(), "T \"no way\"", "").exits(1);
    assert!(run.err.contains("no way") && run.out.is_empty(), "{run:?}");
}

#[test]
fn what_cannot_be_told_gives_status_2_and_its_cause() {
    let project = Project::with("fall.eo", FALL).and("grow.eo", GROW);
    eval(&project, "fall 1000", "--max-steps 100").fails_with("--max-steps");
    eval(&project, "stdin.next-line", "").fails_with("`stdin`");
    eval(&project, "grow \"ab\" 60", "").fails_with("MiB");
    eval(&project, "fall (1", "").fails_with("<expression>:1:");
}

#[test]
fn what_a_program_prints_goes_to_standard_error() {
    let run = eval(&Project::new(), r#"seq (* (stdout ("%s: %d\n".printf (* "left" 3))) 7)"#, "");
    assert_eq!((run.out.as_str(), run.err.as_str()), ("7\n", "left: 3\n"));
}

#[test]
fn a_mistyped_attribute_is_named() {
    let project = Project::with("cart.eo", "[] > cart\n  12 > total\n");
    let run = eval(&project, "cart.totl.plus 1", "").exits(1);
    assert!(run.err.contains("totl") && run.err.contains("Did you mean `total`?"), "{run:?}");
    eval(&project, "crat.total", "").fails_with("Did you mean `cart`?");
}

const GROW: &str = "\
[text n] > grow
  (n.lt 0).if text.size ((text.size.gt 0).if (grow (text.concat text) (n.minus 1)) 0) > @
";

/// Just enough of a runtime to be taken for one.
fn small_runtime() -> Project {
    let bytes = "[@] > bytes\n  [b] > eq ?\n  [x] > right ?\n  $ > as-bytes\n";
    let number = "[as-bytes] > number\n  as-bytes > @\n  [x] > gt ?\n  [x] > times ?\n";
    let abs = "+package number\n[x] > abs\n  (0.gt x).if (x.times -1) (x.times 1) > @\n";
    let wait = "\
+package number
[x] > wait
  ((abs x).gt 0).if (wait x) 0 > @
";
    Project::with("bytes.eo", bytes)
        .and("number.eo", number)
        .and("number/abs.eo", abs)
        .and("number/wait.eo", wait)
}

#[test]
fn a_runtime_that_is_checked_runs_as_it_is_written() {
    let wrong = "+package number\n[x] > abs\n  7 > @\n";
    let project = small_runtime().and("number/abs.eo", wrong);
    assert_eq!(eval(&project, "-3.abs", "").exits(0).out, "7\n");
    assert_eq!(eval(&Project::new(), "-3.abs", "").exits(0).out, "3\n");
}

#[test]
fn a_member_of_a_package_works_under_its_bare_name() {
    let findings = small_runtime().analyze("").exits(1).json()["findings"].clone();
    assert_eq!(findings[0]["witness"], "number.wait 1");
}

#[test]
fn an_operand_that_the_core_refuses_goes_to_the_runtime() {
    let minus = "\
+package number
[x y] > minus
  (y.as-bytes.eq 01-).if (minus x y) (x.plus (y.times -1)) > @
";
    let number = "\
[as-bytes] > number
  as-bytes > @
  [x] > gt ?
  [x] > plus ?
  [x] > times ?
  5.minus 01- ++> takes-a-byte
";
    let project = small_runtime().and("number.eo", number).and("number/minus.eo", minus);
    let run = project.analyze("").exits(1);
    assert!(run.out.contains("minus -> minus"), "{}", run.out);
}
