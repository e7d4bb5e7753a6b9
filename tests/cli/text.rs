//! The default report.

use crate::project::{BASE, DERIVED, Project, looping};

#[test]
fn a_loop_is_told_step_by_step() {
    let run = Project::with("a.eo", looping()).odin("analyze");
    let run = run.prints("error[mutual-recursion]").prints("[a.eo:8:3]");
    let run = run.prints("3 self.step self > @").prints("1. base.run calls derived.step");
    run.prints("9 self.run self > @").prints("2. derived.step calls base.run");
}

#[test]
fn a_loop_in_three_files_is_one_report_that_quotes_them_all() {
    let project = Project::with("base.eo", BASE)
        .and("middle.eo", "[] > middle\n  base > @\n  [self] > go\n    self.run self > @\n")
        .and("derived.eo", DERIVED.replace("base", "middle").replace("self.run", "self.go"));
    let out = project.odin("analyze").prints("Checked 3 files: 1 error.").out;
    let headings: Vec<_> = out.lines().filter_map(|line| line.trim().strip_prefix("╭─")).collect();
    assert_eq!(headings, ["[derived.eo:3:3]", "[base.eo:3:5]", "[middle.eo:4:5]"]);
}

#[test]
fn heirs_are_named_and_then_counted() {
    let heirs: String = (1..=7).map(|n| format!("[] > h{n}\n  derived > @\n")).collect();
    Project::with("a.eo", looping() + &heirs).odin("analyze").prints("\"h5\" and 2 more.");
}

#[test]
fn a_long_chain_keeps_its_ends() {
    let cycle = (0..1000).map(|n| format!("[] > o{n}\n  o{} > @\n", (n + 1) % 1000));
    let run = Project::with("a.eo", String::from_iter(cycle)).odin("analyze");
    let run = run.prints("1. o0 decorates o1").prints("1000. o999 decorates o0");
    assert!(run.prints("988 of the loop's 1000 steps").out.lines().count() < 100);
}

#[test]
fn a_long_line_is_cut_down_to_its_mark() {
    let padding = "я".repeat(100_000);
    let call = format!("\"{padding}\".concat (self.lost self) \"{padding}\" > @");
    let run = Project::with("a.eo", format!("[] > a\n  [self] > f\n    {call}\n")).odin("analyze");
    let run = run.prints("[a.eo:3:100016]").prints("яя\".concat (self.lost self) \"яя");
    assert!(run.out.len() < 2000);
}

#[test]
fn a_mark_stays_under_its_code_after_tabs_and_escapes() {
    let source = "[] > a\n\t[self] > f\n\t\t\"\x1b\".concat (self.lost self) > @\n";
    let out = Project::with("a.eo", source).odin("analyze").out;
    let mut lines = out.lines().skip_while(|line| !line.contains(r"\u{1b}"));
    let (code, underline) = (lines.next().unwrap(), lines.next().unwrap());
    let column = |line: &str, text| line[..line.find(text).unwrap()].chars().count();
    assert_eq!(column(underline, "─"), column(code, "self.lost"));
}
