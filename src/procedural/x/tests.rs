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
    check("int n = «1» //~ syntax-error: Expected `;`, found `int`\nint m");
    check("int n; n + 1 «=» 2; //~ syntax-error: Expected only a variable before `=`");
    check("int n; n = (n) «=» 2; //~ syntax-error: Expected only a variable before `=`");
    check("int () { return 1 }(«)» //~ syntax-error: Expected an expression, found `)`");
    check(
        "int n = 1 + «{» return 1; }; //~ syntax-error: As an operand, this needs parentheses or a type in front",
    );
    check("int n = int «1»; //~ syntax-error: Expected `{`, `if` or `(` after the type, found `1`");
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

#[test]
fn a_semicolon_is_optional_after_a_brace_and_at_the_end() {
    check("{ int a }; if (true) { }; int f() { if (true) { } else { }; return 1 }; int n = f()");
}

#[test]
fn literals_and_operators() {
    check(
        "
        real r = 2e3 + .5 + 7. + 1.5E-3 + .1e+2 + +-+1;
        int n = 1 + 9 % 4 * 2;
        n = «1e0»; //~ type-error: Expected a value of type int, found real
        r «%» 2; //~ type-error: No overload of `%` takes real and int
        «+»true; //~ type-error: No overload of `+` takes bool
        ",
    );
}

#[test]
fn long_type_names() {
    check("boolean even(integer n) n % 2 == integer { return 0 } boolean b = even(integer(2.5))");
    check(
        "integer n = «boolean if (true) true else false» //~ type-error: Expected a value of type int, found bool",
    );
}

#[test]
fn long_type_names_are_still_names() {
    check(
        "int integer = 1; bool boolean(int integer) integer > 0; if (boolean(integer)) integer = 2;",
    );
    check("integer integer = integer(2.5); boolean integer2 = integer > 1");
    check("boolean integer(real r) r > 0; boolean boolean = integer(2.5)");
    check(r#"int n = «integer»; //~ name-error: The variable "integer" is not defined"#);
}

#[test]
fn a_conversion_takes_any_type() {
    check(
        r#"
        int n = int(2.5) % int(true) + int(int(real({ return 1 })));
        bool(n) && true;
        n = «real(n)»; //~ type-error: Expected a value of type int, found real
        n = real(«gone»); //~ name-error: The variable "gone" is not defined
        int(«if (true) 1 else false»); //~ type-error: This value returns both bool and numbers, so it has no type
        "#,
    );
}

#[test]
fn an_assignment_has_the_type_of_its_variable() {
    check(
        "
        int a; int b; real r; bool on;
        r = a = b = { return 1 }
        int set(int n) a = n;
        if (on = set(b = 2) > (a = 3)) b = if (on) a = 1 else a = 2;
        a = «r = 1»; //~ type-error: Expected a value of type int, found real
        on = a = «true»; //~ type-error: Expected a value of type int, found bool
        ",
    );
}

#[test]
fn an_anonymous_function_is_validated_like_a_named_one() {
    check(
        r#"
        bool n = true;
        real r = ((real (int n, bool up) if (up) n + 1 else n))(1, n) * (int () { return 2 })();
        int (int unused) unused;
        (int (int k) k)(«k»); //~ name-error: The variable "k" is not defined
        (int (int k) k)(«2.5»); //~ type-error: Expected a value of type int, found real
        («int (int k) k»)(); //~ type-error: This anonymous function takes 1 argument, not 0
        (int () «n»)(); //~ type-error: Expected a value of type int, found bool
        (int (int k, int «k») 1)(1, 2); //~ name-error: "k" is already defined in this scope
        (int () «{» if (n) return 1 })(); //~ missing-return: This block is used as a value, but may end without returning one
        int held = «int () 1»; //~ type-error: An anonymous function can only be called
        "#,
    );
}

#[test]
fn the_calls_of_an_anonymous_function_count_if_it_is_called() {
    check(
        r#"
        int «always»() (int () (always)())(); //~ infinite-recursion: "always" never returns: always -> always
        int «after»() { (int () { return 1 })(); return after() } //~ infinite-recursion: "after" never returns: after -> after
        int «maybe»(bool c) (int () if (c) maybe(c) else 1)(); //~ recursion: "maybe" is recursive: maybe -> maybe
        int never() { int () never(); return 1 }
        int «idle»(bool c) { int () always(); return if (c) idle(c) else 1 } //~ recursion: "idle" is recursive: idle -> idle
        "#,
    );
}
