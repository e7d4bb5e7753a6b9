mod model;
mod overlap;
mod running;

use crate::procedural::tests;
use crate::source::Language::Kirpitch;

#[track_caller]
fn check(marked: &str) {
    tests::check(Kirpitch, marked);
}

#[test]
fn syntax_errors() {
    check(
        "global g = «h» //~ syntax-error: Expected a number as the initial value of a global, found `h`",
    );
    check("import «lib» //~ syntax-error: Expected a path in double quotes, found `lib`");
    check("import «\"»lib //~ syntax-error: This string is never closed: expected `\"`");
    check("«var» n //~ syntax-error: Expected a function, `global` or `import`, found `var`");
    check(
        "f() { «2x» } //~ syntax-error: A name starts with a letter, and a number holds only digits",
    );
    check("«_»f() { } //~ syntax-error: A name starts with a letter");
    check("f() { 1;«;» } //~ syntax-error: Expected an expression, found `;`");
}

#[test]
fn a_module_that_is_not_blank_needs_an_item() {
    check(" \n");
    check(
        "«»/* to do */ //~ syntax-error: Expected a function, `global` or `import`, found only comments",
    );
}

#[test]
fn scopes() {
    check(
        r#"
        f(a, «a») { //~ name-error: The variable "a" is already defined
            var a, «a», late = f(late, 1); //~ name-error: The variable "a" is already defined
            { var a, f }
            if (a) var inner = 1 else var inner = 2
            «inner» //~ name-error: The variable "inner" is not defined
        }
        global late, «late» //~ name-error: The global "late" is already defined
        "#,
    );
}

#[test]
fn a_signature_is_a_name_and_an_arity() {
    check(
        r#"
        area(side) { }
        area(width, height) { «area»() + «volume»(1) } //~ name-error: The function "area/0" is not defined //~ name-error: The function "volume/1" is not defined
        «area»(radius) { } //~ name-error: The function "area/1" is already defined
        "#,
    );
}

#[test]
fn only_variables_are_written_to() {
    check(
        r#"
        f(x) {
            (x) = --++x += (++x)--;
            x + 1 «-=» 2; //~ type-error: `-=` needs a variable to write to
            x++«--»; //~ type-error: `--` needs a variable to write to
            --«++»5++; //~ type-error: `++` needs a variable to write to
            (x = 1) «=» 2; //~ type-error: `=` needs a variable to write to
            -«y» = 1; //~ name-error: The variable "y" is not defined
        }
        "#,
    );
}

#[test]
fn imports_load_first_and_once() {
    check(
        r#"
        global «shared» //~ name-error: The global "shared" is already defined
        import "lib/a" import "./lib/../lib/a.ksc"
        root() { return leaf() }
        //- lib/a.ksc
        import "b" global shared
        //- lib/b.ksc
        import "../main"
        leaf() { return shared + «nothing» } //~ name-error: The variable "nothing" is not defined
        "#,
    );
}

#[test]
fn a_module_that_cannot_be_read_may_define_anything() {
    check(
        r#"
        import "«gone»" //~ name-error: The module "gone" is not found
        main() { return main(from_there) }
        "#,
    );
    check(
        r#"
        import "broken"
        main() { return helper() }
        //- broken.ksc
        helper() «1» //~ syntax-error: Expected `{`, found `1`
        "#,
    );
}

#[test]
fn a_loop_may_cross_modules() {
    check(
        r#"
        import "other"
        here() { there(1) }
        //- other.ksc
        «there»(n) { here() } //~ infinite-recursion: "there/1" never returns: there/1 -> here/0 -> there/1
        "#,
    );
}

#[test]
fn the_built_in_functions_have_one_arity_each() {
    check(
        r#"f() { write(read()); «write»(1, 2) } //~ name-error: The function "write/2" is not defined"#,
    );
    assert_eq!(tests::remarks(Kirpitch, "f() { writ(1) }")[1], "Did you mean `write`?");
}

#[test]
fn statements_that_run_together_get_a_notice() {
    let text = "
        global g import \"main\" f(n) {
            if (n) return n f(n - 1);
            { g = 1 /* plus */ 2 } g = 3; g = 4
            if (n) g = 5 else g = 6
            var a = 7 return a
        }";
    let notices = tests::analyze(Kirpitch, text).notices;
    let places: Vec<_> = notices.iter().map(|it| &text[it.location.span.range()]).collect();
    assert_eq!(places, ["f(n - 1);", "2", "return a"]);
}
