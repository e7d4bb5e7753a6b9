//! What each release's atoms and syntax mean.

use crate::project::{Project, Run, column, pom};

/// A library as a release would ship it, with a file for each package, name and atom.
fn with_atoms(atoms: &[(&str, &str, &str)]) -> Project {
    let project =
        Project::with("lib/bytes.eo", "+package org.eolang\n\n[] > bytes\n  [b] > eq ?\n");
    for (package, name, voids) in atoms {
        let text = format!("+package org.eolang.{package}\n\n[{voids}] > {name} ?\n");
        project.write(&format!("lib/{package}/{name}.eo"), text);
    }
    project
}

fn eval(project: &Project, release: &str, expression: &str) -> Run {
    Run::of(project.command(&format!("eval --eo-version {release} --")).arg(expression))
}

#[track_caller]
fn gives(project: &Project, release: &str, expression: &str, value: &str) {
    assert_eq!(eval(project, release, expression).exits(0).out.trim_end(), value, "{release}");
}

#[test]
fn the_core_computes_as_the_release_does() {
    let project = Project::with("empty.eo", "");
    for (expression, old, value, new, new_value) in [
        ("7.div 2", "0.38.0", "3", "0.39.0", "3.5"),
        ("-2.5.floor", "0.60.0", "-2", "0.62.1", "-3"),
    ] {
        gives(&project, old, expression, value);
        gives(&project, new, expression, new_value);
    }
    gives(&project, "0.60.0", "switch (* (* false 1))", "true");
    eval(&project, "0.62.1", "switch (* (* false 1))").exits(1);
    gives(&project, "0.62.1", "1.mod 0.1", "0");
}

#[test]
fn the_bits_of_an_int_are_not_guessed() {
    eval(&Project::with("empty.eo", ""), "0.36.0", "3.as-bytes.right 1").exits(2);
}

#[test]
fn a_text_block_is_trimmed_up_to_0_61() {
    let project = Project::with("a.eo", "[] > a\n  \"\"\"\n  x \n  \"\"\" > @\n");
    gives(&project, "0.60.0", "a", "\"x\"");
    gives(&project, "0.62.1", "a", "\"x \"");
}

#[test]
fn a_failure_that_a_handler_throws_again_reaches_the_outer_try() {
    let project = Project::with(
        "a.eo",
        "[code] > problem\n[e] > again\n  error e > @\n[e] > coded\n  e.code > @\n\
         try (try (error (problem 4)) again false) coded false > a\n",
    );
    gives(&project, "0.59.5", "a.as-number", "4");
}

#[test]
fn no_two_blocks_have_the_same_id() {
    let project = Project::with("a.eo", "[m] > id\n  m.id > @\n");
    gives(&project, "0.60.0", "(malloc.of 1 id).eq (malloc.of 1 id)", "false");
}

#[test]
fn an_atom_of_a_library_has_its_meaning() {
    let project = with_atoms(&[("ms", "pow", "num x"), ("tt", "sscanf", "format read")]);
    gives(&project, "0.61.3", "pow 2 0.5", "1.4142135623730951");
    gives(&project, "0.61.0", "(sscanf \"%d\" \"-42\").head", "42");
    gives(&project, "0.61.3", "(sscanf \"%d\" \"-42\").head", "-42");
}

#[test]
fn a_void_attribute_is_taken_by_its_position() {
    gives(&Project::with("a.eo", "[left right] > pair\n"), "0.58.8", "(pair 1 2).~1", "2");
}

#[test]
fn up_to_0_62_1_a_member_of_a_package_gets_its_receiver_as_an_argument() {
    let project = Project::with("box.eo", "[] > box\n  5 > weight\n").and(
        "box/heavier.eo",
        "+package box\n\n[it more] > heavier\n  it.weight.plus more > @\n  ^ > holder\n",
    );
    gives(&project, "0.62.1", "box.heavier 2", "7");
}

#[test]
fn an_int_that_doubles_wraps_around() {
    let program = "[bit] > grow\n  (bit.lt 0).if bit (grow (bit.plus bit)) > @\ngrow 1 > app\n";
    let project = Project::with("a.eo", program);
    project.analyze("--eo-version 0.29.5").exits(0);
    assert_eq!(project.analyze("--eo-version 0.60.0").rules(), ["infinite-recursion"]);
}

#[test]
fn under_a_guess_a_finding_holds_in_each_release() {
    let program =
        "[n] > down\n  (n.eq 0).if n (down (n.minus 1)) > @\ndown (-1.5.floor.plus 1) > app\n";
    let project = Project::with("a.eo", program);
    project.analyze("--eo-version 0.62.1").exits(1);
    project.analyze("--eo-version 0.60.0").exits(0);
    project.analyze("").exits(0);
}

#[test]
fn a_loop_that_the_old_runtime_would_enter_is_found() {
    for (release, program) in [
        (
            "0.28.11",
            "[] > fill\n  cage 1 > level\n  (level.lt 9).while step > @\n  [i] > step\n    level.write (level.plus 2) > @\n",
        ),
        ("0.51.6", "[] > run\n  2 > most\n  while > @\n    most.gt i > [i]\n    true > [i]\n"),
        (
            "0.62.1",
            "[] > skim\n  stdin.next-line.size > seen!\n  on 0 > @\n  [n] > on\n    (seen.eq 0).if n (on (n.plus 1)) > @\n",
        ),
        ("0.62.1", "[] > sum\n  1.plus @ > @\n"),
    ] {
        let rules =
            Project::with("a.eo", program).analyze(&format!("--eo-version {release}")).rules();
        assert_eq!(rules, ["infinite-recursion"], "{program}");
    }
}

#[test]
fn an_old_application_may_be_named_twice() {
    Project::with("a.eo", "[n] > twice\n  n.times 2 > @ > @\n")
        .analyze("--eo-version 0.28.11")
        .exits(0);
}

#[test]
fn a_release_that_is_newer_than_odin_gets_a_notice() {
    let notices = |release| {
        let project = Project::with("a.eo", "5 > a\n").and("pom.xml", pom(release, ""));
        column(&project.analyze("").exits(0).json()["notices"], "message")
    };
    assert!(notices("0.62.1").is_empty());
    assert!(notices("0.99.0")[0].contains("is for EO 0.99.0"));
}
