//! Each witness replays, whatever else is among the files.

use crate::project::{BROKEN, Project, Run};

const FALL: &str = "[n] > fall\n  (n.eq 0).if 0 (fall (n.minus 1)) > @\n";

#[track_caller]
fn replays(project: &Project, arguments: &str, count: usize) {
    let report = project.analyze(arguments).json();
    let findings = report["findings"].as_array().unwrap();
    let replays: Vec<_> = findings.iter().filter_map(|it| it["replay"].as_array()).collect();
    assert_eq!(replays.len(), count, "{report}");
    for replay in replays {
        let words = replay.iter().map(|word| word.as_str().unwrap());
        Run::of(project.command("").args(words)).exits(1).prints("infinite-recursion");
    }
}

#[test]
fn beside_a_file_that_does_not_parse() {
    let sink = "[n] > sink\n  (n.eq 0).if 0 (sink (lower n)) > @\n";
    let project = Project::with("sink.eo", sink).and("lower.eo", "n.minus 1 > [n] > lower\n");
    replays(&project.and("fall.eo", FALL).and("broken.eo", BROKEN), "", 2);
}

#[test]
fn where_two_files_define_the_name() {
    let project = Project::with("a/fall.eo", "0 > [n] > fall\n").and("b/fall.eo", FALL);
    replays(&project.and("c/fall.eo", FALL), "", 2);
}

#[test]
fn with_the_flags_that_change_the_meaning() {
    let halve = "[n] > halve\n  (n.gt 3).if 0 (halve (n.plus (1.div 2))) > @\n  [] +> ends\n    halve 1 > @\n";
    replays(&Project::with("halve.eo", halve), "--eo-version 0.29", 1);
}

#[test]
fn from_a_path_that_looks_like_a_flag() {
    replays(&Project::with("-odd name.eo", FALL), "", 1);
}

#[test]
fn a_baseline_keeps_a_loop_whose_blame_has_moved_to_the_caller() {
    let program = "\
[] > money
  [amount] > doubled
    amount.times 2 > @
[] > bill
  money.doubled total > total
";
    let project = Project::with("bill.eo", program);
    let run = project.analyze("").exits(1);
    assert_eq!(run.json()["findings"][0]["line"], 5);
    let known = r#"{"version": 1, "findings": [{"file": "bill.eo", "rule": "infinite-recursion",
        "object": "money", "chain": ["bill.total", "money.doubled"], "severity": "error", "count": 1}]}"#;
    project.and("known.json", known).analyze("--baseline known.json").exits(0);
}
