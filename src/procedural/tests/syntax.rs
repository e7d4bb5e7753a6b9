//! Syntax errors and printed trees.

use super::{check, sources};
use crate::source::Language::{self, AtomC, Kirpitch, Toyl, X};
use crate::workspace::syntax_tree;

#[track_caller]
fn tree(language: Language, text: &str) -> String {
    syntax_tree(&sources(language, text)[0]).unwrap()
}

#[track_caller]
fn tree_on_one_line(language: Language, text: &str) -> String {
    tree(language, text).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_first_syntax_error_is_the_only_finding() {
    check(Toyl, "missing; 1 «2»; $ //~ syntax-error: Expected `;`, found `2`");
}

#[test]
fn a_forgotten_semicolon_is_reported_on_its_line() {
    check(AtomC, "int «a» //~ syntax-error: Expected `;`, found `int`\n\nint b;");
}

#[test]
fn an_early_end_is_reported_at_the_last_token() {
    check(Kirpitch, "f() { «1» //~ syntax-error: Expected `}`, found the end of the file\n\n");
    check(Kirpitch, "f() { «/*» } //~ syntax-error: This comment is never closed: expected `*/`");
}

#[test]
fn language_x_prints_in_its_own_notation_without_dropped_statements() {
    assert_eq!(
        tree(X, "int n = if (on) { return -1; dropped; }"),
        r#"decl {
    type: int,
    name: "n",
    value: if {
        cond: i { value: "on" },
        then: block {
            stmts: [
                ret {
                    value: op {
                        name: "-",
                        operand: l { value: "1" }
                    }
                }
            ]
        },
        else: null
    }
}
"#
    );
}

#[test]
fn the_other_languages_print_in_it_too() {
    assert_eq!(
        tree_on_one_line(AtomC, "void f(struct P all[4]) { (int) all[0].x; }"),
        r#"fun { type: void, name: "f", params: [ decl { type: struct P[4], name: "all", value: null } ], body: block { stmts: [ cast { type: int, value: field { of: index { array: i { value: "all" }, index: l { value: "0" } }, name: "x" } } ] } }"#,
    );
    assert_eq!(
        tree_on_one_line(Toyl, "a || b && f();"),
        r#"op { name: "&&", left: op { name: "||", left: i { value: "a" }, right: i { value: "b" } }, right: call { name: "f", args: [] } }"#,
    );
}
