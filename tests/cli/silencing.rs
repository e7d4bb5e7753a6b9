//! Comments and metas that silence findings.

use crate::project::{BASE, BROKEN, DERIVED, ORPHAN, Project, column, looping};

const IGNORE: &str = "# odin: ignore mutual-recursion";

#[track_caller]
fn check(source: &str, rules: &[&str]) {
    let run = Project::with("a.eo", source).analyze("");
    assert_eq!(run.rules(), rules);
    assert_eq!(run.json()["notices"], serde_json::json!([]));
}

#[track_caller]
fn check_fault(source: &str, fault: &str) {
    let run = Project::with("a.eo", source).analyze("");
    assert_eq!(run.rules().len(), 1);
    let notices = column(&run.json()["notices"], "message");
    assert!(matches!(&notices[..], [notice] if notice.contains(fault)), "{notices:?}");
}

#[test]
fn a_comment_covers_the_object_or_method_below_it() {
    check(&format!("{BASE}{IGNORE}\n{DERIVED}{ORPHAN}"), &["undefined-decoratee"]);
    check(&format!("{BASE}{IGNORE}\n# It is never called.\n{DERIVED}"), &[]);
    check(&[BASE, &DERIVED.replace("  [self]", &format!("  {IGNORE}\n  [self]"))].concat(), &[]);
}

#[test]
fn a_comment_covers_no_other_object_and_no_other_rule() {
    check(&format!("{IGNORE}\n{BASE}{DERIVED}"), &["mutual-recursion"]);
    check(&format!("{IGNORE}\n{ORPHAN}"), &["undefined-decoratee"]);
}

#[test]
fn a_string_is_no_comment() {
    let source = format!("{ORPHAN}  \"# odin: ignore-file undefined-decoratee\" > text\n");
    check(&source, &["undefined-decoratee"]);
}

#[test]
fn ignore_file_covers_the_file_or_one_object_in_it() {
    let source = looping() + ORPHAN;
    check(&format!("{source}# odin: ignore-file mutual-recursion, undefined-decoratee.\n"), &[]);
    for (path, rules) in
        [("derived", &[][..]), ("derived.step", &[]), ("base", &["mutual-recursion"])]
    {
        check(&format!("# odin: ignore-file mutual-recursion in {path}\n\n{}", looping()), rules);
    }
}

#[test]
fn unlint_covers_the_file_or_its_lines_and_points_to_a_comment() {
    let orphan = &["undefined-decoratee"][..];
    let cases =
        [("", ORPHAN, &[][..]), (":5", ORPHAN, &[]), (":1-4", ORPHAN, orphan), ("", BASE, &[])];
    for (lines, code, rules) in cases {
        let source =
            format!("+unlint unsorted-metas\n+unlint undefined-decoratee{lines}\n\n{code}");
        let run = Project::with("a.eo", source).analyze("");
        assert_eq!(run.rules(), rules);
        let notices = column(&run.json()["notices"], "message");
        let advice = "`# odin: ignore-file undefined-decoratee`";
        assert!(matches!(&notices[..], [notice] if notice.contains(advice)), "{notices:?}");
    }
}

#[test]
fn unlint_may_name_other_linters() {
    check(&format!("+unlint unsorted-metas\n\n{ORPHAN}"), &["undefined-decoratee"]);
}

#[test]
fn a_comment_without_effect_is_pointed_out() {
    check_fault(&format!("# odin: ignore undefined-decorate\n{ORPHAN}"), "Did you mean");
    check_fault(&format!("# odin: ignore undefined-decoratee\n\n{ORPHAN}"), "directly below");
    check_fault(&format!("# odin: ignore-file undefined-decoratee in x\n{ORPHAN}"), "no \"x\"");
    check_fault(&format!("# odin: ignore-file syntax-error\n{BROKEN}"), "cannot be silenced");
}

#[test]
fn a_silenced_loop_is_not_drawn_as_one() {
    let project = Project::with("a.eo", format!("{BASE}{IGNORE}\n{DERIVED}"));
    assert!(!project.odin("graph").prints("derived.step").out.contains("cycle"));
}

#[test]
fn the_other_languages_use_their_own_comments() {
    let source = "// odin: ignore infinite-recursion\nvoid a() { a(); }\n\
                  void b() { b(); } // odin: ignore infinite-recursion\nvoid c() { c(); }\n";
    let findings = &Project::with("a.atomc", source).analyze("a.atomc").json()["findings"];
    assert_eq!((findings[0]["line"].as_u64(), findings.get(1)), (Some(4), None));
}

#[test]
fn ignore_file_takes_a_function_by_the_name_that_reports_print() {
    let kirpitch = "f(n) { f(n) }\nf() { f() }";
    let toyl = "fun f(a: num, b: num) { f(a, b); }\nfun f() { f(); }";
    for (file, name, code) in [("a.ksc", "f/1", kirpitch), ("a.tl", "f(num, num)", toyl)] {
        let source = format!("// odin: ignore-file infinite-recursion in {name}, sadly\n{code}");
        let findings = &Project::with(file, source).analyze(file).json()["findings"];
        assert_eq!((findings[0]["line"].as_u64(), findings.get(1)), (Some(3), None));
    }
}
