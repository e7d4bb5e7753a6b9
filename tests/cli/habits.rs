//! What people type without thinking gets a pointer to what they meant.

use crate::project::{BASE, Project, looping};

#[test]
fn an_extension_that_names_another_format_is_pointed_out() {
    let project = Project::with("a.eo", BASE);
    let hint = |line| project.odin(line).exits(0).err.lines().any(|it| it.starts_with("hint: "));
    let said = project.odin("analyze -o r.HTML").err;
    assert!(said.contains("\"r.HTML\" is written as text. For html, use --format html."), "{said}");
    for line in
        ["analyze --format json -o r.sarif", "graph -o g.pdf", "graph --format json -o g.svg"]
    {
        assert!(hint(line), "{line}");
    }
    for line in ["analyze -o r.txt", "analyze --format gitlab -o r.json", "graph -o g.gv"] {
        assert!(!hint(line), "{line}");
    }
}

#[test]
fn a_path_is_no_command() {
    let project = Project::with("my$src/a.eo", BASE);
    project.odin("my$src").fails_with("odin analyze 'my$src'");
    project.odin("analyse").fails_with("'analyze'");
}

#[test]
fn an_eo_file_is_evaluated_and_not_run() {
    Project::with("a.eo", BASE).odin("run a.eo").fails_with("odin eval OBJECT a.eo");
}

#[test]
fn a_chart_that_mermaid_would_refuse_is_pointed_out() {
    let said = |calls: usize| {
        let text: String =
            (0..calls).map(|n| format!("[x] > f{}\n  f{n} x > @\n", n + 1)).collect();
        let project = Project::with("a.eo", format!("[x] > f0\n  x > @\n{text}"));
        project.odin("graph --format mermaid").exits(0).err
    };
    assert_eq!(said(100), "");
    assert!(said(600).contains("before version 13 draws up to 500"));
    assert!(said(3_000).contains("Mermaid draws up to 50000"));
}

#[cfg(unix)]
#[test]
fn code_review_gets_the_target_of_a_link_and_a_baseline_its_name() {
    let project = Project::with("real/b.eo", looping()).and("src/empty.eo", "");
    std::os::unix::fs::symlink("../real/b.eo", project.path("src/a.eo")).unwrap();
    for format in ["sarif", "github", "gitlab"] {
        let out = project.odin(&format!("analyze src --format {format}")).exits(1).out;
        assert!(out.contains("real/b.eo") && !out.contains("src/a.eo\""), "{out}");
    }
    project.odin("analyze src --write-baseline known.json").exits(0);
    assert!(project.read("known.json").contains("\"src/a.eo\""));
}
