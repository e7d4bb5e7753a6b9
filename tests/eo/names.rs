//! What a name means: its scope, two definitions of it, and names that the runtime has too.

use odin::Rule;

use crate::check::{BASE, check, check_with};

const LOOP: &str = "#! error mutual-recursion base.run heir.step";

#[test]
fn a_local_name_stays_inside_its_object() {
    check(
        "
[] > app
  [] > first
    ^.second >> config
    config > @
  [] > second
    config > @
  [] > third
    hidden > @  #! error undefined-decoratee
  [] > fourth
    [] >> hidden
    [] > inner
      hidden > @
#- config.eo
42 > config
",
    );
}

#[test]
fn no_other_object_can_take_a_local_name_or_have_it_redefine_its_own() {
    check("[] > a\n  5 >> hidden\n[] > b\n  a.hidden > @  #! error undefined-decoratee\n");
    check(&format!("{BASE}[] > heir\n  base > @\n  [self x] >> step\n    self.run self x > @\n"));
    check(
        "
[] > inner
  1 > size
[] > outer
  inner > @
  app.size >> size
[] > app
  outer.size > size
",
    );
}

#[test]
fn the_files_of_a_package_are_attributes_of_the_object_of_that_name() {
    check(&format!(
        "[] > heir\n  lib.base > @\n  [self x] > step {LOOP}\n    self.run self x > @
#- lib.eo\n[] > lib\n#- lib/base.eo\n+package lib\n{BASE}"
    ));
}

#[test]
fn a_ring_of_attributes_that_branch_is_one_finding() {
    check("[f] > w\n  f.if 1 b > a  #! error infinite-recursion w.a w.b\n  f.if 2 a > b\n");
}

#[test]
fn names_that_lead_to_each_other_mean_the_same_in_any_order() {
    let names = ["  f.if other b > a\n", "  f.if c a > b\n", "  f.if base a > c\n"];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for decoratee in ["a", "b", "c"] {
            let names = order.map(|at| names[at]).concat();
            let program = format!(
                "{BASE}[] > other\n[f] > w\n{names}  [] > heir\n    {decoratee} > @
    [self x] > step  #! error mutual-recursion base.run w.heir.step
      self.run self x > @\n"
            );
            check_with(&program, |options| options.select = Some(vec![Rule::MutualRecursion]));
        }
    }
}

#[test]
fn a_wrapper_of_self_is_self_unless_it_redefines_something() {
    for (attribute, mark) in
        [("1 > unused", LOOP), ("1 > size", LOOP), ("[self x] > step\n        0 > @", "")]
    {
        check(&format!(
            "{BASE}[] > heir\n  base > @\n  [self x] > step {mark}
    [] > s\n      self > @\n      {attribute}\n    s.run s x > @\n[list] > length\n  list.size > @\n"
        ));
    }
}

#[test]
fn a_throwing_test_gets_no_finding() {
    let tests = |sign: &str, marks: [&str; 3]| {
        let [decoratee, method, cycle] = marks;
        format!(
            "[] > box\n  {sign} first\n    box.missing > @ {decoratee}\n  {sign} second
    [] > a\n      [self] > m\n        self.gone self > @ {method}\n    [] > b {cycle}\n      b > @\n"
        )
    };
    check(&tests("-->", [""; 3]));
    check(&tests(
        "++>",
        [
            "#! error undefined-decoratee",
            "#! error undefined-method",
            "#! error decoration-cycle box.second.b",
        ],
    ));
}

#[test]
fn a_loop_that_rests_on_one_of_two_definitions_gives_a_notice() {
    let step = "  [self x] > step\n    self.run self x > @\n";
    for (heir, name) in [
        (format!("  base > @\n  0 > @\n{step}"), "@"),
        (format!("  base > @\n{step}  [self x y] > step\n    0 > @\n"), "step"),
        (format!("  base > @\n{step}{step}  [self] > step\n    0 > @\n"), "step"),
        (format!("  base > @\n{step}    0 > @\n"), "@"),
        ("  a.plus 1 > a\n  0 > a\n".to_owned(), "a"),
    ] {
        let report = check(&format!("{BASE}[] > heir\n  0 > z\n  1 > z\n{heir}")).to_string();
        assert!(report.contains(&format!("defines \"{name}\"")), "{report}");
        assert!(!report.contains("defines \"z\""), "{report}");
    }
}

#[test]
fn no_rule_takes_one_of_two_definitions_for_granted() {
    let guarded = "  [self x] > step\n    (x.lt 0).if (self.run self x) 1 > @\n";
    for program in [
        "[] > a\n  a > @\n  1 > @\n".to_owned(),
        "1 > z\n2 > z\n(z.eq 1).if a 0 > a\n".to_owned(),
        format!(
            "{BASE}[] > heir\n  base > @\n  [self x] > step\n    self.run self x > @\n{guarded}"
        ),
    ] {
        assert!(check(&program).to_string().contains("more than once"), "{program}");
    }
    check("1 > a\nwhile (true > [i]) (1 > [i]) > a\n");
}

#[test]
fn a_loop_that_holds_with_either_definition_is_reported() {
    check("1 > z\n2 > z\nz.plus a > a #! error infinite-recursion a\n");
    let step = |mark| format!("  [self x] > step {mark}\n    self.run self x > @\n");
    for heir in [
        format!("  base > @\n  base' > @\n{}", step(LOOP)),
        format!("  base > @\n{}{}", step(LOOP), step("")),
        format!("  base > @\n  0 > size\n  1 > size\n{}", step(LOOP)),
    ] {
        assert!(check(&format!("{BASE}[] > heir\n{heir}")).is_complete());
    }
}

#[test]
fn an_attribute_named_like_a_jump_jumps_nowhere() {
    for name in ["forward", "backward", "error"] {
        let car = format!("[] > car\n  1 > {name}\n");
        let mark = "#! error infinite-recursion drive";
        check(&format!("{car}[x] > drive {mark}\n  seq car.{name} (drive x) > @\n"));
        check(&format!("{car}[x] > drive {mark}\n  seq x.{name} (drive x) > @\ndrive car > app\n"));
    }
}

#[test]
fn an_attribute_named_new_supplies_no_method() {
    let class = |mark| {
        format!("[] > a\n  [] > new\n    [self] > n\n  [self] > m\n    self.n self > @ {mark}\n")
    };
    check(&class("#! error undefined-method"));
    check(&(class("") + "a.m a.new > app\n"));
}

#[test]
fn an_object_redefines_an_operation_only_where_it_is_passed() {
    for (usage, severity) in [
        ("", "note"),
        ("heir.run heir 5 > app", "note"),
        ("[v] > show\n  v > @\nshow vector > app", "note"),
        ("[] > user\n  [self] > go\n    heir.run heir vector > @", "warning"),
        ("heir.run heir vector > app", "error"),
        (
            "[v] > start\n  heir.run heir v.part > @\n[] > kit\n  vector > part\nstart kit > app",
            "error",
        ),
    ] {
        check(&format!(
            "{BASE}[] > heir\n  base > @
  [self x] > step  #! {severity} mutual-recursion base.run heir.step
    (x.gt 0).if (self.run self (x.minus 1)) 0 > @
[] > vector\n  [y] > minus\n    vector > @\n  [y] > gt\n    true > @\n{usage}\n"
        ));
    }
}
