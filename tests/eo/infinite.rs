//! `infinite-recursion`: what is always needed, and what laziness spares.

use crate::check::check;

/// The function `f` has `body`.
#[track_caller]
fn function(body: &str, is_endless: bool) {
    let mark = if is_endless { "#! error infinite-recursion f" } else { "" };
    check(&format!("[head tail] > pair\n[n] > f {mark}\n  {body}\n[] > app\n  f 1 > @\n"));
}

#[test]
fn what_is_always_needed_makes_a_loop() {
    for body in [
        "f n > @",
        "^.f n > @",
        "(f n).plus 1 > @",
        "1.plus (f n) > @",
        "(1.plus 2).times (f n) > @",
        "(f n).if 1 2 > @",
        "n.if (f 1) (f 2) > @",
        "true.if (f n) 0 > @",
        "(1.eq 1).if (f n) 0 > @",
        "(number n).times (f n) > @",
        "(f n).head > @",
        "n.plus (f n) > @",
        "n.if 0 (f n) > @",
        "seq n (f n) > @",
        "seq (stdout n) (f n) 0 > @",
        "seq * > @\n    f n\n    0",
    ] {
        function(body, true);
    }
}

#[test]
fn what_may_be_skipped_makes_none() {
    for body in [
        "pair n (f n) > @",
        "n.if 0 (f true) > @",
        "n.or (f true) > @",
        "seq (n.if (error \"done\") 0) (f true) > @",
        "seq (n.if (n.forward 1) 0) (f true) > @",
        "(pair n (f n)).head > @",
        "f n > unused\n  0 > @",
        "(f n).size > @\n  0 > size",
        "0 > @\n  f n ++> runs",
        "(n.if (error \"done\") true).if (f 1) (f 2) > @",
    ] {
        function(body, false);
    }
}

#[test]
fn a_loop_is_one_finding_and_its_users_get_none() {
    check(
        "
[flag] > box
  height.times 2 > width  #! error infinite-recursion box.width box.height
  width.div 2 > height
  width.times height > area
  flag.if 0 width > sometimes
  name > name  #! error infinite-recursion box.name
",
    );
}

#[test]
fn a_function_inside_a_method_is_judged_by_its_text() {
    for (body, is_endless) in [
        ("((n.mod 3).lt 3).if (f n) 0", true),
        ("(1.plus lazy).if (f 1) (f 2)", true),
        ("(n.mod 3).if (f n) 0", false),
        ("(same lazy).if (f 1) (f 2)", false),
    ] {
        let mark = if is_endless { "#! error infinite-recursion a.m.f" } else { "" };
        check(&format!(
            "[] > lazy\n  [a b] > if\n    0 > @\n[it] > same\n  it > @
[] > a\n  [self] > m\n    f 1 > @\n    [n] > f {mark}\n      {body} > @\n"
        ));
    }
}

#[test]
fn a_loop_of_method_calls_is_left_to_other_rules() {
    check("[] > a\n  [self] > m\n    ^.m self > @\n");
}

#[test]
fn a_program_that_defines_if_or_plus_decides_what_they_need() {
    check("[] > lazy\n  [a b] > if\n    0 > @\n[] > f\n  lazy.if (f 1) (f 2) > @\n");
    check("[] > lazy\n  [a b] > if\n    0 > @\n[c] > f\n  c.if (f lazy) (f lazy) > @\n");
    check("[] > lazy\n  [a] > plus\n    0 > @\nlazy.plus total > total\n");
}
