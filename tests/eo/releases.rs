//! What differs between releases: the `^` of an inherited attribute, `!` and `cage`.

use crate::check::{BASE, check};

/// Each makes a file one of that release at the newest.
const OLD: &str = "+junit\n";
const NEW: &str = "";

const LOOP: &str = "#! error mutual-recursion base.f heir.g";

/// `base.f` has the body `f`, and `heir` redefines `g` with the body `g`.
fn program(release: &str, f: &str, g: &str, mark: &str) -> String {
    format!(
        "{release}[] > base\n  [n] > f\n    {f}\n  [n] > g\n    5 > @\n  true > enabled
[] > heir\n  base > @\n  [n] > g {mark}\n    {g}\n"
    )
}

#[test]
fn up_to_0_35_a_redefinition_closes_a_loop_through_the_parent() {
    for (f, g) in [
        ("^.g n > @", "^.f n > @"),
        ("^.g > @", "1.plus ^.f > @"),
        ("^ > me\n    me.g n > @", "^.f n > @"),
        ("inner > @\n    [] > inner\n      ^.^.g n > @", "^.f n > @"),
        ("^.g n > @", "heir.f n > @"),
        ("^.enabled.if (^.g n) 0 > @", "^.f n > @"),
    ] {
        check(&program(OLD, f, g, LOOP));
        check(&program(NEW, f, g, ""));
    }
}

#[test]
fn up_to_0_35_a_redefinition_need_not_be_a_formation() {
    for (release, mark) in [(OLD, "#! error infinite-recursion base.f heir.g"), (NEW, "")] {
        check(&format!(
            "{release}[] > base\n  [] > f {mark}\n    ^.g > @\n  5 > g
[] > heir\n  base > @\n  $.f.plus 1 > g\n"
        ));
    }
}

#[test]
fn a_cage_keeps_the_expression_and_a_memory_its_value() {
    for (cell, mark) in [("cage", "#! error infinite-recursion counter.count"), ("memory", "")] {
        check(&format!(
            "{OLD}[] > counter\n  {cell} 0 > count {mark}
  [self n] > add\n    self.count.write (self.count.plus n) > @
[] > app\n  seq (counter.add counter 1) (counter.count.gt 0) > @\n"
        ));
    }
}

#[test]
fn only_the_parent_is_the_decorator() {
    for (f, g) in [
        ("g n > @", "^.f n > @"),
        ("&.g n > @", "^.f n > @"),
        ("^.g n > @", "^.@.f n > @"),
        ("^.g n > @", "base.f n > @"),
        ("^.g n > unused\n    0 > @", "^.f n > @"),
        ("^.enabled.if (^.g n) 0 > @", "^.f n > @\n  false > enabled"),
    ] {
        check(&program(OLD, f, g, ""));
    }
}

#[test]
fn a_loop_through_the_parent_has_conditions_and_heirs() {
    let guarded = |step, severity| {
        let mark = format!("#! {severity} mutual-recursion base.f heir.g");
        program(OLD, "^.g n > @", &format!("(n.gt 0).if (^.f ({step})) 0 > @"), &mark)
    };
    check(&guarded("n.minus 1", "note"));
    let heirs = "[] > child\n  heir > @\n[] > mended\n  heir > @\n  0 > f\n";
    let report = check(&(guarded("n.plus 1", "warning") + heirs));
    assert_eq!(report.findings()[0].inherited_by, ["child"]);
}

#[test]
fn a_loop_through_the_parent_may_pass_a_neighbour_or_a_method() {
    let mark = "#! error mutual-recursion base.f heir.g heir.h";
    check(&program(OLD, "^.g n > @", "h > @\n  [] > h\n    ^.f 1 > @", mark));
    let methods = |release, mark| {
        format!(
            "{release}[] > base\n  [self] > f\n    ^.g self > @\n  [self] > g\n    0 > @
[] > heir\n  base > @\n  [self] > g {mark}\n    self.f self > @\n"
        )
    };
    check(&methods(OLD, LOOP));
    check(&methods(NEW, ""));
}

#[test]
fn an_attribute_that_a_decorator_supplies_is_defined() {
    let base = |release, marks: [&str; 2]| {
        let [f, m] = marks;
        format!(
            "{release}[] > base\n  [] > f\n    ^.g > @ {f}\n  [self] > m\n    ^.g self > @ {m}\n"
        )
    };
    let wrapper = "[origin] > wrapper\n  origin > @\n  5 > g\n";
    for release in [OLD, NEW] {
        check(&(base(release, [""; 2]) + "[] > a\n  base > @\n[] > b\n  a > @\n  5 > g\n"));
        check(&(base(release, [""; 2]) + wrapper + "wrapper base > app\n"));
        let marks = ["#! error undefined-decoratee", "#! error undefined-method"];
        check(&(base(release, marks) + wrapper));
    }
}

#[test]
fn from_0_36_a_constant_keeps_no_attributes() {
    for decoratee in ["base > frozen!\n  frozen > @", "base > @!"] {
        for (release, mark) in [(OLD, "#! error mutual-recursion base.run heir.step"), (NEW, "")] {
            check(&format!(
                "{release}{BASE}[] > heir\n  {decoratee}\n  [self x] > step {mark}\n    self.run self x > @\n"
            ));
        }
    }
    let app = |mark| format!("box > frozen!\n[] > box\n  1 > @\n  frozen.size > size {mark}\n");
    check(&app(""));
    check(&format!("{OLD}{}", app("#! error infinite-recursion box.size")));
}
