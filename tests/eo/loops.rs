//! Calls, redefinition, and where a loop is reported.

use odin::Rule;

use crate::check::{BASE, check, check_with};

const LOOP: &str = "#! error mutual-recursion base.run heir.step";

/// `heir` redefines `step` with `body`.
fn heir(mark: &str, body: &str) -> String {
    let body: String = body.lines().map(|line| format!("    {line}\n")).collect();
    format!("{BASE}[] > heir\n  base > @\n  [self x] > step {mark}\n{body}")
}

#[test]
fn every_spelling_of_a_call_counts() {
    for body in [
        "self.run self x > @",
        "self.run > @\n  self\n  x",
        "run. self self x > @",
        "run. > @\n  self\n  self\n  x",
        "self\n.run > @\n  self\n  x",
        "self.run x:x self:self > @",
        "(self.run self) x > @",
        "$.self.run $.self x > @",
        "self > me\nme.run me x > @",
        "self.run > next\nnext self x > @",
        "1.plus (self.run self x) > @",
        "inner > @\n[] > inner\n  ^.self.run ^.self x > @",
        "ref.run ref x > @\n[] > ref\n  self > @",
        "^.@.run self x > @",
        "base.run self x > @",
        "self.@.run self x > @",
    ] {
        check(&heir(LOOP, body));
    }
}

#[test]
fn a_call_needs_the_same_self() {
    check(&heir("", "x.run x x > @"));
    check(&heir("", "self.run x x > @"));
    check(&heir("", "[self] > @\n  self.run self x > @"));
}

#[test]
fn only_what_the_result_needs_counts() {
    for body in [
        "self.run self x > unused\n0 > @",
        "self.run self x > result",
        "inner.cheap > @\n[] > inner\n  self.run self x > @\n  0 > cheap",
        "inner > @\n[] > inner\n  self.run self x > unused\n  0 > @",
    ] {
        check(&heir("", body));
        check_with(&heir(LOOP, body), |options| options.include_unreachable = true);
    }
}

#[test]
fn an_attribute_that_a_caller_takes_counts() {
    let program = heir(LOOP, "self.run self x > result");
    check(&format!("{program}[] > app\n  (heir.step heir 1).result > @\n"));
    check(&format!("{program}[any] > app\n  (any.step any 1).result > @\n"));
}

#[test]
fn an_attribute_counts_wherever_its_object_travels() {
    let job = "[] > job\n  self.run self x > go";
    check(
        &(heir(LOOP, &format!("{job}\n  0 > @\nstart job > @"))
            + "[task] > start\n  task.go > @\n"),
    );
    check(&heir(LOOP, &format!("{job}\nx.fire job > @")));
    let taker = "[] > user\n  [self it] > same\n    it > @\n  [self any] > use\n    (self.same self (any.run any 1)).result > @\n";
    check(&(heir(LOOP, "self.run self x > result") + taker));
    check(&format!(
        "{BASE}
[] > heir
  base > @
  restart > step  #! error mutual-recursion base.run heir.restart
  [self x] > restart
    self.run self x > result
[any] > app
  (any.step any 1).result > @
"
    ));
}

#[test]
fn an_attribute_of_the_same_name_elsewhere_does_not() {
    let program = heir("", "self.run self x > size\n0 > @");
    check(&format!("{program}[text] > length\n  text.size > @\n"));
    check(&format!(
        "{program}[] > other\n  [self] > all\n  [self] > count\n    (self.all self).size > @\n"
    ));
    let passed = "[text] > length\n  text.size > @\n[any] > app\n  length (any.run any 1) > @\n";
    check(&(heir(LOOP, "self.run self x > size\n0 > @") + passed));
}

#[test]
fn heirs_are_listed_unless_they_mend_the_loop() {
    let heirs = "[] > a\n  heir > @\n[] > b\n  a > @\n[] > mended\n  a > @\n  0 > run\n[] > c\n  mended > @\n";
    let report = check(&(heir(LOOP, "self.run self x > @") + heirs));
    assert_eq!(report.findings()[0].inherited_by, ["a", "b"]);
}

#[test]
fn a_chain_starts_where_it_enters_the_innermost_decoratee() {
    check(
        "
[] > top
  middle > @
  [self] > a  #! error mutual-recursion bottom.d bottom.c top.a middle.b
    self.b self > @
[] > middle
  bottom > @
  [self] > b
    self.d self > @
[] > bottom
  [self] > c
    self.a self > @
  [self] > d
    self.c self > @
",
    );
}

#[test]
fn a_call_to_the_decoratees_version_skips_the_redefinition() {
    check(&heir("", "^.@.step self x > @"));
    check(
        "
[] > base
  [this] > save
    this.flush this > @
  [this] > flush
    0 > @
[] > heir
  base > super
  super > @
  [this] > flush  #! error mutual-recursion base.save heir.flush heir.save
    this.save this > @
  [this] > save
    this.super.save this > @
",
    );
}

#[test]
fn a_borrowed_method_calls_back_into_the_borrower() {
    check(
        "
[] > helper
  [self] > assist
    self.work self > @
[] > worker
  [self] > work  #! error mutual-recursion helper.assist worker.work
    helper.assist self > @
",
    );
}

#[test]
fn a_method_under_another_name_redefines_too() {
    check(&format!(
        "{BASE}
[] > heir
  base > @
  restart > step  #! error mutual-recursion base.run heir.restart
  [self x] > restart
    self.run self x > @
"
    ));
}

#[test]
fn recursion_lists_what_no_other_rule_does() {
    let program = "
[] > a
  [self] > f  #! note recursion a.f a.g
    self.g self > @
  [self] > g
    self.f self > @
[] > b
  a > @
[n] > even  #! note recursion even odd
  (n.eq 0).if true (odd (n.minus 1)) > @
[n] > odd
  (n.eq 0).if false (even (n.minus 1)) > @
[n] > stuck  #! error infinite-recursion stuck
  stuck n > @
";
    check_with(program, |options| {
        options.select = Some(vec![Rule::Recursion, Rule::InfiniteRecursion])
    });
    let crossing = heir("#! note recursion base.run heir.step", "self.run self x > @");
    check_with(&crossing, |options| options.select = Some(vec![Rule::Recursion]));
}
