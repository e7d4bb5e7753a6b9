//! `--write-baseline` and `--baseline`.

use crate::project::{BASE, BROKEN, DERIVED, ORPHAN, Project, looping};

const LOST_CALL: &str = "      self.lost self\n";

fn recorded(source: &str) -> Project {
    let project = Project::with("src/a.eo", source);
    project.odin("analyze --write-baseline known.json").exits(0);
    project
}

/// Users commit these files, so this text may never change.
const VERSION_1: &str = r#"{
  "version": 1,
  "findings": [
    {
      "file": "src/a.eo",
      "rule": "mutual-recursion",
      "object": "derived",
      "chain": [
        "base.run",
        "derived.step"
      ],
      "severity": "error",
      "count": 1
    },
    {
      "file": "src/a.eo",
      "rule": "undefined-decoratee",
      "object": "orphan",
      "code": "nobody > @",
      "severity": "error",
      "count": 1
    }
  ]
}
"#;

#[test]
fn version_1_is_written_sorted_and_read_back() {
    let project = recorded(&[ORPHAN, BASE, DERIVED].concat());
    assert_eq!(project.read("known.json"), VERSION_1);
    project.write("known.json", format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n")));
    project.odin("analyze --baseline known.json").exits(0).prints("hides 2 known findings");
}

#[test]
fn findings_stay_hidden_when_code_moves_or_is_indented_anew() {
    let cycle = ["[] > a\n  b > @\n", "[] > b\n  a > @\n"];
    let project = recorded(&[BASE, DERIVED, ORPHAN, cycle[0], cycle[1]].concat());
    project.write(
        "src/a.eo",
        [cycle[1], ORPHAN, DERIVED, cycle[0], BASE].concat().replace("  ", "\t"),
    );
    project.odin("analyze --baseline known.json").exits(0).prints("hides 3 known findings");
}

#[test]
fn one_more_of_a_known_finding_is_new() {
    let source = format!("[] > a\n  [self] > f\n    seq > @\n{LOST_CALL}{LOST_CALL}");
    let project = recorded(&source);
    project.write("src/a.eo", source + LOST_CALL);
    assert_eq!(project.analyze("--baseline known.json").exits(1).rules(), ["undefined-method"]);
}

#[test]
fn a_finding_that_became_more_severe_is_new() {
    let project = recorded(&looping());
    project.write("known.json", project.read("known.json").replace("error", "warning"));
    project.odin("analyze --baseline known.json").exits(1);
}

#[test]
fn it_works_from_any_folder() {
    let project = recorded(&looping());
    project.odin_in("src", "analyze ../src/a.eo --baseline ../known.json").prints("hides 1");
    project.write("odin.toml", "baseline = 'known.json'");
    project.odin_in("src", "analyze").exits(0).prints("hides 1");
}

#[test]
fn bad_input_is_never_recorded() {
    let project = Project::with("a.eo", BROKEN).and("b.eo", ORPHAN);
    project.odin("analyze --write-baseline known.json").exits(2).prints("syntax-error");
    assert_eq!(project.analyze("--baseline known.json").exits(2).rules(), ["syntax-error"]);
}

#[test]
fn a_baseline_that_cannot_be_read_stops_the_run_until_it_is_rewritten() {
    let project = Project::with("a.eo", ORPHAN).and("odin.toml", "baseline = 'known.json'");
    project.odin("analyze").fails_with("\"known.json\": there is no such file");
    project.write("known.json", &VERSION_1[..100]);
    project.odin("analyze").fails_with("damaged");
    project.write("known.json", r#"{"version": 2, "other": []}"#);
    project.odin("analyze").fails_with("version 2");
    project.odin("analyze --write-baseline known.json").exits(0);
    project.odin("analyze").exits(0);
}

#[test]
fn hidden_loops_do_not_count_toward_max_chains() {
    let program = |count: usize| {
        let each =
            |text: &str| (0..count).map(|i| text.replace('#', &i.to_string())).collect::<String>();
        let base = each("  [self] > m#\n    self.hub self > @\n");
        format!(
            "[] > base\n{base}[] > heir\n  base > @\n  [self] > hub\n    seq{} > @\n",
            each(" (self.m# self)")
        )
    };
    let project = recorded(&program(22));
    project.write("src/a.eo", program(21));
    project.analyze("--baseline known.json").exits(0);
    project.write("src/a.eo", program(23));
    assert_eq!(project.analyze("--baseline known.json").exits(1).rules().len(), 1);
}

#[test]
fn it_may_be_saved_in_any_encoding() {
    let project = Project::with("заказ\u{a0}1.eo", ORPHAN);
    project.odin("analyze --write-baseline known.json").exits(0);
    let text = project.read("known.json").replace('\n', "\r\n");
    let utf_16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let code_page = encoding_rs::WINDOWS_1251.encode(&text).0.into_owned();
    for bytes in [utf_16(&text), utf_16(&format!("\u{feff}{text}")), code_page] {
        project.write("known.json", bytes);
        project.odin("analyze --baseline known.json").exits(0);
    }
}
