use crate::procedural::kirpitch::{Console, Crash, Executable, Failure, Invocation, Refusal};
use crate::procedural::tests::{run, sources};
use crate::source::Language::Kirpitch;

#[track_caller]
pub fn result(program: &str) -> i32 {
    run(&sources(Kirpitch, program), 1_000_000).unwrap().unwrap()
}

#[track_caller]
fn body(statements: &str) -> i32 {
    result(&format!("main() {{ {statements} }}"))
}

#[track_caller]
fn crash(program: &str, max_depth: usize) -> Crash {
    match run(&sources(Kirpitch, program), max_depth).unwrap() {
        Err(Failure::Crashed(crash)) => crash,
        other => panic!("no crash: {other:?}"),
    }
}

/// What the program prints, then its result or the message of its crash.
#[track_caller]
fn session(program: &str, arguments: &[i32], input: &str) -> String {
    let mut output = Vec::new();
    let console = Console { input: &mut input.as_bytes(), output: &mut output };
    let program = Executable::new(&sources(Kirpitch, program)).unwrap();
    let end = match program.run(Invocation { arguments, max_depth: 10, console }) {
        Ok(result) => result.to_string(),
        Err(Failure::Crashed(crash)) => crash.message,
        Err(Failure::Output(error)) => panic!("{error}"),
    };
    String::from_utf8(output).unwrap() + &end
}

#[test]
fn priorities() {
    assert_eq!(body("return 20 - 6 - 2 * 7 % 4"), 12);
    assert_eq!(body("return 3 > 2 > 1"), 0);
    assert_eq!(body("return 0 == 0 <= 0"), 0);
    assert_eq!(body("return 1 || 1 && 0"), 1);
    assert_eq!(body("var a = 9, b = 4 a -= b %= 0 || 3 return a"), 9);
}

#[test]
fn a_sign_is_postfix_only_without_an_operand_after_it() {
    assert_eq!(body("return 7- * 2"), -14);
    assert_eq!(body("return 7 - - 2"), 9);
    assert_eq!(body("return 7 - + -"), 7);
    assert_eq!(body("var x = 7 return x++ - --x"), 0);
    assert_eq!(body("var x = 7 x++- return x"), 8);
}

#[test]
fn line_breaks_mean_nothing() {
    assert_eq!(body("return\n 5\n -2"), 3);
    assert_eq!(body("var a, b\n a\n ++b\n return a"), 1);
    assert_eq!(body("if (1) return else return 2"), 0);
}

#[test]
fn numbers_wrap() {
    assert_eq!(body("return 4294967298"), 2);
    assert_eq!(body("return -2147483648 % -1"), 0);
    assert_eq!(result("global least = -2147483648 main() { return -least }"), i32::MIN);
}

#[test]
fn a_variable_starts_anew_each_time_its_block_runs() {
    assert_eq!(body("var i, sum while (i++ < 3) { var n n += i sum += n } return sum"), 6);
    assert_eq!(body("var x = 2 { var x = x * 5 x++ } if (x) var x = 9 var y = 1 return x + y"), 3);
}

#[test]
fn branches() {
    let sign = "sign(n) { if (n < 0) return -1 else if (n) { return 1 } else n = 5 return n }";
    assert_eq!(
        result(&format!("{sign} main() {{ return sign(-4) + sign(3) * 10 + sign(0) * 100 }}")),
        509
    );
}

#[test]
fn the_main_with_the_fewest_parameters_runs() {
    assert_eq!(result("main(a, b) { return 2 } main(число) { return число + 1 }"), 1);
    assert!(matches!(Executable::new(&sources(Kirpitch, "other() { }")), Err(Refusal::NoMain)));
}

#[test]
fn the_depth_counts_main_too() {
    let program = "down(n) { if (n) down(n - 1) } main() { return down(2) + 1 }";
    assert_eq!(run(&sources(Kirpitch, program), 4).unwrap().unwrap(), 1);
    assert_eq!(
        crash(program, 3).message,
        "The calls go deeper than the limit of 3 in the loop down/1 -> down/1",
    );
}

#[test]
fn the_call_stack_is_folded() {
    let crash = crash(
        "a(n) { return b(n) } b(n) { if (n) return a(n - 1) return rest(n) }
         rest(n) { return 1 % n } main() { a(500) }",
        10_000,
    );
    let frames: Vec<_> = (crash.stack.iter())
        .map(|it| {
            (it.function.as_str(), it.folded.as_ref().map(|it| (it.calls, it.chain.as_str())))
        })
        .collect();
    assert_eq!(crash.message, "Division by zero");
    assert_eq!(
        frames,
        [
            ("rest/1", None),
            ("b/1", None),
            ("a/1", Some((1000, "a/1 -> b/1 -> a/1"))),
            ("main/0", None)
        ],
    );
}

#[test]
fn the_runaway_loop_is_named_and_not_a_helper_that_met_the_limit() {
    let program = "help(n) { if (n) help(n - 1) } away() { help(9) away() } main() { away() }";
    assert!(crash(program, 1000).message.ends_with("in the loop away/0 -> away/0"));
}

#[test]
fn the_runaway_loop_is_named_and_not_a_longer_one_that_ended() {
    let program = "down(n) { if (n) return down(n - 1) return up(1) } up(n) { if (n) return up(n) }
                   main() { return down(9000) }";
    assert!(crash(program, 10_000).message.ends_with("in the loop up/1 -> up/1"));
}

#[test]
fn read_takes_one_word_and_write_returns_0() {
    let program = "main() { var a = read(); return write(a - read()) + write(a) + read() }";
    assert_eq!(session(program, &[], " +9\t-3\r\n\n4294967297"), "IN> IN> OUT> 12\nOUT> 9\nIN> 1");
}

#[test]
fn read_needs_a_number() {
    let problem = |input| {
        let printed = session("main() { return read() }", &[], input);
        printed.strip_prefix("IN> `read` needs a number, but the input ").unwrap().to_owned()
    };
    assert_eq!(problem(" \n"), "is at its end");
    for word in ["six", "6th", "2.5", "-", "--1", "٣"] {
        assert_eq!(problem(word), format!("has \"{word}\""));
    }
    let endless = "7".repeat(5_000);
    assert!(problem(&endless).len() < 60);
}

#[test]
fn a_program_may_define_its_own_read_and_write() {
    let program = "read() { return 4 } write(a, b) { write(a + b) } main() { write(read(), 1) }";
    assert_eq!(session(program, &[], ""), "OUT> 5\n0");
}

#[test]
fn main_takes_as_many_arguments_as_it_has_parameters() {
    let program = "main(a, b) { var c; return a * 100 + b * 10 + c }";
    assert_eq!(session(program, &[7], ""), "700");
    assert_eq!(session(program, &[7, -1, 5, 5, 5, 5, 5, 5], ""), "690");
}

#[test]
fn a_var_hides_a_parameter_from_its_declaration_on() {
    assert_eq!(
        session("main(n) { write(n); var n = n * 2, m = n + 1; return m }", &[4], ""),
        "OUT> 4\n9"
    );
}

#[test]
fn the_stack_has_a_limit_of_its_own() {
    let variables: String = (0..1 << 14).map(|n| format!("var v{n};")).collect();
    // Each frame takes a little over 64 KiB, so 8,191 fit. All but the first are folded.
    let crash = crash(&format!("wide() {{ {variables} wide() }} main() {{ wide() }}"), usize::MAX);
    assert_eq!(
        crash.message,
        "The call stack outgrows the limit of 512 MiB in the loop wide/0 -> wide/0",
    );
    assert_eq!(crash.stack[0].folded.as_ref().unwrap().calls, 8_190);
}
