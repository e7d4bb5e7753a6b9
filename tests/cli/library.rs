//! The standard library: where it is found, what it adds, and what is said without it.

use crate::project::{BITS, BROKEN, Project, Run, column};

fn application() -> Project {
    Project::with("src/main/eo/bits.eo", BITS).and("pom.xml", "<project/>")
}

#[test]
fn without_a_library_one_notice_names_what_is_missing() {
    let notices = column(&application().analyze("").exits(0).json()["notices"], "message");
    let [notice] = &notices[..] else { panic!("{notices:?}") };
    assert!(notice.contains("`halved`") && notice.contains("odin pull"), "{notice}");
}

#[test]
fn it_is_found_where_a_build_leaves_it() {
    for folder in ["target/eo/2-pull", "target/eo/4-pull", ".eoc/3-pull"] {
        let project = application().with_library(folder);
        let run = project.analyze("").exits(1);
        assert_eq!(run.each("file"), ["src/main/eo/bits.eo"]);
        assert_eq!(run.json()["libraries"], serde_json::json!([folder]));
        assert_eq!(run.json()["summary"]["files"], 1);
        assert_eq!(project.odin("eval 9.halved").exits(0).out, "4\n");
    }
}

#[test]
fn a_runtime_that_is_given_counts_as_one() {
    let project = application().with_library("vendor");
    assert_eq!(project.analyze("src --library vendor").rules(), ["infinite-recursion"]);
}

#[test]
fn it_can_be_turned_off() {
    let project = application().with_library("target/eo/2-pull");
    project.analyze("--no-standard-library").exits(0);
    project.and("odin.toml", "standard-library = false").analyze("").exits(0);
}

#[test]
fn the_build_of_another_project_is_not_taken() {
    let project = Project::with("inner/bits.eo", BITS).and("inner/pom.xml", "<project/>");
    project.with_library("target/eo/2-pull").analyze("inner").exits(0);
}

#[test]
fn a_broken_file_in_it_changes_no_status() {
    let project = application().with_library("target/eo/2-pull");
    let project = project.and("target/eo/2-pull/number/halved.eo", BROKEN);
    assert_eq!(project.analyze("").exits(0).rules(), [""; 0]);
}

#[test]
fn a_loop_in_it_is_reported_at_the_call() {
    let program = "[] > stock\n  [n] > same\n    n > @\n  5.settled same > level\n";
    let project = Project::with("stock.eo", program).and("pom.xml", "<project/>");
    let run = project.with_library("target/eo/2-pull").analyze("").exits(1);
    let finding = &run.json()["findings"][0];
    assert_eq!((&finding["file"], &finding["line"]), (&"stock.eo".into(), &4.into()));
    assert!(run.each("help")[0].contains("`number.settled`"), "{}", run.out);
}

#[test]
fn an_atom_of_it_does_not_hide_the_core() {
    let program = "\
[n] > spell
  (switch (* (* true (n.gt 3)))).if n (spell n) > @
  [] +> spells-one
    spell 1 > @
";
    let project = Project::with("spell.eo", program).and("pom.xml", "<project/>");
    let project = project.with_library("target/eo/2-pull");
    let project = project.and("target/eo/2-pull/switch.eo", "[cases] > switch ?\n");
    assert_eq!(project.analyze("").rules(), ["infinite-recursion"]);
}

#[test]
fn a_shortcut_converts_no_operand_that_the_definition_takes_as_bytes() {
    let i64 = "\
[as-bytes] > i64
  as-bytes > @
  [] > as-number ?
  [x] > gt
    (8.gt x.as-bytes.size).if (^.gt x) (^.as-number.gt x.as-number) > @
";
    let project = Project::with("a.eo", "[] > short\n  00-01 > @\n  1.as-i64 > as-i64\n")
        .and("pom.xml", "<project/>")
        .and("target/eo/2-pull/i64.eo", i64)
        .and(
            "target/eo/2-pull/bytes.eo",
            "[@] > bytes\n  [b] > eq ?\n  [] > size ?\n  $ > as-bytes\n",
        )
        .and(
            "target/eo/2-pull/number.eo",
            "[as-bytes] > number\n  as-bytes > @\n  [x] > gt ?\n  [] > as-i64 ?\n",
        );
    let compare = |operand| Run::of(project.command("eval").arg(format!("5.as-i64.gt {operand}")));
    compare("1.as-i64").exits(0).prints("true");
    compare("short").exits(1).prints("never returns");
}

#[test]
fn a_format_takes_the_tuple_of_an_older_release() {
    let tuple = "\
[prev value length] > tuple
  tuple 0 0 0 > empty
  (length.gt (i.plus 1)).if (prev.at i) value > [i] > at
";
    let project =
        application().with_library("target/eo/2-pull").and("target/eo/2-pull/tuple.eo", tuple);
    let project =
        project.and("target/eo/2-pull/number/lt.eo", "+package number\ny.gt x > [x y] > lt\n");
    let run = Run::of(project.command("eval").arg(r#"sprintf "%d %s" (* 4 "x")"#));
    assert_eq!(run.exits(0).out, "\"4 x\"\n");
}
