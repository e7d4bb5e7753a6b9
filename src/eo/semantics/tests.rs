//! In each program `‹…›` is a dispatch or an application.

use super::{Selection, Selector, bindings, is_adoptable, select};
use crate::eo::lower::{AttributeId, Op};
use crate::eo::tests::at_mark;

#[track_caller]
fn takes(program: &str, expected: &str) {
    let found = at_mark(program, |program, node| {
        let Op::Dispatch { receiver, name, access } = program.code[node].op else { panic!() };
        match select(program.code, program.objects(receiver)[0], Selector { name, access }) {
            Selection::Own(it) | Selection::InPackage(it) => {
                program.source_text(program.code[it].value).to_owned()
            }
            Selection::Inherited(_) => "Inherited".to_owned(),
            other => format!("{other:?}"),
        }
    });
    assert_eq!(found, expected);
}

#[track_caller]
fn binds(program: &str, expected: &str) {
    let found = at_mark(program, |program, node| {
        let (code, application) = (program.code, program.code.application(node).unwrap());
        let bound =
            bindings(code, application, program.objects(code[application].head)[0], |_| true);
        let spell = |(void, argument): (AttributeId, _)| {
            format!("{}={}", program.text(code[void].name), program.source_text(argument))
        };
        bound.into_iter().map(spell).collect::<Vec<_>>().join(" ")
    });
    assert_eq!(found, expected);
}

#[test]
fn an_own_attribute_comes_before_the_package_and_the_decoratee() {
    let member = "---\n+package a\n\n2 > x\n3 > y\n";
    takes(&format!("[] > a\n  1 > x\n  0 > @\n‹a.x› > b\n{member}"), "1");
    takes(&format!("[] > a\n  0 > @\n‹a.y› > b\n{member}"), "3");
    takes("[] > a\n  0 > @\n‹a.x› > b\n", "Inherited");
    takes("[] > a\n‹a.x› > b\n", "Missing");
    takes("[] > a\n‹a.^› > b\n", "Parent");
}

#[test]
fn a_private_attribute_shows_only_inside_its_object() {
    takes("[] > a\n  1 >> x\n  [] > b\n    ‹^.x› > @\n", "1");
    takes("[] > a\n  1 >> x\n[] > b\n  ‹a.x› > @\n", "Missing");
    takes("[] > a\n  1 >> x\n  2 > x\n[] > b\n  ‹a.x› > @\n", "2");
}

#[test]
fn a_test_hides_no_inherited_attribute() {
    takes("[] > a\n  0 > @\n  [] +> x\n[] > b\n  ‹a.x› > @\n", "Inherited");
    takes("[] > a\n  [] +> x\n‹a.x› > b\n", "[] +> x");
}

#[test]
fn arguments_fill_the_free_voids_in_order_or_by_label() {
    binds("[a ^ b] > f\n‹f 1 2› > x\n", "a=1 b=2");
    binds("[a b] > f\n‹f 1:b 2:a› > x\n", "b=1 a=2");
    binds("[a b] > f\n‹f 1:1 2:0› > x\n", "b=1 a=2");
    binds("[a b] > f\n‹f 1:a 2 3› > x\n", "a=1 b=2");
    binds("[a b] > f\n‹f 1:c 2› > x\n", "");
    binds("[a rest...] > f\n‹f 1 2› > x\n", "a=1");
}

#[test]
fn only_a_formation_without_a_name_is_adopted_and_only_from_0_36() {
    let is_adopted = |program| {
        at_mark(program, |program, node| {
            is_adoptable(program.code, program.code.formation_around(node).unwrap())
        })
    };
    assert!(is_adopted("[] > a\n  f (‹1› > [x]) > @\n"));
    assert!(!is_adopted("[] > a\n  ‹1› > [x] > g\n"));
    assert!(!is_adopted("+junit\n\n[] > a\n  f (‹1› > [x]) > @\n"));
}
