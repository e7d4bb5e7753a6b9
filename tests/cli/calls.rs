//! The graph of today's EO: calls and decoration through arguments, tests, and the library.

use serde_json::Value;

use crate::project::{BITS, Project};

fn graph(project: &Project, flags: &str) -> Value {
    project.odin(&format!("graph --format json {flags}")).exits(0).json()
}

/// `a -> b` is a call, and `a => b` a decoration. A step of a loop ends in `!`.
fn edges(project: &Project) -> Vec<String> {
    let edge = |it: &Value| {
        let arrow = if it["kind"] == "call" { "->" } else { "=>" };
        let mark = if it["cycle"] == true { "!" } else { "" };
        format!("{} {arrow} {}{mark}", it["from"].as_str().unwrap(), it["to"].as_str().unwrap())
    };
    let mut edges: Vec<_> =
        graph(project, "")["edges"].as_array().unwrap().iter().map(edge).collect();
    edges.sort();
    edges
}

fn edges_of(program: &str) -> Vec<String> {
    edges(&Project::with("a.eo", program))
}

fn marked(graph: &Value, flag: &str) -> Vec<Value> {
    let nodes = graph["nodes"].as_array().unwrap().iter();
    nodes.filter(|node| node[flag] == true).map(|node| node["id"].clone()).collect()
}

fn built(project: Project) -> Project {
    project.and("pom.xml", "<project/>").with_library("target/eo/2-pull")
}

#[test]
fn calls_and_decoration_go_through_arguments() {
    let program = "\
[kilos] > crate
  kilos.times 2 > weight
[origin] > wrapped
  origin > @
  origin.weight.plus 1 > weight
[] > feather
  0.plus 0 > weight
[kilos] > shipped
  (wrapped (crate kilos)).weight > @
";
    let expected = [
        "shipped -> crate",
        "shipped -> wrapped",
        "shipped -> wrapped.weight",
        "wrapped => crate",
        "wrapped.weight -> crate.weight",
    ];
    assert_eq!(edges_of(program), expected);
}

#[test]
fn a_function_that_is_passed_is_called_where_it_is_applied() {
    let program = "[f] > twice\n  f (f 1) > @\n[x] > next\n  x.plus 1 > @\ntwice next > three\n";
    assert_eq!(edges_of(program), ["three -> next", "three -> twice", "twice -> next"]);
}

#[test]
fn a_function_leads_to_its_helper_and_past_its_locals() {
    let program = "\
[n] > area
  side.times side > @
  rounded n > side
  [x] > rounded
    x.plus 0.5 > @
";
    assert_eq!(
        edges_of(program),
        ["area -> area.rounded", "area -> area.side", "area.side -> area.rounded"]
    );
}

#[test]
fn an_object_that_passes_through_a_tuple_is_followed() {
    let program = "\
[] > cat\n  1.plus 1 > legs
[] > table\n  2.plus 2 > legs
[] > main\n  ((* cat).at 0).legs > @
";
    assert_eq!(edges_of(program), ["main -> cat", "main -> cat.legs"]);
}

#[test]
fn the_library_is_one_call_deep_and_tests_are_marked() {
    let project = built(Project::with("bits.eo", BITS));
    assert_eq!(edges(&project), ["bits -> bits!", "bits -> halved", "bits.counts-three -> bits"]);
    let graph = graph(&project, "");
    assert_eq!(marked(&graph, "external"), ["halved"]);
    assert_eq!(marked(&graph, "test"), ["bits.counts-three"]);
    project.odin("graph").prints("label=\"number.halved\"");
}

#[test]
fn a_name_that_two_kinds_of_data_have_is_told_by_the_data() {
    let program = "[x] > half\n  x.halved > @\n[x] > unused\n  x.halved > @\nhalf \"ab\" > main\n";
    let project = built(Project::with("a.eo", program)).and(
        "target/eo/2-pull/string.eo",
        "[as-bytes] > string\n  as-bytes > @\n  as-bytes.eq 1 > halved\n",
    );
    assert_eq!(edges(&project), ["half -> string.halved", "main -> half"]);
}

#[test]
fn a_library_renames_no_node_of_the_program() {
    let project = built(Project::with("a.eo", "+package shop\n[x] > halved\n  5.halved > @\n"));
    assert_eq!(edges(&project), ["halved -> target/eo/2-pull/number/halved.eo:halved"]);
}

#[test]
fn a_package_shows_in_labels_and_may_lead_the_focus() {
    let file = |package: &str| format!("+package {package}\n[] > cart\n");
    let project = Project::with("a/cart.eo", file("a")).and("b/cart.eo", file("b"));
    assert_eq!(graph(&project, "--focus b.cart")["nodes"][0]["id"], "b/cart.eo:cart");
    project.odin("graph").prints("<b>a.cart</b>");
}

#[test]
fn the_tests_of_an_older_release_are_marked() {
    let project = Project::with("a.eo", "+junit\n[] > adds\n  2.plus 2 > @\n");
    assert_eq!(marked(&graph(&project, ""), "test"), ["adds"]);
}
