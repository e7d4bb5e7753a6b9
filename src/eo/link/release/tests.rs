use crate::eo::lower::NodeId;
use crate::eo::tests::with_program;
use crate::source::Release;

/// The release of the first of `texts`.
fn release(texts: &[&str]) -> Release {
    with_program(texts, |program| program.release(NodeId::new(0)))
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(release(&[text]).to_string(), expected);
}

#[test]
fn old_syntax_bounds_the_release() {
    check("'a' > a", "0.23.5");
    check("[items...] > a", "0.33.0");
    check("seq 1 2 > a", "0.33.0");
    check("[x] > a\n  x' > @", "0.35.11");
    check("[x] > a\n  x.< > @", "0.35.11");
    check("[x] > a\n  (x.lt 5).while x > @", "0.35.11");
    check("[] > a\n  [] > b\n    &.c > @", "0.37.0");
    check("QQ.io.stdout 1 > a", "0.59.6");
    check("Q.org.eolang.io.stdout 1 > a", "0.59.6");
}

#[test]
fn metas_and_runtime_names_bound_the_release() {
    check("# A test.\n\n+junit\n\n[] > a", "0.29.3");
    check("+alias org.eolang.io.stdout\n\n[] > a", "0.59.6");
    check("cage 0 > a", "0.43.2");
    check("cage TRUE > a", "0.36.0");
    check("QQ.goto 0 > a", "0.35.11");
    check("5 > a\n(a.plus 1).add 2 > b", "0.23.10");
}

#[test]
fn a_name_that_may_be_the_programs_own_tells_nothing() {
    for text in [
        "[list] > a\n  list.add 1 > @",
        "[] > memory\nmemory > a",
        "[] > a\n  array > @\n  [] +> works\n    true > @",
        "seq (* 1 2) > a",
    ] {
        assert_eq!(release(&[text]), Release::NEWEST, "{text}");
    }
}

#[test]
fn the_runtimes_sources_change_nothing() {
    let runtime = "+package org.eolang\n\n[] > cage";
    assert_eq!(release(&["cage 0 > a", runtime]), release(&["cage 0 > a"]));
    assert_eq!(release(&["cage 0 > a", "[] > cage"]), Release::NEWEST);
}
