use crate::procedural::tests::{self, remarks};
use crate::source::Language::AtomC;

#[track_caller]
fn check(marked: &str) {
    tests::check(AtomC, marked);
}

/// Checks statements that can use a value of each kind of type.
#[track_caller]
fn check_statements(marked: &str) {
    check(&format!(
        "struct Box {{ int size; char tag[4]; }}; struct Bag {{ int size; }};
         struct Box box; struct Box boxes[2]; struct Bag bag; int n; double row[3];
         void rest() {{ }} int fill(struct Box box, char text[]) {{ return 0; }}
         void test() {{ {marked} }}"
    ));
}

#[test]
fn every_construct_is_read() {
    check_statements(
        r#"
        char c; // line
        c = 'x' + '\n' + '\'' + '\' + '\x41' + '\012'; /* block */
        n = row[c] = 1.5 + 2e3 - 2.5E-1 * -!007 / (int) (char) 1;
        if (box) ; else if (n <= 1 || n != 2 && n >= 3) { int n; } else while (n) n = (n) = 0;
        box = boxes[fill(box, "say \"hi\"")];
        fill(-box, "C:\");
        fill(box, (char[]) row) == fill(box, boxes) < box.tag[0.5];
        return;
        "#,
    );
}

#[test]
fn syntax_errors() {
    check(
        "int n «=» 1; //~ syntax-error: Expected `;` (a definition takes no initial value), found `=`",
    );
    check("int a, «;» //~ syntax-error: Expected a name, found `;`");
    check("void f() { for (1; 2«)» ; } //~ syntax-error: Expected `;`, found `)`");
    check("«#»include <stdio.h> //~ syntax-error: AtomC has no preprocessor");
    check(
        "int row[2 * «n»]; //~ syntax-error: The length of an array holds only integers and `+ - * /`",
    );
    check("void nothing«;» //~ syntax-error: Expected `(`, found `;`");
    check("«n» = 1; //~ syntax-error: Expected a struct, a function or a variable, found `n`");
    check("void f() { if (1) «int» n; } //~ syntax-error: Expected an expression, found `int`");
    check(
        "void f() { 1 + n «=» 2; } //~ syntax-error: Expected a variable, an element or a field before `=`",
    );
    check(
        "void f() { (int) n «=» 2; } //~ syntax-error: Expected a variable, an element or a field before `=`",
    );
    check(
        "void f() { -«(»int) 2; } //~ syntax-error: A cast after `-` or `!` needs parentheses around it",
    );
    check("void f() { «'»ab'; } //~ syntax-error: Expected one character between `'` and `'`");
    check("void f() { 1 «&» 2; } //~ syntax-error: Unexpected character '&'");
}

#[test]
fn a_name_is_unique_in_its_domain() {
    check(
        "
        struct Pair { int a; char «a»[2]; }; //~ name-error: Symbol redefinition: a
        struct «Pair» { int b; }; //~ name-error: Symbol redefinition: Pair
        struct Pair pair;
        void «pair»() { pair.a = 1; } //~ name-error: Symbol redefinition: pair
        void f(int x, char «x») { } //~ name-error: symbol redefinition: x
        void g(int x) { { int x; } int «x»; } //~ name-error: Symbol redefinition: x
        ",
    );
}

#[test]
fn a_name_is_defined_before_its_use() {
    check(
        "
        struct «Late» early; //~ name-error: Undefined struct: Late
        struct Late { int n; };
        void f() { «g»(); { int inner; } «inner» = early.n + 1; } //~ name-error: Undefined identifier: g //~ name-error: Undefined identifier: inner
        void g() { struct «f» wrong; } //~ name-error: Undefined struct: f
        ",
    );
}

#[test]
fn a_variable_hides_no_struct() {
    check("struct Item { int n; }; struct Two { struct Item Item; struct Item other; };");
}

#[test]
fn a_program_may_replace_the_built_ins() {
    check("void f() { put_i(1); put_d('a'); } int put_d; void put_i() { put_d = 1; }");
}

#[test]
fn only_a_parameter_may_lack_its_dimension() {
    check(
        "
        int open«[]»; //~ type-error: An array must have a specified dimension
        int empty«[0]»; //~ type-error: An array must have a specified dimension
        void f(int any[]) { open = empty; }
        ",
    );
}

#[test]
fn conditions_are_scalar() {
    check_statements(
        r#"
        if («row») ; //~ type-error: The "if" condition must be a scalar value
        while («rest()») ; //~ type-error: The "while" condition must be a scalar value
        "#,
    );
}

#[test]
fn returns_fit_their_function() {
    check(
        r#"
        struct Box { int size; };
        void a() { «return 0;» } //~ type-error: A void function cannot return a value
        char b() { return «"b"»; } //~ type-error: The return value must be a scalar value
        struct Box c() { return «1»; } //~ type-error: Cannot convert the return expression type to the function return type
        double d() { «return;» } //~ type-error: a non-void function must return a value
        int falls_off_the_end() { }
        "#,
    );
}

#[test]
fn assignments() {
    check_statements(
        "
        «-n» = 1; //~ type-error: The assignment destination must be a left-value
        «(n = 1)» = 2; //~ type-error: The assignment destination must be a left-value
        «box.tag» = 1; //~ type-error: The assignment destination cannot be a constant
        «Box» = box; //~ type-error: The assignment destination must be a scalar
        box = «Box»; //~ type-error: A struct is a type, not a variable
        n = «rest()»; //~ type-error: The assignment source must be a scalar
        box «=» bag; //~ type-error: The assignment source cannot be converted to the destination
        ",
    );
}

#[test]
fn operators_take_numbers() {
    check_statements(
        "
        box «||» 1; //~ type-error: Invalid operand type for ||
        1 «&&» row; //~ type-error: Invalid operand type for &&
        box «==» box; //~ type-error: Invalid operand type for == or !=
        rest() «>=» 1; //~ type-error: invalid operand type for <, <=, >, >=
        row «-» 1; //~ type-error: Invalid operand type for + or -
        2 «/» bag; //~ type-error: Invalid operand type for * or /
        !«row»; //~ type-error: Unary - or ! must have a scalar operand
        n = !box;
        ",
    );
}

#[test]
fn casts() {
    check_statements(
        "
        («struct» Box[]) row; //~ type-error: Cannot convert to a struct type
        (int[]) «boxes»; //~ type-error: Cannot convert a struct
        (char) «row»; //~ type-error: An array can only be converted to another array
        (char[2]) «n»; //~ type-error: A scalar can only be converted to another scalar
        ",
    );
}

#[test]
fn elements_and_fields() {
    check_statements(
        "
        «row[0]»[1]; //~ type-error: Only an array can be indexed
        row[«row»]; //~ type-error: The index is not convertible to int
        «n».size; //~ type-error: A field can only be selected from a struct
        «boxes».size; //~ type-error: A field can only be selected from a struct
        bag.«tag»; //~ name-error: The struct Bag does not have a field tag
        «Box».size; //~ type-error: A struct is a type, not a variable
        ",
    );
}

#[test]
fn calls() {
    check_statements(
        "
        «n»(); //~ type-error: Only a function can be called
        n = «rest»; //~ type-error: A function can only be called
        «rest»(1, 2); //~ type-error: Too many arguments in function call
        «fill»(box); //~ type-error: Too few arguments in function call
        fill(«row»); //~ type-error: Cannot convert the argument type to the parameter type during function call
        fill(box, «1», 2); //~ type-error: Cannot convert the argument type to the parameter type during function call
        box = fill(«bag», row); //~ type-error: Cannot convert the argument type to the parameter type during function call
        ",
    );
}

#[test]
fn arithmetic_gives_the_wider_type() {
    let remarks = |sum| remarks(AtomC, &format!("void f() {{ ({sum})[0]; }}"));
    assert_eq!(remarks("'a' * 'b'"), ["('a' * 'b'): this has type char"]);
    assert_eq!(remarks("'a' + 1"), ["('a' + 1): this has type int"]);
    assert_eq!(remarks("1.0 / 2"), ["(1.0 / 2): this has type double"]);
    assert_eq!(remarks("1.0 < 2"), ["(1.0 < 2): this has type int"]);
}

#[test]
fn reports_point_at_the_definition() {
    assert_eq!(
        remarks(AtomC, "int n; char n;")[..2],
        ["n: first defined here", "n: defined again here"]
    );
    assert_eq!(
        remarks(AtomC, "struct S { int width; }; int f(struct S s) { return s.widht; }"),
        ["widht: not found", "S: the struct is defined here", "Did you mean `width`?"],
    );
}

#[test]
fn one_definition_names_several_variables() {
    check(
        "
        struct Span { int from, to, marks[2]; } ;
        struct Span one, many[3], «one»; //~ name-error: Symbol redefinition: one
        struct «Gone» a, b[2]; //~ name-error: Undefined struct: Gone
        void f() { int row[2], n, open«[]»; n = many[row[0]].marks[one.to]; } //~ type-error: An array must have a specified dimension
        ",
    );
}

#[test]
fn a_length_is_arithmetic_on_integers() {
    check("int a[0x1F], b[0XA - 011], c[(1 + 2) * 8 / 3], d[09], e[99999999999999999999], f[--1];");
    for length in ["0x0", "010 - 8", "1 - 2", "1 / 2", "1 / 0"] {
        check(&format!(
            "int a«[{length}]»; //~ type-error: An array must have a specified dimension"
        ));
    }
}

#[test]
fn the_functions_of_the_course_are_built_in() {
    check_statements(
        "
        char line[80];
        get_s(line); put_s(line); put_c(get_c()); put_i(get_i()); put_d(get_d() - seconds());
        put_s(«n»); //~ type-error: Cannot convert the argument type to the parameter type during function call
        n = «get_s(line)»; //~ type-error: The assignment source must be a scalar
        ",
    );
    check("int seconds; int get_i(int n) { return seconds + n; } void f() { get_i(1); }");
}

#[test]
fn for_and_break() {
    check_statements(
        r#"
        for (n = 0; n < 3; n = n + 1) for (;;) { if (n) break; }
        while (n) break;
        for (rest(); «row»; rest()) ; //~ type-error: The "for" condition must be a scalar value
        for (;; «inner») { int inner; } //~ name-error: Undefined identifier: inner
        «break;» //~ type-error: This `break` is outside any loop
        "#,
    );
}

#[test]
fn for_and_break_are_still_names() {
    check("int break; int for(int n) { break; return n; } void f() { for(break); }");
    check("void f(int for) { for (for = 0; for < 3; for = for + 1) break; }");
}

#[test]
fn only_the_start_and_the_condition_of_a_for_always_run() {
    check(
        r#"
        int «start»() { for (start(); 1; ) ; } //~ infinite-recursion: "start" never returns: start -> start
        int «test»() { for (; test(); ) ; } //~ infinite-recursion: "test" never returns: test -> test
        int «after»() { for (;;) break; after(); } //~ infinite-recursion: "after" never returns: after -> after
        int «body»(int n) { for (; n; ) body(n); } //~ recursion: "body" is recursive: body -> body
        int «step»(int n) { for (; n; step(n)) return 1; step(n); } //~ recursion: "step" is recursive: step -> step
        "#,
    );
}

#[test]
fn an_escaped_quote_ends_a_string_that_nothing_else_closes() {
    check(
        r#"
        void two(char a[], char b[]) { }
        void f() {
            two("C:\", "notes");
            two("C:\", "D:\");
            two("C:\", ", ");
            two("a \"word\"", "C:\"); put_s("");
            put_s("C:\"); // the "root"
            two("\"yes\", he said", "C:\");
            put_s("f(\"x\");"); put_c('"'); /* " */ // "
        }
        "#,
    );
}

#[test]
fn an_odd_quote_may_open_a_string_of_several_lines() {
    check(
        "void two(char a[], char b[]) { } void f() { two(\"\\\"yes\\\", he said\", \"one\ntwo\"); }",
    );
}
