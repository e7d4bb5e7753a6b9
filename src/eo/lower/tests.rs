//! Each test gives a file and its unit, as `odin debug unit` prints it.

use crate::eo::tests::sources;
use crate::eo::{Stage, print_stage};

#[track_caller]
fn check(text: &str, unit: &[&str]) {
    let printed = print_stage(&sources(&[text]), &Stage::Units);
    assert_eq!(printed.lines().collect::<Vec<_>>(), unit);
}

#[test]
fn a_name_is_bound_to_the_nearest_attribute_or_left_free() {
    check(
        "[x] > a\n  x.plus y > @\n",
        &[
            "%0 = void",
            "%1 = x of %5",
            "%2 = %1.plus",
            "%3 = free y",
            "%4 = apply %2 %3",
            "%5 = formation",
            "  x: argument 0",
            "  @: %4",
            "%6 = formation",
            "  a: %5",
        ],
    );
}

#[test]
fn a_named_argument_is_an_attribute_and_a_use_of_it() {
    check(
        "f (1 > one!):x 2:0 > a\n",
        &[
            "%0 = free f",
            "%1 = 1",
            "%2 = bytes %1",
            "%3 = 2",
            "%4 = one of %6",
            "%5 = apply %0 %4:x %3:0",
            "%6 = formation",
            "  one: %2",
            "  a: %5",
        ],
    );
}

#[test]
fn a_declared_parent_takes_no_argument() {
    check(
        "[^ x] > a\n  \"one\" >> b\n",
        &[
            "%0 = void",
            "%1 = void",
            "%2 = \"one\"",
            "%3 = formation",
            "  ^: %0",
            "  x: argument 0",
            "  private b: %2",
            "%4 = formation",
            "  a: %3",
        ],
    );
}
