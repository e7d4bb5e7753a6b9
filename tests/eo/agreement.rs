//! What the program itself enters is an error, and a loop counts by its worst way round.

use crate::check::{BASE, analyze, check};

#[test]
fn a_loop_of_one_objects_methods_is_an_error_only_where_it_is_entered() {
    let spinner = |mark| format!("[] > top\n  [self] > spin {mark}\n    self.spin self > @\n");
    let error = spinner("#! error infinite-recursion top.spin");
    check(&spinner(""));
    check(&format!("{}  [] -> throws\n    top.spin top > @\n", spinner("")));
    check(&format!("{error}top.spin top > main\n"));
    check(&format!("{error}  [] +> works\n    (* top).head.spin top > @\n"));
    check(&format!("{error}[] > app\n  top.spin top > part\n  false.if part 0 > @\n"));
}

#[test]
fn a_guarded_loop_becomes_an_error_where_the_program_never_leaves_it() {
    let program = |severity, start| {
        format!(
            "{BASE}[] > heir\n  base > @
  [self x] > step #! {severity} mutual-recursion base.run heir.step
    (x.eq 0).if 0 (self.run self (x.minus 2)) > @
heir.run heir {start} > main\n"
        )
    };
    assert_eq!(check(&program("warning", 4)).findings()[0].witness, None);
    assert_eq!(check(&program("error", 3)).findings()[0].witness.as_deref(), Some("main"));
}

/// `price` reaches `rate` through `quick` under a condition, and through `slow` and `slower` under
/// `guard`.
fn two_ways(guard: &str, severity: &str) -> String {
    format!(
        "[] > shop
  [self x] > price
    seq (* ((x.eq 9).if (self.quick self x) 0) ({guard}.if (self.slow self x) 0)) > @
  [self x] > quick
    self.tax self x > @
  [self x] > slow
    self.slower self x > @
  [self x] > slower
    self.tax self x > @
  [self x] > tax
    self.rate self x > @
  [self x] > rate
    1 > @
[] > abroad
  shop > @
  [self x] > rate #! {severity} mutual-recursion shop.price shop.quick shop.tax abroad.rate
    self.price self x > @
"
    )
}

#[test]
fn a_loop_has_the_severity_of_its_worst_way_round() {
    check(&two_ways("(x.eq 7)", "warning"));
    let report = check(&two_ways("true", "error")).to_string();
    assert!(report.contains("longer way round"), "{report}");
}

#[test]
fn an_heir_is_named_as_long_as_it_keeps_some_way_round() {
    let heir = |name, base, method| {
        format!("[] > {name}\n  {base} > @\n  [self x] > {method}\n    0 > @\n")
    };
    let heirs = [
        heir("half", "abroad", "quick"),
        heir("both", "half", "slow"),
        heir("whole", "abroad", "tax"),
    ];
    let report = check(&(two_ways("true", "error") + &heirs.concat()));
    assert_eq!(report.findings()[0].inherited_by, ["half"]);
}

#[test]
fn an_attribute_of_a_decoratee_without_a_name_is_run_too() {
    check(
        "[] > a\n  [] > @\n    while (true > [i]) (1 > [i]) > spin #! error infinite-recursion a.@.spin\n",
    );
}

#[test]
fn a_private_method_is_not_inherited() {
    let base = BASE.replace("> run", ">> run");
    check(&format!(
        "{base}[] > heir\n  base > @\n  [self x] > step\n    self.run self x > @ #! error undefined-method\n"
    ));
}

#[test]
fn labels_pick_the_branch() {
    check("if true:0 1:1 a:2 > a\n");
    check("true.if a:1 1:0 > a\n");
    check("if a:1 true:0 1:2 > a #! error infinite-recursion a\n");
}

#[test]
fn a_cell_that_nothing_writes_does_not_hide_a_loop_through_a_constant() {
    check(
        "+junit\n\nmemory 0 > cell\n[n] > up #! note runaway-recursion up\n  n.plus 1 > next!\n  (n.eq 0).if 0 (up next) > @\n",
    );
}

#[test]
fn a_run_that_uses_up_its_budget_says_so() {
    let report =
        analyze("[n] > down\n  (n.lt 1).if 0 (down (n.minus 1)) > @\ndown 9000000 > main\n");
    assert!(report.findings().is_empty());
    assert!(report.to_string().contains("The budget ran out before `main`"), "{report}");
}

#[test]
fn a_long_ring_of_guarded_functions_is_found() {
    let function = |at: usize| {
        format!("[n] > f{at}\n  (n.eq 0).if 0 (f{} (n.minus 1)) > @\n", (at + 1) % 3_000)
    };
    let report = analyze(&(0..3_000).map(function).collect::<String>());
    assert_eq!(report.findings().iter().map(|it| it.chain.len()).collect::<Vec<_>>(), [3_000]);
}

#[test]
fn parameters_that_nothing_uses_hide_no_input() {
    let (voids, rest): (String, String) = (0..5_000).map(|at| (format!(" p{at}"), " 0")).unzip();
    check(&format!(
        "[n{voids}] > f #! note runaway-recursion f\n  (n.eq 0).if 0 (f (n.minus 1){rest}) > @\n"
    ));
}
