//! The rules' documentation is true, and `docs/rules.md` is current.

use std::{env, fs};

use crate::project::{Project, Run};

const PREFACE: &str = "\
# Rules

<!-- Made from src/*/rules/*.md by `UPDATE_DOCS=1 cargo test --test cli rules`. -->

`odin explain RULE` prints the same text. [Usage](usage.md) shows how to select, ignore and silence
a rule.

| rule | severity | default | fires when |
| --- | --- | --- | --- |
";

/// The name, severity, switch and summary of each rule that `odin explain` lists.
fn listed() -> Vec<[String; 4]> {
    let out = Project::new().odin("explain").exits(0).out;
    let row = |line: &str| {
        let (name, rest) = line.split_once(' ')?;
        let (severity, rest) = rest.trim_start().split_once(' ')?;
        let (switch, summary) = rest.trim_start().split_once("  ")?;
        Some([name, severity, switch, summary.trim_start()].map(str::to_owned))
    };
    out.lines().map_while(row).collect()
}

fn explained(rule: &str) -> String {
    Project::new().odin(&format!("explain {rule}")).exits(0).out
}

/// The Markdown that `odin explain` renders.
fn page(rule: &str) -> String {
    let name = rule.replace('-', "_");
    let root = env!("CARGO_MANIFEST_DIR");
    let read = |layer| fs::read_to_string(format!("{root}/src/{layer}/rules/{name}.md")).ok();
    ["diagnostic", "eo", "procedural"].into_iter().find_map(read).unwrap()
}

/// Runs the code under `heading`. Its fence names the file's extension, or says `console`.
fn run_section(rule: &str, heading: &str) -> Run {
    let page = page(rule);
    let fenced = page.split_once(heading).unwrap().1.split("```").nth(1).unwrap();
    let (tag, code) = fenced.split_once('\n').unwrap();
    if tag == "console" {
        return Project::with("main.eo", "").analyze(code.strip_prefix("odin analyze").unwrap());
    }
    let file = format!("main.{tag}");
    // A rule that is off by default needs selecting, and no default rule may fire beside it.
    let project = Project::with(&file, code);
    let by_default = project.analyze(&file);
    if by_default.rules().is_empty() {
        project.analyze(&format!("{file} --select {rule}"))
    } else {
        by_default
    }
}

#[test]
fn each_example_has_its_finding_and_each_fix_has_none() {
    let rules = listed();
    assert!(rules.len() >= 12);
    for [rule, ..] in &rules {
        assert_eq!(run_section(rule, "### Example").rules(), [rule.as_str()]);
        assert_eq!(run_section(rule, "### Fix").rules(), [""; 0], "the fix of {rule}");
    }
}

#[test]
fn the_page_in_docs_is_current() {
    let (mut table, mut pages) = (PREFACE.to_owned(), String::new());
    for [rule, severity, switch, _] in listed() {
        let page = page(&rule);
        let summary = page.lines().next().unwrap();
        table += &format!("| [`{rule}`](#{rule}) | {severity} | {switch} | {summary} |\n");
        pages += &format!("\n## {rule}\n\n{}", page.split_once("\n\n").unwrap().1);
    }
    let (path, current) = (concat!(env!("CARGO_MANIFEST_DIR"), "/docs/rules.md"), table + &pages);
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, &current).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == current, "run this test with UPDATE_DOCS=1");
}

#[test]
fn explain_prints_no_markdown() {
    for [rule, severity, switch, summary] in listed() {
        let text = explained(&rule);
        assert!(
            text.starts_with(&format!("{rule} ({severity}, {switch})\n\n{summary}\n")),
            "{text}"
        );
        assert!(text.contains("\nExample:\n") && text.contains("\n\n    "), "{text}");
        assert!(["`", "\n#", "**", "]("].iter().all(|mark| !text.contains(mark)), "{text}");
    }
}

#[test]
fn explain_follows_the_settings() {
    let settings = "extend-select = [\"recursion\"]\n[severity]\nrecursion = \"error\"\n";
    let project = Project::with("odin.toml", settings);
    project.odin("explain recursion").exits(0).prints("recursion (error, on, by odin.toml)");
    project.odin("explain unproven-recursion").prints("--extend-select unproven-recursion");
    project.write("odin.toml", "ignore = [\"nothing\"]\n");
    project.odin("explain").exits(0).prints("mutual-recursion");
}
