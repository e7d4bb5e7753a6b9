//! `odin graph`.

use serde_json::json;

use crate::project::{BASE, BROKEN, DERIVED, Project, Run, column, looping};

const BYSTANDER: &str = "[] > bystander\n  [self] > idle\n    0 > @\n";

fn nodes(project: &Project, flags: &str) -> Vec<String> {
    let graph = project.odin(&format!("graph --format json {flags}")).exits(0).json();
    let mut ids = column(&graph["nodes"], "id");
    ids.sort();
    ids
}

#[test]
fn dot_draws_objects_as_clusters_and_the_loop_in_red() {
    insta::assert_snapshot!(Project::with("a.eo", looping()).odin("graph").exits(0).out);
}

#[test]
fn a_large_graph_asks_for_the_ranking_that_graphviz_does_not_fail_on() {
    Project::with("a.eo", BYSTANDER.repeat(50)).odin("graph").prints("newrank=true");
}

#[test]
fn mermaid_draws_objects_as_subgraphs() {
    insta::assert_snapshot!(Project::with("a.eo", looping()).odin("graph --format mermaid").out);
}

#[test]
fn mermaid_links_no_subgraph_to_itself() {
    Project::with("a.eo", "[] > a\n  a > @\n")
        .odin("graph --format mermaid")
        .prints("own0 -.-> own0");
}

#[test]
fn json_says_for_which_object_a_call_lands_in_a_redefinition() {
    let graph = Project::with("a.eo", looping()).odin("graph --format json").json();
    let edge = json!({
        "from": "base.run", "to": "derived.step", "kind": "call", "cycle": true, "for": ["derived"],
        "file": "a.eo", "line": 3, "column": 5,
    });
    assert!(graph["edges"].as_array().unwrap().contains(&edge), "{graph:#}");
}

#[test]
fn cycles_only_keeps_the_decoration_between_the_objects_of_a_loop() {
    let derived = DERIVED.replace("base", "middle");
    let others = "[] > middle\n  base > @\n[] > heir\n  derived > @\n";
    let project = Project::with("a.eo", [BASE, &derived, others, BYSTANDER].concat());
    let kept = ["base", "base.run", "derived", "derived.step", "middle"];
    assert_eq!(nodes(&project, "--cycles-only"), kept);
}

#[test]
fn focus_keeps_decoratees_and_decorators_but_no_siblings() {
    let project = Project::with("a.eo", looping() + BYSTANDER + "[] > sibling\n  base > @\n");
    let family = ["base", "base.run", "base.step", "derived", "derived.step"];
    assert_eq!(nodes(&project, "--focus derived"), family);
    assert_eq!(nodes(&project, "--focus base"), [&family[..], &["sibling"]].concat());
    project.odin("graph --focus derivd").fails_with("Did you mean \"derived\"?");
}

#[test]
fn a_shared_name_gets_its_file_and_then_its_line() {
    let project =
        Project::with("a.eo", "[] > twin\n[] > only\n").and("b.eo", "[] > twin\n[] > twin\n");
    assert_eq!(nodes(&project, ""), ["a.eo:twin", "b.eo:twin@1", "b.eo:twin@2", "only"]);
}

#[test]
fn a_library_is_drawn_only_where_it_is_touched() {
    let unused = "[] > unused\n  base > @\n  [self] > step\n    1 > @\n";
    let project =
        Project::with("lib/a.eo", [BASE, BYSTANDER, unused].concat()).and("b.eo", DERIVED);
    let touched = ["base", "base.run", "derived", "derived.step"];
    assert_eq!(nodes(&project, "--library lib"), touched);
}

#[cfg(unix)]
#[test]
fn odd_file_names_are_escaped() {
    let project = Project::with("\"<b>&\\.eo", BYSTANDER).and("a.eo", BYSTANDER);
    let dot = project.odin("graph").prints(r#""\"<b>&\\.eo:bystander.idle""#);
    dot.prints(r#"tooltip="\"<b>&amp;\\.eo:2""#).prints(r"&quot;&lt;b&gt;&amp;\\.eo:bystander");
    project.odin("graph --format mermaid").prints("[\"#34;#60;b#62;#38;#92;.eo#58;bystander\"]");
}

#[test]
fn the_extension_picks_the_format_unless_a_flag_does() {
    let project = Project::with("a.eo", BASE);
    let cases = [("g.mmd", "", "flowchart"), ("g.JSON", "", "{"), ("g.gv", "", "digraph")];
    for (file, flag, start) in cases.into_iter().chain([("g.json", "--format dot", "digraph")]) {
        project.odin(&format!("graph --output {file} {flag}")).exits(0);
        assert!(project.read(file).starts_with(start), "{file}");
    }
}

#[test]
fn bad_input_is_named_and_the_rest_is_drawn() {
    let project = Project::with("a.eo", BROKEN).and("b.eo", BASE);
    project.odin("graph").fails_with("a.eo:2:").prints("base.run");
}

#[test]
fn missing_graphviz_is_explained_and_leaves_no_file() {
    let project = Project::with("a.eo", BASE);
    let mut command = project.command("graph --output g.png");
    Run::of(command.env("PATH", project.path("nowhere"))).fails_with("install graphviz");
    assert!(!project.path("g.png").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn files_whose_names_print_alike_have_different_nodes() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let project = Project::new();
    for name in [b"\xfe.eo", b"\xff.eo"] {
        std::fs::write(project.path("").join(OsStr::from_bytes(name)), BYSTANDER).unwrap();
    }
    let ids = ["#1", "#2", ".idle#1", ".idle#2"].map(|it| format!("\u{fffd}.eo:bystander{it}"));
    assert_eq!(nodes(&project, ""), ids);
}

#[test]
fn an_applied_decoratee_is_a_decoration_and_no_call() {
    let program = "[x] > inner\n  x > @\n[x] > outer\n  inner x > @\n";
    let graph = Project::with("a.eo", program).odin("graph --format json").exits(0).json();
    assert_eq!(crate::project::column(&graph["edges"], "kind"), ["decorates"]);
}
