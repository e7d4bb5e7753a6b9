use crate::procedural::tests::{self, remarks};
use crate::source::Language::X;

#[track_caller]
fn check(marked: &str) {
    tests::check(X, marked);
}

#[test]
fn compounds_stand_wherever_values_do() {
    check(
        "
        bool on = !false && 1 < 2.5 == true; // and comments
        int unset;
        int pick(int a, real b) if (on) a else if (b > 0) { return 1 } else return 2;
        unset = pick({ return 1; }, if (on) 1; else -2.5);
        real mixed = int { return if (on) if (on) 1 else 2 else 3 } * (if (on) 1 else 2.5);
        if (bool if (on) true else false) { int { return 1; } }
        ",
    );
}

#[test]
fn a_minus_after_a_semicolon_starts_a_statement() {
    check("bool b = bool if (true) true else false; -1;");
}

#[test]
fn syntax_errors() {
    check("int n = «1» //~ syntax-error: Expected `;`, found the end of the file");
    check(
        "int n = 1 + «{» return 1; }; //~ syntax-error: As an operand, this needs parentheses or a type in front",
    );
    check("int n = int «1»; //~ syntax-error: Expected `{` or `if` after the type, found `1`");
    check("int f() { return«;» } //~ syntax-error: Expected an expression, found `;`");
    check("«/*» no */ //~ syntax-error: This language has only `//` comments");
}

#[test]
fn every_path_of_a_value_returns() {
    check(
        "
        int a = «if» (true) 1; //~ missing-return: This `if` is used as a value, but may end without returning one
        int b = «if» (true) { 1; } else 2; //~ missing-return: This `if` is used as a value, but may end without returning one
        int c() «{» a = { return 1; } } //~ missing-return: This block is used as a value, but may end without returning one
        int d = 1 + («{» }); //~ missing-return: This block is used as a value, but may end without returning one
        int e = { { if (true) return 1; } { return 2; } }
        ",
    );
}

#[test]
fn the_path_without_a_return_is_shown() {
    assert_eq!(
        remarks(
            X,
            "int f(int n) { if (n > 9) n = 9; if (n > 0) { if (n > 5) return 1; } else return 0; }"
        ),
        [
            "n > 0: when this is true",
            "n > 5: when this is false",
            "}: the path ends here without a `return`",
            "Add a `return` to that path.",
        ],
    );
}

#[test]
fn dropped_statements_are_reported_once_and_not_checked() {
    check(
        "
        int f(int n) {
            if (n > 0) { return 1; «n = true;» } else return 2; //~ unreachable-code: This code never runs: what precedes it returns
            «f(nothing); int k = { return 1; k; }» //~ unreachable-code: This code never runs: what precedes it returns
        }
        ",
    );
    assert_eq!(remarks(X, "int n = { return 1; 2; }")[0], "return 1;: this always returns");
}

#[test]
fn a_return_outside_a_value_drops_nothing() {
    check(
        r#"
        { «return 1;» «gone»; } //~ type-error: This `return` is outside any value //~ name-error: The variable "gone" is not defined
        "#,
    );
}

#[test]
fn each_returned_value_is_validated() {
    check(
        "
        int n = {
            if (true) return «true»; //~ type-error: Expected a value of type int, found bool
            return ({ return «0.5»; }); //~ type-error: Expected a value of type int, found real
        }
        n = «real { return 1; }» //~ type-error: Expected a value of type int, found real
        if («n») { } //~ type-error: Expected a value of type bool, found int
        «(if (true) 1 else false)»; //~ type-error: This value returns both bool and numbers, so it has no type
        ",
    );
}

#[test]
fn operators_prefer_int_to_real() {
    check(
        "
        int whole = -(7 / 2) * ({ return 2; });
        int part = «7 / (if (true) 2 else 2.0)»; //~ type-error: Expected a value of type int, found real
        true «<» false; //~ type-error: No overload of `<` takes bool and bool
        1 «==» true; //~ type-error: No overload of `==` takes int and bool
        whole = «!»1; //~ type-error: No overload of `!` takes int
        ",
    );
}

#[test]
fn calls() {
    check(
        r#"
        real half(real x) x / 2;
        real r = half(1) + half(«true»); //~ type-error: Expected a value of type real, found bool
        bool b = «half»(); //~ type-error: "half" takes 1 argument, not 0
        «r»(); //~ type-error: "r" is a variable, which cannot be called
        «half» = 1; //~ type-error: "half" is a function, which can only be called
        «third»(1); //~ name-error: The function "third" is not defined
        "#,
    );
}

#[test]
fn scopes() {
    check(
        r#"
        int a = later(1);
        int later(int n) { bool n = true; return «b»; } //~ name-error: The variable "b" is not defined
        int b = «b»; //~ name-error: The variable "b" is not defined
        if (true) int c = 1; else int c() 2;
        «c»; //~ name-error: The variable "c" is not defined
        bool «a»() true; //~ name-error: "a" is already defined in this scope
        int «later»; //~ name-error: "later" is already defined in this scope
        a = later(a);
        "#,
    );
}

#[test]
fn an_if_that_is_a_branch_is_a_value_of_its_own() {
    check(
        "
        int a = if (true) 1
            else «if» (false) 2; //~ missing-return: This `if` is used as a value, but may end without returning one
        int b = if (true) 1
            else «if» (false) { } //~ missing-return: This `if` is used as a value, but may end without returning one
            else if (true) 3 else 4;
        int c = if (true) { return 1; } else if (true)
            «if» (false) 2; else { } //~ missing-return: This `if` is used as a value, but may end without returning one
            else 3;
        int d = «{» if (true) return 1; else if (false) return 2; } //~ missing-return: This block is used as a value, but may end without returning one
        ",
    );
}

#[test]
fn a_wrong_return_in_an_operand_is_reported_where_it_stands() {
    check(
        r#"
        int a = 1 + ({ if (true) return 1;
            return «true»; }); //~ type-error: Expected a value of type int, found bool
        1 * (if (true) 2.5 else if (true) «false» else 1); //~ type-error: Expected a value of type real, found bool
        !({ return «1»; }); //~ type-error: Expected a value of type bool, found int
        true == (if (true) «1» else false); //~ type-error: Expected a value of type bool, found int
        1 «+» (if (true) true else false); //~ type-error: No overload of `+` takes int and bool
        true «+» ({ return 1; }); //~ type-error: No overload of `+` takes bool and int
        1 + (if (true) «gone» else true); //~ name-error: The variable "gone" is not defined
        "#,
    );
}
