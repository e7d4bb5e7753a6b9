//! Names and methods that are defined nowhere.

use crate::check::{BASE, check};

#[test]
fn a_decoratee_must_be_defined() {
    check(&format!(
        "{BASE}
[] > a
  nobody > @  #! error undefined-decoratee
[] > b
  base.nothing 1 > @  #! error undefined-decoratee
[] > c
  nobody > super
  super > @  #! error undefined-decoratee
[] > d
  a.anything > @
[] > e
  (nobody 1).result > @
"
    ));
}

#[test]
fn a_misspelling_gets_a_suggestion() {
    for (line, meant) in [
        ("bsae > @  #! error undefined-decoratee", "base"),
        ("stdot 1 > @  #! error undefined-decoratee", "stdout"),
        ("base.stpe > @  #! error undefined-decoratee", "step"),
        ("base > @\n  [self] > m\n    self.rum self > @  #! error undefined-method", "run"),
    ] {
        let report = check(&format!("{BASE}[] > a\n  {line}\n")).to_string();
        assert!(report.contains(&format!("Did you mean `{meant}`?")), "{report}");
    }
}

#[test]
fn each_call_to_a_missing_method_is_one_finding() {
    check(&format!(
        "{BASE}
[] > a
  base > @
  [self] > m
    seq > @
      self.gone self  #! error undefined-method
      self.gone self  #! error undefined-method
      self.run self
  [self] > n
    ^.@.gone self > @  #! error undefined-method
[] > b
  a > @
"
    ));
}

#[test]
fn a_method_may_come_from_an_heir_a_void_or_one_branch() {
    check(&format!(
        "{BASE}
[given] > template
  [self] > m
    seq (self.supplied self) (self.given self) > @
[] > middle
  template > @
[] > page
  middle > @
  0 > supplied
[] > empty
[flag] > either
  flag.if empty base > @
  [self] > m
    self.run self 1 > @
"
    ));
}

#[test]
fn a_call_that_cannot_run_needs_no_method() {
    check(
        "[] > a\n  [self] > m\n    (1.eq 0).if (self.gone self) 0 > @\n    self.lost self > unused\n",
    );
}

#[test]
fn a_constructor_runs_on_a_new_instance() {
    check(
        "
[] > class
  [] > new
    [this] > init
  [this] > constructor
    seq > @
      this.init this
      this.gone this  #! error undefined-method
      this
",
    );
}

#[test]
fn a_wrapper_may_supply_the_method_of_what_it_wraps() {
    check(
        "[] > a\n  [self] > f\n    self.g self > @\n[origin] > wrapper\n  origin > @\n  [self] > g\n",
    );
}

#[test]
fn a_sibling_supplies_nothing() {
    check(
        "
[] > base
[] > a
  base > @
  [self] > m
    self.n self > @  #! error undefined-method
[] > b
  base > @
  [self] > n
    self.n self > @
",
    );
}

#[test]
fn a_broken_line_causes_no_other_finding() {
    check(
        "
[x > base  #! error syntax-error
  [self] > run
[] > heir
  base > @
  [self] > m
    self.run self > @
[] > other
  [self > helper  #! error syntax-error
  [self] > m
    self.helper self > @
[] > last
  nobody > @  #! error undefined-decoratee
",
    );
}

#[test]
fn a_call_that_no_path_makes_needs_no_method() {
    for (body, mark) in [
        ("first 0 (self.lost self)", ""),
        ("seq (error \"no\") (self.lost self)", ""),
        ("(x.gt 1).if ((x.lt 1).if (self.lost self) 0) 0", ""),
        ("first (self.lost self) 0", "#! error undefined-method"),
        ("x.show (self.lost self)", "#! error undefined-method"),
    ] {
        check(&format!(
            "[a b] > first\n  a > @\n[] > box\n  [self x] > m\n    {body} > @ {mark}\n"
        ));
    }
}
