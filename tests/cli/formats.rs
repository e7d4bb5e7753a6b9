//! The formats that tools read.

use serde_json::{Value, json};

use crate::project::{ORPHAN, Project, Run, column, looping};

fn sarif_results(run: &Run) -> Value {
    run.json()["runs"][0]["results"].take()
}

#[test]
fn plain_prints_loops_as_chains_and_the_rest_as_lines() {
    let out = Project::with("a.eo", looping() + ORPHAN).odin("analyze --format plain").out;
    let inherited = "  derived.run (was last redefined in \"base\")";
    let chain = format!("derived:\n{inherited} ->\n  derived.step ->\n{inherited}\n");
    let line = out.strip_prefix(&chain).unwrap();
    assert!(line.starts_with("a.eo:11:3: error: ") && line.ends_with(" [undefined-decoratee]\n"));
}

#[test]
fn json_gives_each_step_with_its_call() {
    let report = Project::with("a.eo", looping()).analyze("./a.eo").json();
    let chain = json!([
        { "name": "run", "defined_in": "base", "file": "a.eo", "line": 3, "column": 5 },
        { "name": "step", "defined_in": "derived", "file": "a.eo", "line": 9, "column": 5 },
    ]);
    assert_eq!(report["findings"][0]["chain"], chain);
    assert_eq!(report["findings"][0]["object"], "derived");
    assert_eq!((&report["version"], &report["summary"]["errors"]), (&json!(1), &json!(1)));
}

#[test]
fn sarif_has_what_code_scanning_requires() {
    let run = Project::with("my src/#1%.eo", looping()).odin("analyze --format sarif").exits(1);
    let result = &sarif_results(&run)[0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "my%20src/%231%25.eo");
    assert_eq!(place["region"]["startLine"], 8);
    let steps = &result["codeFlows"][0]["threadFlows"][0]["locations"];
    assert_eq!(steps[1]["location"]["message"]["text"], "2. derived.step calls base.run");
    for rule in run.json()["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap() {
        let length = |field: &str| rule[field]["text"].as_str().unwrap().len();
        assert!(length("shortDescription") > 0 && length("help") > 0);
        assert!((1..1000).contains(&length("fullDescription")));
    }
}

#[test]
fn sarif_stays_within_the_limit_on_results_and_says_so() {
    let source: String = (0..25_001).map(|n| format!("[] > o{n}\n  nobody > @\n")).collect();
    let log = Project::with("a.eo", source).odin("analyze --format sarif").json();
    assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), 25_000);
    let notifications = &log["runs"][0]["invocations"][0]["toolExecutionNotifications"];
    assert!(notifications.to_string().contains("of 25001 findings"));
}

#[test]
fn fingerprints_differ_between_findings_and_survive_moved_lines() {
    let calls = "[] > a\n  [self] > f\n    seq > @\n      self.g self\n      self.g self\n";
    let prints = |source: String| {
        let run = Project::with("a.eo", source).odin("analyze --format gitlab");
        column(&run.json(), "fingerprint")
    };
    let before = prints(calls.to_owned());
    assert_ne!(before[0], before[1]);
    assert_eq!(prints(format!("[] > first\n{calls}")), before);
}

#[test]
fn review_services_get_paths_from_the_root_of_the_repository() {
    let project = Project::with("src/a.eo", looping());
    let mut job = project.command("analyze --format gitlab");
    job.current_dir(project.path("src")).env("CI_PROJECT_DIR", project.path(""));
    let location = json!({ "path": "src/a.eo", "lines": { "begin": 8 } });
    assert_eq!(Run::of(&mut job).json()[0]["location"], location);

    project.write(".git/HEAD", "");
    project.odin_in("src", "analyze --format github").prints("file=src/a.eo,line=8,");
    let mut absolute = project.command("analyze --format sarif");
    Run::of(absolute.arg(project.path("src"))).prints("\"uri\": \"src/a.eo\"");
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_start_a_workflow_command() {
    let run = Project::with("a,%\n::stop.eo", looping()).odin("analyze --format github");
    assert_eq!(run.out.lines().count(), 1);
    run.prints("::error title=odin (mutual-recursion),file=a%2C%25%0A%3A%3Astop.eo,line=8,");
}

#[cfg(unix)]
#[test]
fn control_characters_stay_text_in_every_format() {
    let odd = "\x1b[2J\u{9b}\u{202e}";
    let source = looping().replace("self.run self", &format!("self.run self \"{odd}\""));
    let project = Project::with(&format!("{odd}.eo"), source).and("twin.eo", looping());
    let reports =
        ["text", "plain", "json", "sarif", "github", "gitlab", "dot"].map(|it| ("analyze", it));
    for (command, format) in reports.into_iter().chain([("graph", "mermaid"), ("graph", "json")]) {
        let run = project.odin(&format!("{command} --format {format} . {odd}absent.eo")).exits(2);
        assert!(!(run.out + &run.err).contains(['\x1b', '\u{9b}', '\u{202e}']), "{format}");
    }
}

#[test]
fn every_format_says_what_was_cut() {
    let second = "[] > base\n  [self] > walk\n    self.step self > @\n";
    let source = looping()
        .replace("[] > base\n", second)
        .replace("self.run self", "(self.run self).plus (self.walk self)");
    let project = Project::with("a.eo", source);
    let reports =
        ["text", "plain", "json", "sarif", "github", "gitlab", "dot"].map(|it| ("analyze", it));
    for (command, format) in reports.into_iter().chain([("graph", "mermaid"), ("graph", "json")]) {
        let run = project.odin(&format!("{command} --format {format} --max-chains 1"));
        assert!((run.out + &run.err).contains("--max-chains"), "{format}");
    }
}
