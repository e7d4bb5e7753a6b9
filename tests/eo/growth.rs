//! Loops on text, tuples and memory that change on each trip.

use crate::check::check;

#[test]
fn a_text_grows_past_its_width() {
    check(
        r#"
[text] > padded  #! error infinite-recursion padded
  (text.length.eq 3).if text (padded (string (text.concat "é"))) > @
  padded "wide" ++> keeps-a-wide-text
"#,
    );
}

#[test]
fn a_text_that_grows_to_a_bound_ends() {
    check(
        r#"
[text] > padded
  (text.length.gte 100000).if text (padded (string (text.concat "."))) > @
  padded "a" ++> pads
"#,
    );
}

#[test]
fn a_growing_text_keeps_its_start() {
    check(
        r#"
[path] > rooted  #! error infinite-recursion rooted
  (path.starts-with "/").if path (rooted (string (path.concat "/"))) > @
  rooted "a" ++> adds-a-slash
"#,
    );
}

#[test]
fn a_tuple_grows_past_its_length() {
    check(
        "
[row] > filled  #! error infinite-recursion filled
  (row.length.eq 2).if 0 (filled (row.with 0)) > @
  filled (* 1 2 3) ++> keeps-a-long-row
",
    );
}

fn counter(exit: &str, mark: &str) -> String {
    format!(
        "
[] > drain  {mark}
  malloc.for > @
    5
    [cell]
      while > @
        {exit} > [i]
        cell.put (cell.as-number.minus 2) > [i]
"
    )
}

#[test]
fn a_number_in_memory_steps_over_its_exit() {
    check(&counter("(cell.as-number.eq 0).not", "#! error infinite-recursion drain"));
    check(&counter("cell.as-number.gt -100000", ""));
}

#[test]
fn a_format_that_may_fail_proves_nothing_where_that_is_caught() {
    check(
        r#"
[n] > largest  #! note runaway-recursion largest
  (recovered (seq (* ("%d".printf (* n)) false)) true).if n (largest (n.times 2)) > @
  largest 1 ++> overflows
"#,
    );
}
