use crate::procedural::tests::{self, remarks};
use crate::source::Language::Toyl;

#[track_caller]
fn check(marked: &str) {
    tests::check(Toyl, marked);
}

#[test]
fn every_construct_is_read() {
    check(
        "
        /* Numbers have a sign only where an operand starts. */
        var _rate: num := -1.5e+2 - +3. * 2E1.5 % 7-1;
        var ok := _rate >= 0 == true || _rate != 1 && false;
        fun nothing(): unit { }
        while (ok) { ok := nothing() == nothing(); }
        if (ok) then { } else { (1); }
        if ((ok)) then 1 else if (false) then 2 else 3;
        ",
    );
}

#[test]
fn the_else_of_an_expression_takes_the_rest() {
    check("var b: bool := if (true) then false else 1 + 2 < 3;");
    check("var n: num := 1 + if (true) then 2 else 3 * 4;");
}

#[test]
fn syntax_errors() {
    check(
        "var «myName» := 1; //~ syntax-error: Expected a name of the form `_*[a-z][a-z0-9_]*`, with no capitals",
    );
    check("var a := «-» 1; //~ syntax-error: Expected an expression, found `-`");
    check("a «=» 1; //~ syntax-error: Expected `:=`, found `=`");
    check(
        "var a: «int» := 1; //~ syntax-error: Expected a type (`num`, `bool`, `unit`), found `int`",
    );
    check("«return» 1; //~ syntax-error: `return` can only be the last statement of a procedure");
    check(
        "fun f(): num { return 1; «2»; } //~ syntax-error: Expected `}`, since `return` ends a procedure, found `2`",
    );
    check(
        "if (true) then { } else «if» (true) then { } //~ syntax-error: Expected `{`, found `if`",
    );
    check("while (true) «1»; //~ syntax-error: Expected `{`, found `1`");
}

#[test]
fn a_name_is_defined_once_in_a_scope() {
    check(
        "
        var size := 1;
        var «size» := true; //~ name-error: Variable already defined: size
        size + 1;
        fun grow(by: num) { var «by» := 2; var size := false; } //~ name-error: Variable already defined: by
        fun «grow»(step: num): bool { return true; } //~ name-error: Procedure already exists: grow(num)
        fun grow(twice: bool) { }
        var result: unit := grow(1);
        ",
    );
}

#[test]
fn only_procedures_are_visible_before_their_definition() {
    check(
        "
        fun early(): num { return late() + «limit»; } //~ name-error: Variable not found: limit
        var limit := «limit»; //~ name-error: Variable not found: limit
        fun late(): num { return 1; }
        ",
    );
}

#[test]
fn a_scope_ends_with_its_block() {
    check(
        "
        while (true) { var step := 1; fun inner() { step := 2; } }
        «step» := 3; //~ name-error: Variable not found: step
        «inner»(); //~ name-error: Procedure not found: inner()
        ",
    );
}

#[test]
fn an_inner_procedure_hides_only_its_own_signature() {
    check(
        "
        fun show(n: num): num { return n; }
        fun outer() {
            fun show(b: bool): bool { return b; }
            show(1) > 0 && show(true);
            «show»(1, true); //~ name-error: Procedure not found: show(num, bool)
        }
        ",
    );
}

#[test]
fn type_errors() {
    check(
        "
        2 * «false»; //~ type-error: Expression must have type num but the right part has type bool
        «1» || 2; //~ type-error: Expression must have type bool but the left part has type num
        «true» < false; //~ type-error: Expression must have type num but the left part has type bool
        true != «0»; //~ type-error: Expression must have type bool but the right part has type num
        «if» (true) then 1 else true; //~ type-error: Both branches of conditional expression must have the same type; got num and bool
        if («0») then { } //~ type-error: Condition must have type bool but has type num
        var on: bool := «1»; //~ type-error: Variable on has type bool but the value has type num
        on := «2»; //~ type-error: Variable on has type bool but the value has type num
        fun f() { return «1»; } //~ type-error: Procedure f() must return unit, not num
        fun «g»(): bool { } //~ missing-return: Procedure g() must return bool but has no `return`
        ",
    );
}

#[test]
fn what_depends_on_a_mistake_raises_no_more() {
    check(
        "
        fun keep(n: num): num { return n; }
        var lost := keep(«gone» + true); //~ name-error: Variable not found: gone
        while (lost) { lost := if (true) then lost else 1; }
        «other»(lost); //~ name-error: Procedure not found: other(?)
        ",
    );
}

#[test]
fn reports_point_at_what_was_meant() {
    assert_eq!(
        remarks(Toyl, "var total := 1; totla;"),
        ["totla: not found", "Did you mean `total`?"]
    );
    assert_eq!(
        remarks(Toyl, "n; var n := 1;"),
        ["n: not found", "n: this `n` cannot be used there"]
    );
    assert_eq!(remarks(Toyl, "fun f() { } f(1);"), ["f: not found", "f: takes other arguments"]);
}
