//! `odin run`, `odin -r`, and modules on disk.

use crate::project::{Project, column};

#[test]
fn run_prints_the_result_alone() {
    let project = Project::with("app/main.ksc", "import \"../lib\" main() { return twice(21) }")
        .and("lib.ksc", "twice(n) { if (n) return 2 + twice(n - 1) }")
        .and("lib/unrelated.txt", "");
    let run = project.odin("run app/main.ksc").exits(0);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("42\n", ""));
    project.odin_reading("main() { return -1 }", "run -").exits(0).prints("-1");
}

#[test]
fn run_refuses_what_it_cannot_start() {
    let project = Project::with("typo.ksc", "main() { return x }").and("idle.ksc", "global g");
    project.odin("run typo.ksc").fails_with("The variable \"x\" is not defined");
    project.odin("run idle.ksc").fails_with("define a function `main`");
    project.odin("run absent.ksc").fails_with("no such file");
    project.odin("run .").fails_with("is a folder");
}

#[test]
fn a_crash_shows_the_folded_call_stack() {
    let program = "ping(n) { pong(n + 1) }\npong(n) { ping(n) }\nmain() { ping(0) }";
    let run = Project::with("a.ksc", program).odin("run --max-depth 1001 a.ksc").exits(1);
    assert_eq!(
        run.err,
        "\
error: The calls go deeper than the limit of 1001 in the loop ping/1 -> pong/1 -> ping/1
call stack, innermost first:
  pong/1 at a.ksc:2:11: ping(n)
  ping/1 at a.ksc:1:11: pong(n + 1)
  … 998 more calls in the loop ping/1 -> pong/1 -> ping/1
  main/0 at a.ksc:3:10: ping(0)
help: Look for a base case that is never met, or raise --max-depth.
"
    );
}

#[test]
fn a_module_that_programs_share_is_reported_once() {
    let project = Project::with("lib.ksc", "spin() { spin() }");
    let absolute = format!("import \"{}\"", project.path("lib").display());
    let project = project.and("a.ksc", "import \"lib\"").and("b.ksc", absolute);
    assert_eq!(project.analyze("--lang kirpitch").exits(1).each("file"), ["lib.ksc"]);
    let graph = project.odin("graph --format json a.ksc b.ksc").exits(0).json();
    assert_eq!(column(&graph["edges"], "from"), ["spin/0"]);
}

#[test]
fn the_walk_takes_outer_scopes_first_and_follows_every_call() {
    let program = "
        fun host() { fun guest() { twice(1); } }
        fun twice(n: num): num { return wrap(twice(n)) + twice(n); }
        fun wrap(n: num): num { return if (n > 0) then twice(n) else 0; }";
    assert_eq!(
        Project::with("a.tl", program).odin("-r a.tl").exits(0).out,
        "\
Recursion found: twice(num) -> wrap(num) -> twice(num)\t[chain: -]
Recursion found: twice(num) -> twice(num)\t[chain: -]
Recursion found: twice(num) -> twice(num)\t[chain: -]
Recursion found: twice(num) -> wrap(num) -> twice(num)\t[chain: guest() -> twice(num)]
Recursion found: twice(num) -> twice(num)\t[chain: guest() -> twice(num)]
Recursion found: twice(num) -> twice(num)\t[chain: guest() -> twice(num)]
"
    );
}

/// `f0` reaches `last` by 2^40 paths.
fn diamonds(last: &str) -> String {
    let levels: String = (0..40).map(|n| format!("f{n}() {{ f{0}() f{0}() }}\n", n + 1)).collect();
    format!("{levels}f40() {{ {last} }}\n")
}

#[test]
fn the_walk_stops_at_its_limit() {
    let run = Project::with("a.ksc", diamonds("f40()")).odin("-r a.ksc").exits(0);
    assert_eq!(run.prints("stopped at its limit, after 10000 lines").out.lines().count(), 10_001);
}

#[test]
fn the_walk_leaves_out_what_leads_to_no_reported_loop() {
    let rest = "loud() { f0() quiet() loud() }\n// odin: ignore recursion\nquiet() { quiet() }";
    let run = Project::with("a.ksc", diamonds("") + rest).odin("-r a.ksc").exits(0);
    assert_eq!(run.out, "Recursion found: loud/0 -> loud/0\t[chain: -]\n");
}

#[test]
fn functions_that_share_a_name_are_told_apart_by_line() {
    let project = Project::with("a.tl", "fun f() {\n  fun f() { }\n  f();\n}");
    let graph = project.odin("graph --format json a.tl").exits(0).json();
    assert_eq!(column(&graph["nodes"], "id"), ["f()@1", "f()@2"]);
}

#[test]
fn a_loop_across_modules_stands_in_the_one_that_loads_first() {
    for module in ["a.ksc", "z.ksc"] {
        let project = Project::with("m.ksc", format!("import \"{module}\" f() {{ g() }}"))
            .and(module, "import \"m\" g() { f() }");
        assert_eq!(project.analyze("m.ksc").each("file"), [module]);
        assert_eq!(project.analyze(&format!("m.ksc --library {module}")).each("file"), ["m.ksc"]);
        project.write("top.ksc", format!("import \"{module}\""));
        assert_eq!(project.analyze("--lang kirpitch").each("file"), ["m.ksc"]);
    }
}

#[test]
fn plain_gives_each_loop_one_form() {
    let project = Project::with("a.ksc", "f() { f() g() }\ng() { if (0) f() }");
    let error = "a.ksc:1:1: error: \"f/0\" never returns: f/0 -> f/0 [infinite-recursion]\n";
    let [short, long] = ["f/0 -> f/0", "f/0 -> g/0 -> f/0"]
        .map(|it| format!("Recursion found: {it}\t[chain: -]\n"));
    assert_eq!(project.odin("analyze --format plain a.ksc").out, format!("{error}{long}"));
    assert_eq!(project.odin("analyze --format plain --ignore recursion a.ksc").out, error);
    assert_eq!(project.odin("-r a.ksc").out, short + &long);
}

#[test]
fn the_walk_prints_no_loop_that_is_not_reported() {
    let (f, g) = ("f(n) { if (n) f(n) if (n) g(n) }\n", "g(n) { if (n) g(n) if (n) f(n) }\n");
    let only_g = "Recursion found: g/1 -> g/1\t[chain: f/1 -> g/1]\n";
    let project = Project::with("silenced.ksc", format!("// odin: ignore recursion\n{f}{g}"))
        .and("main.ksc", format!("import \"faulty\" {g}"))
        .and("faulty.ksc", format!("{f}h() {{ gone }}"))
        .and("known.ksc", format!("{f}g(n) {{ if (n) f(n) }}"));
    assert_eq!(project.odin("-r silenced.ksc").out, only_g);
    assert_eq!(project.odin("-r main.ksc").out.split_once("[name-error]\n").unwrap().1, only_g);
    project.odin("analyze known.ksc --write-baseline known.json").exits(0);
    project.write("known.ksc", [f, g].concat());
    assert_eq!(project.odin("analyze known.ksc --format plain --baseline known.json").out, only_g);
}

#[test]
fn long_lines_do_not_stop_the_walk() {
    let callers: String = (1..=3000).map(|n| format!("fun f{n}() {{ f{}(); }}\n", n - 1)).collect();
    let run = Project::with("a.tl", format!("fun f0() {{ f0(); }}\n{callers}")).odin("-r a.tl");
    assert_eq!(run.out.lines().filter(|line| line.starts_with("Recursion found")).count(), 3001);
}

#[test]
fn only_atomc_may_end_in_a_nul() {
    let project = Project::with("a.c", "int n;\0").and("torn.c", "int n;\0int m;");
    project.odin("analyze --lang atomc a.c").exits(0);
    for arguments in ["--lang atomc torn.c", "--lang x a.c"] {
        assert_eq!(project.analyze(arguments).exits(2).each("rule"), ["unreadable-input"]);
    }
}

#[test]
fn run_takes_arguments_and_input() {
    let project =
        Project::with("a.ksc", "main(a, b) {\n  write(a * b);\n  return read() + read()\n}");
    let run = project.odin_reading("1 2", "run a.ksc 6 -7 --max-depth 5").exits(0);
    assert_eq!(run.out, "OUT> -42\nIN> IN> 3\n");
    project.odin("run a.ksc six").fails_with("expected a whole number");

    let run = project.odin_reading("1", "run a.ksc").exits(1);
    assert_eq!(run.out, "OUT> 0\nIN> IN> ");
    assert_eq!(
        run.err,
        "\
error: `read` needs a number, but the input is at its end
call stack, innermost first:
  main/2 at a.ksc:3:19: read()
help: Give each `read()` one whole number on standard input.
"
    );
}

#[test]
fn run_tells_of_a_lost_operator_and_goes_on() {
    let run = Project::with("a.ksc", "main() { return 6 7 }").odin("run a.ksc").exits(0);
    assert_eq!(run.out, "6\n");
    assert!(run.err.starts_with("a.ksc:1:19: notice: Two statements share"), "{}", run.err);
}
