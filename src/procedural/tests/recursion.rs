//! Which loops are reported, and which of them are infinite.

use super::{analyze, check, sources};
use crate::diagnostic::{Options, Rule};
use crate::source::Language::{AtomC, Kirpitch, Toyl, X};
use crate::workspace;

#[track_caller]
fn rule_for(body: &str) -> Rule {
    let findings = analyze(Kirpitch, &format!("f(n) {{ {body} }} ends(n) {{ }}")).findings;
    assert_eq!(findings.len(), 1, "{findings:?}");
    findings[0].rule
}

#[test]
fn a_call_on_every_path_is_infinite() {
    for body in [
        "f(n)",
        "return ends(f(n))",
        "if (f(n)) return 1",
        "while (f(n)) { }",
        "f(n) && n",
        "if (n) f(1) else if (n) f(2) else { return f(3) }",
        "if (n) return f(1) while (n) n-- f(2)",
    ] {
        assert_eq!(rule_for(body), Rule::InfiniteRecursion, "{body}");
    }
}

#[test]
fn one_path_without_the_call_is_a_way_out() {
    for body in [
        "if (1) f(n)",
        "while (1) f(n)",
        "n || f(n)",
        "if (n) f(1) else if (n) f(2)",
        "if (n) f(1) else ends(2)",
        "while (n) { return } f(n)",
        "return; f(n)",
    ] {
        assert_eq!(rule_for(body), Rule::Recursion, "{body}");
    }
}

#[test]
fn what_only_needs_an_endless_loop_is_not_reported() {
    check(
        AtomC,
        r#"
        void «spin»() { spin(); } //~ infinite-recursion: "spin" never returns: spin -> spin
        void main() { spin(); }
        "#,
    );
}

#[test]
fn a_nested_definition_is_no_call() {
    check(
        Toyl,
        r#"
        fun outer() { fun inner() { outer(); } }
        fun «a»() { fun b(n: num) { a(); } b(1); } //~ infinite-recursion: "a()" never returns: a() -> b(num) -> a()
        "#,
    );
}

#[test]
fn a_return_leaves_only_the_nearest_value() {
    check(
        X,
        r#"
        int «f»(bool c) { int n = if (c) { return 1; } else 2; return f(c); } //~ infinite-recursion: "f" never returns: f -> f
        int «g»(bool c) if (c) 1 else g(c); //~ recursion: "g" is recursive: g -> g
        "#,
    );
}

#[test]
fn a_shortcut_through_a_function_that_can_end_hides_no_endless_loop() {
    let program = "
        a() { hub() b() } b() { hub() c() } c() { hub() d() } d() { hub() a() }
        hub() { if (0) { a() b() c() d() } }";
    let mut findings = analyze(Kirpitch, program).findings;
    findings.retain(|finding| finding.rule == Rule::InfiniteRecursion);
    assert_eq!(findings.iter().map(|finding| finding.chain.len()).collect::<Vec<_>>(), [4]);
}

#[test]
fn name_and_type_errors_hide_recursion_and_a_missing_return_does_not() {
    check(Toyl, "fun f() { f(); «x»; } //~ name-error: Variable not found: x");
    let findings = analyze(Toyl, "fun f(): num { f(); }").findings;
    let rules: Vec<_> = findings.iter().map(|finding| finding.rule).collect();
    assert_eq!(rules, [Rule::InfiniteRecursion, Rule::MissingReturn]);
}

#[test]
fn rules_can_be_turned_off() {
    let sources = sources(X, "int f() f(); int g() { return if (true) 1 else g(); 2; }");
    let rules_without = |ignore: &[Rule]| -> Vec<_> {
        let options = Options { ignore: ignore.to_vec(), ..Options::default() };
        workspace::analyze(&sources, &options).findings.iter().map(|it| it.rule).collect()
    };
    assert_eq!(rules_without(&[Rule::Recursion]), [Rule::InfiniteRecursion, Rule::UnreachableCode]);
    assert_eq!(
        rules_without(&[Rule::InfiniteRecursion, Rule::UnreachableCode]),
        [Rule::Recursion; 2]
    );
}

#[test]
fn each_group_of_functions_has_its_own_cap() {
    let calls: String = (0..30).map(|n| format!("f{n}(); ")).collect();
    let all_call_all: String =
        (0..30).map(|n| format!("f{n}() {{ if (0) {{ {calls} }} }}")).collect();
    let mut analysis = analyze(Kirpitch, &format!("{all_call_all} alone() {{ alone() }}"));
    crate::filter::cap::apply(&mut analysis, Options::default().max_chains);
    assert_eq!(analysis.findings.len(), Options::default().max_chains + 1);
    assert!(matches!(&analysis.notices[..], [cut] if cut.message.contains("--max-chains")));
}

#[test]
fn a_comment_silences_the_function_below_it() {
    check(
        Toyl,
        r#"
        // odin: ignore infinite-recursion
        fun serve() { fun poll() { poll(); } serve(); }
        fun «spin»() { spin(); } //~ infinite-recursion: "spin()" never returns: spin() -> spin()
        "#,
    );
}

#[test]
fn the_loops_are_the_same_whichever_rule_reports_them() {
    let sources = sources(
        Kirpitch,
        "a() { if (1) b() d() } b() { if (1) f() d() } d() { if (1) b() a() } f() { if (1) a() }",
    );
    let loops = |select| -> Vec<_> {
        let options = Options { select, ..Options::default() };
        let findings = workspace::analyze(&sources, &options).findings;
        let mut loops: Vec<_> = (findings.iter())
            .map(|it| (it.chain.iter().map(|step| &step.name[..1]).collect::<String>(), it.rule))
            .collect();
        loops.sort();
        loops
    };
    let (note, error) = (Rule::Recursion, Rule::InfiniteRecursion);
    assert_eq!(loops(None), [("abf".into(), note), ("ad".into(), error), ("bd".into(), error)]);
    assert_eq!(loops(Some(vec![note])), ["abf", "ad", "bd"].map(|it| (it.to_owned(), note)));
}
