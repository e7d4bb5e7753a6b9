//! Every form of decoratee, and decoration cycles.

use crate::check::{BASE, check};

fn heir_of(definitions: &str, decoratee: &str, closes_loop: bool) -> String {
    let mark = if closes_loop { "#! error mutual-recursion base.run heir.step" } else { "" };
    format!(
        "{BASE}{definitions}\n[flag] > heir\n  {decoratee}\n  [self x] > step {mark}\n    self.run self x > @\n"
    )
}

#[test]
fn known_decoratees_are_followed() {
    for (definitions, decoratee) in [
        ("", "^.base > @"),
        ("", "Q.base > @"),
        ("", "base > super\n  $.super > @"),
        ("", "base 1 2 > @"),
        ("", "base' > @"),
        ("", "seq (stdout 1) base > @"),
        ("", "seq * > @\n    1\n    base"),
        ("", "QQ.seq (* 1 base) > @"),
        ("", "flag.if 0 base > @"),
        ("", "if flag base 0 > @"),
        ("", "[] > @\n    base > @"),
        ("[x] > make\n  base > @", "make 1 > @"),
        ("[] > kit\n  base > part\n[] > big\n  kit > @", "big.part > @"),
        ("[x] > kit\n  base > part", "(kit 1).part > @"),
        ("[] > a\n  [] > b\n    [] > c\n      ^.^.^.base > @", "a.b.c > @"),
        ("[n] > wrap\n  (n.lte 0).if base (wrap (n.minus 1)) > @", "wrap 3 > @"),
    ] {
        check(&heir_of(definitions, decoratee, true));
    }
}

#[test]
fn external_decoratees_keep_every_rule_silent() {
    for (definitions, decoratee) in [
        ("", "flag > @"),
        ("", "42 > @"),
        ("", "stdout 1 > @"),
        ("", "Q.com.example.widget > @"),
        ("+alias com.example.widget", "widget > @"),
        ("[] > native /int", "native > @"),
        ("[] > native ?", "native.anything > @"),
    ] {
        check(&heir_of(definitions, decoratee, false));
    }
}

#[test]
fn a_program_may_give_seq_another_meaning() {
    check(&heir_of("[a b] > seq\n  a > @", "seq 1 base > @", false));
}

#[test]
fn a_decoration_cycle_is_one_finding_and_hides_nothing_else() {
    check(&format!(
        "{}
[] > a  #! error decoration-cycle a b.c
  b.c > @
  [self] > m
    self.missing self > @
[] > b
  [] > c
    a > @
[] > outsider
  a > @
  [self] > m
    self.missing self > @
[] > selfish  #! error decoration-cycle selfish
  $ > @
",
        heir_of("", "base > @", true)
    ));
}

#[test]
fn a_loop_through_an_application_or_a_branch_is_ordinary_recursion() {
    check("[x] > a  #! error infinite-recursion a b\n  b 1 > @\n[x] > b\n  a > @\n");
    check("[x] > a\n  x.if a 0 > @\n");
}
