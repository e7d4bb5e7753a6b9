//! `liskov-principle` and `unjustified-assumption`.

use odin::{Options, Report, Rule};

use crate::check::check_with;

pub fn select_fragile_base(options: &mut Options) {
    options.extend_select =
        vec![Rule::DirectStateAccess, Rule::UnjustifiedAssumption, Rule::LiskovPrinciple];
}

#[track_caller]
pub fn check_fragile(program: &str) -> Report {
    check_with(program, select_fragile_base)
}

#[track_caller]
fn witnesses(program: &str) -> Vec<String> {
    check_fragile(program).findings().iter().filter_map(|it| it.witness.clone()).collect()
}

/// The arguments on which `derived` fails and `base` does not. Both are bodies of `[self x y] > f`.
fn arguments(base: &str, derived: &str) -> Option<String> {
    let program = format!(
        "[] > base\n  [self x y] > f\n    {base} > @\n\
         [] > derived\n  base > @\n  [self x y] > f\n    {derived} > @\n"
    );
    let mut options = Options::default();
    options.select = Some(vec![Rule::LiskovPrinciple]);
    let report = odin::analyze([odin::Source::new("main.eo", program)], &options);
    let witness = report.findings().first().map(|finding| finding.witness.clone().unwrap());
    witness.map(|witness| witness.replace("derived.f derived ", ""))
}

#[test]
fn the_roots_of_conditions_are_tried() {
    for (base, derived, expected) in [
        ("x", "assert (x.lt 100)", "100 1"),
        ("assert (x.gt 700)", "assert (x.gte 702)", "701 1"),
        ("x", "10.div (x.minus 41)", "41 1"),
        ("x", "10.mod ((x.times 3).plus 51)", "-17 1"),
        ("x", "assert ((x.times 4).neq 9)", "2.25 1"),
        ("x", "assert ((x.times x).neq 49)", "7 1"),
        ("x", "assert ((x.mod 7).neq 3)", "3 1"),
        ("assert (x.lt 5)", "assert (x.abs.lt 20)", "-20 1"),
        ("x", "assert ((x.div 10).less (2.add 4))", "60 1"),
        ("assert (y.gt 50)", "assert (x.neq 8)", "8 51"),
        ("x", "assert ((x.eq y).and (y.gt 100)).not", "101 101"),
        ("x", "assert ((x.gt (y.times 2)).and (y.gt 100)).not", "203 101"),
        ("assert (x.gt 0.25)", "assert (x.gte 0.75)", "0.375 1"),
        ("x.mod (1.add 2)", "assert (x.neq -4)", "-4 1"),
        ("x", "assert x", "false 1"),
        ("x", "x.if (1.div y) 0", "true 0"),
        ("x", "assert (x.eq \"administrator\").not", "\"administrator\" 1"),
        ("x", "10.div x.length", "\"\" 1"),
    ] {
        assert_eq!(arguments(base, derived).as_deref(), Some(expected), "{derived}");
    }
}

#[test]
fn a_float_in_a_comparison_allows_fractions_in_a_release_with_integers() {
    for (base, condition, expected) in [
        ("assert (x.gt 0)", "x.gt 0.5", Some("0.5 1")),
        ("x", "(x.eq 2.5).not", Some("2.5 1")),
        ("x", "(x.times 4.0).neq 9.0", Some("2.25 1")),
        ("x", "x.lt 2.5", Some("3 1")),
        ("x", "(x.times 4).neq 9", None),
        ("x", "(x.times 2).neq \"abc\".length", None),
    ] {
        let derived = format!("seq (assert ({condition})) x");
        assert_eq!(arguments(base, &derived).as_deref(), expected, "{condition}");
    }
}

#[test]
fn only_a_failure_that_runs_and_that_the_base_lacks_is_reported() {
    for (base, derived) in [
        ("assert (x.lt 9)", "assert (x.lt 20)"),
        ("assert (x.gt 0)", "10.div x"),
        ("10.div x", "assert (x.neq 0)"),
        ("x", "(x.eq 0).if 0 (10.div x)"),
        ("x", "(x.gt 5).if (assert (x.gt 0)) 0"),
        ("x", "10.mod x (0 > [message])"),
        ("error \"abstract\"", "10.div x"),
        ("assert (Q.limits.allow x)", "10.div x"),
        ("x", "assert (Q.limits.allow x)"),
        ("10.div Q.limits.rate", "assert (x.gt 0)"),
        ("Q.log.write (10.div x)", "10.div x"),
        ("Q.checks.run self x", "10.div x"),
    ] {
        assert_eq!(arguments(base, derived), None, "{base} against {derived}");
    }
}

#[test]
fn what_decides_nothing_is_passed_over() {
    for (base, derived) in [
        ("seq (* nowhere x)", "seq (* (missing x) (10.div x))"),
        ("Q.log.write x", "seq (* (Q.log.write x) (10.div x))"),
        ("x.plus Q.limits.rate", "10.div x"),
        ("self", "10.div x"),
        ("self.f self x y", "10.div x"),
    ] {
        assert_eq!(arguments(base, derived).as_deref(), Some("0 1"), "{base} against {derived}");
    }
}

#[test]
fn a_call_that_reenters_a_method_does_not_fail() {
    let countdown = "seq (* (assert (x.gte 0)) (self.f self (x.minus 1) y))";
    assert_eq!(arguments("assert (x.gte 0)", countdown), None);
    let checks_last = "seq (* ((x.gt 0).if (self.f self (x.minus 1) y) 0) (assert (x.lt 1000)))";
    assert_eq!(arguments(checks_last, "assert (x.lt 1000)"), None);
}

const BASE: &str = "
[] > base
  [self x] > f
    x > @
  [self x] > g
    self.f self (x.minus 5) > @
  [self x] > h
    self.g self x > @
";

#[test]
fn one_finding_lists_the_methods_that_a_redefinition_affects() {
    let report = check_fragile(&format!(
        "{BASE}
[] > derived
  base > @
  [self x] > f #! warning liskov-principle
    10.div x > @
  [self x] > h
    self.g self (x.plus 1) > @
[] > heir
  derived > @
[] > delegate
  derived > @
  [self x] > f
    derived.f self x > @
"
    ));
    assert_eq!(
        report.findings()[0].message,
        "Method f of object derived violates the Liskov substitution principle as compared to \
         version in parent object base: `derived.f` fails on 0, which `base.f` accepts; it also \
         affects `g`, `h`"
    );
}

#[test]
fn a_redefinition_may_fail_only_through_an_inherited_method() {
    let program = "
[] > base
  100 > limit
  [self x] > next
    x.plus 1 > @
  [self x] > inverse
    1.div ((self.next self x).minus x) > @
  [self x] > take
    assert (x.lt self.limit) > @
[] > still
  base > @
  [self x] > next #! warning liskov-principle
    x > @
[] > small
  base > @
  10 > limit #! warning liskov-principle
";
    assert_eq!(witnesses(program), ["still.inverse still 0", "small.take small 10"]);
}

#[test]
fn each_base_is_compared() {
    let program = format!(
        "{BASE}
[] > middle
  base > @
  [self x] > f #! warning liskov-principle
    assert (x.gt 0) > @
[] > same
  middle > @
  [self x] > f #! warning liskov-principle
    assert (x.gt 0) > @
[] > overload
  base > @
  [self x y] > h
    x.div y > @
"
    );
    let report = check_fragile(&program);
    assert!(report.findings()[1].message.ends_with("fails on 0, which `base.f` accepts"));
}

#[test]
fn each_form_of_decoratee_gives_a_witness() {
    let strict = "  [self x] > f #! warning liskov-principle\n    10.div x > @";
    let program = format!(
        "{BASE}
[] > other
[size] > factory
  base > @
[] > made
  factory 5 > @
{strict}
[] > stepped
  seq (* 1 base) > @
{strict}
[flag] > chosen
  flag.if base other > @
{strict}
[] > by-the-world
  Q.world.ready.if other base > @
{strict}
[origin] > wrapper
  origin > @
{strict}
wrapper base > wrapped
[origin] > inline
  origin > @
{strict}
[] > user
  seq (* (inline (factory 2)) 1) > @
[origin] > kit
  [] > part
    origin > @
    [self x] > f #! warning liskov-principle
      10.div x > @
kit base > set-of-parts
#- shop/member.eo
+package shop
[] > member
  Q.base > @
{strict}
"
    );
    let receivers = [
        "made",
        "stepped",
        "(chosen true)",
        "by-the-world",
        "wrapped",
        "(inline (factory 2))",
        "set-of-parts.part",
        "member",
    ];
    assert_eq!(witnesses(&program), receivers.map(|it| format!("{it}.f {it} 0")));
}

#[test]
fn a_base_with_the_decorators_name_is_given_with_its_package() {
    let report = check_fragile(
        "
+package plain
[] > bill
  [self x] > share
    x > @
#- split.eo
+package split
[] > bill
  Q.plain.bill > @
  [self x] > share #! warning liskov-principle
    1.div x > @
",
    );
    let finding = &report.findings()[0];
    assert!(
        finding.message.ends_with("`bill.share` fails on 0, which `Q.plain.bill.share` accepts")
    );
    assert_eq!(finding.witness.as_deref(), Some("Q.split.bill.share Q.split.bill 0"));
}

#[test]
fn a_base_is_judged_with_its_arguments() {
    let program = "
[limit] > base
  [self x] > f
    assert (x.lt limit) > @
[] > same
  base 10 > @
  [self x] > f
    assert (x.lt 10) > @
[] > strict
  base 11 > @
  [self x] > f #! warning liskov-principle
    assert (x.lt 10) > @
";
    assert_eq!(witnesses(program), ["strict.f strict 10"]);
}

#[test]
fn a_decorator_is_judged_with_the_arguments_that_the_files_give_it() {
    let program = "
[] > base
  [self x] > f
    assert (x.lt 10) > @
[limit] > roomy
  base > @
  [self x] > f
    assert (x.lt limit) > @
roomy 100 > large
[limit] > tight
  base > @
  [self x] > f #! warning liskov-principle
    assert (x.lt limit) > @
tight 100 > loose
tight 7 > small
[limit] > unapplied
  base > @
  [self x] > f #! warning liskov-principle
    assert (x.lt limit) > @
";
    assert_eq!(witnesses(program), ["small.f small 7", "(unapplied 0).f (unapplied 0) 0"]);
}

#[test]
fn a_method_that_cannot_be_decided_does_not_silence_the_rest() {
    check_fragile(
        "
[] > base
  [self x] > native /int
  [self x] > spin
    while (true > [i]) (1.div 1 > [i]) > @
  [self x] > f
    x > @
[] > derived
  base > @
  [self x] > native
    10.div x > @
  [self x] > spin
    10.div x > @
  [self x] > f #! warning liskov-principle
    10.div x > @
",
    );
}

const GUARDED: &str = "
[] > base
  [self x] > f
    assert (x.lt 30) > @
  [self x] > g
    self.f self (x.times 2) > @
  [self x] > also
    self.f self x > @
  [self x] > safe
    self.f self 1 > @
  [self x] > far
    self.g self x > @
";

#[test]
fn an_assumption_is_one_finding_at_the_redefinition() {
    let report = check_fragile(&format!(
        "{GUARDED}
[] > lenient
  base > @
  [self x] > f #! warning unjustified-assumption
    x > @
[] > heir
  lenient > @
"
    ));
    assert_eq!(report.findings()[0].witness.as_deref(), Some("lenient.g lenient 15"));
    assert_eq!(
        report.findings()[0].message,
        "Inlining calls in method g is not safe: doing so may break the behaviour of subclasses! \
         `lenient.g` works on 15 only because it calls `lenient.f` in place of `base.f`; it also \
         affects `also`"
    );
}

#[test]
fn a_decorator_that_assumes_nothing_is_left_alone() {
    check_fragile(&format!(
        "{GUARDED}
[] > same
  base > @
  [self x] > f
    assert (30.gt x) > @
[] > whole
  base > @
  [self x] > f
    x > @
  [self x] > g
    self.f self x > @
  [self x] > also
    self.f self x > @
"
    ));
}

#[test]
fn java_is_read_as_j2eo_writes_it() {
    let program = "
+alias stdlib.lang.class__Object
+alias stdlib.lang.class__System
+alias stdlib.primitives.prim__int
[] > class__A
  [] > new
    class__Object.new > super
    super > @
    prim__int.constructor_1 > total
      prim__int.new
    [this x] > add
      seq > @
        class__System.out.println class__System.out x
        total.add_equal x
    [this x] > share
      x > @
[] > class__B
  [] > new
    class__A.new > super
    super > @
    prim__int.constructor_1 > parts
      prim__int.new
    [this x] > share
      x.div parts > @
    [this x] > add #! warning liskov-principle
      seq > @
        t.write x
        t.inc_post
        t.mul_equal literal
        (t.not_eq 12).if
          TRUE
          []
            \"Not a dozen\" > msg
      prim__int.constructor_1 > t
        prim__int.new
      [] > literal
        prim__int.constructor_2 > @
          prim__int.new
          3
";
    assert_eq!(witnesses(program), ["class__B.new.add class__B.new 3"]);
}

#[test]
fn assert_is_built_in_unless_the_program_means_its_own() {
    let own = "#- other/assert.eo\n+package other\n[c] > assert\n  1 > @\n";
    let mark = "#! warning liskov-principle";
    for (meta, name, rest, mark) in [
        ("", "assert", own, mark),
        ("+alias org.eolang.assert", "assert", "", mark),
        ("+alias require org.eolang.assert", "require", "", mark),
        ("", "Q.org.eolang.assert", "", mark),
        ("+alias other.assert", "assert", own, ""),
        ("+package other", "assert", own, ""),
    ] {
        check_fragile(&format!(
            "{meta}\n{BASE}[] > derived\n  base > @\n  [self x] > f {mark}\n    \
             {name} (x.lt 9) > @\n{rest}"
        ));
    }
}

#[test]
fn the_order_of_many_applications_does_not_matter() {
    let decorator = "[n] > derived\n  base > @\n  [self x] > f #! warning liskov-principle\n    \
                     10.div n > @\n";
    for (count, is_cut) in [(18, false), (300, true)] {
        let uses: String = (0..count).rev().map(|n| format!("derived {n} > s{n}\n")).collect();
        let report = check_fragile(&format!("{BASE}{decorator}{uses}"));
        assert!(report.findings()[0].witness.as_ref().unwrap().starts_with("s0.f s0"));
        assert_eq!(report.to_string().contains("too many applications"), is_cut);
    }
}

#[test]
fn the_calls_of_a_helper_are_those_of_the_method() {
    let program = "
[] > base
  [self x] > f
    assert (x.lt 9) > @
  [self x] > g
    outer self x > @
  [self x] > step
    x.plus 1 > @
  [self x] > inverse
    1.div (gain self x) > @
[s y] > outer
  inner s y > @
[s y] > inner
  s.f s y > @
[s y] > gain
  (s.step s y).minus y > @
[] > derived
  base > @
  [self x] > f #! warning unjustified-assumption
    x > @
  [self x] > step #! warning liskov-principle
    x > @
";
    assert_eq!(witnesses(program), ["derived.g derived 9", "derived.inverse derived 0"]);
}
