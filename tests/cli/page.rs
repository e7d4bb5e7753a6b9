//! What the HTML page holds. `tests/page/` tries it in a browser.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::project::{BASE, BROKEN, DERIVED, ORPHAN, Project, column, looping};

fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn unpack(packed: &Value) -> Value {
    let bytes = BASE64_STANDARD.decode(packed.as_str().unwrap()).unwrap();
    serde_json::from_slice(&lz4_flex::decompress_size_prepended(&bytes).unwrap()).unwrap()
}

fn excerpts(page: &str) -> Value {
    unpack(&data(page)["blocks"][0]["excerpts"])
}

#[test]
fn both_commands_write_the_same_page_with_their_own_status() {
    let project = Project::with("a.eo", looping());
    project.odin("graph --output g.html").exits(0);
    assert_eq!(project.odin("analyze --format html").exits(1).out, project.read("g.html"));
}

#[test]
fn it_holds_only_definitions_and_quoted_lines() {
    let text = format!("# A comment.\n+package p\n\n{BASE}\n# Another.\n");
    let page = Project::with("a.eo", text).odin("graph --format html").exits(0).out;
    assert_eq!(excerpts(&page), json!([format!("\n\n\n{BASE}\n\n")]));
}

#[test]
fn it_holds_no_source_of_a_library() {
    let project = Project::with("lib/base.eo", BASE).and("src/derived.eo", DERIVED);
    let page = project.odin("analyze --format html src --library lib").exits(1).out;
    let excerpts = excerpts(&page);
    assert_eq!(
        Vec::from_iter(excerpts.as_array().unwrap().iter().filter_map(Value::as_str)),
        [DERIVED]
    );
}

#[test]
fn focus_leaves_out_the_source_of_other_objects() {
    let project = Project::with("a.eo", BASE).and("b.eo", "[] > other\n");
    let page = project.odin("graph --format html --focus base").exits(0).out;
    assert_eq!(excerpts(&page), json!([BASE, "\n"]));
}

#[test]
fn a_baseline_hides_findings_and_bad_input_is_one() {
    let project = Project::with("a.eo", looping());
    project.odin("analyze --write-baseline known.json").exits(0);
    let project = project.and("b.eo", ORPHAN).and("c.eo", BROKEN);
    let page = project.odin("analyze --format html --baseline known.json").exits(2).out;
    let report = unpack(&data(&page)["report"]);
    assert_eq!(column(&report["findings"], "rule"), ["undefined-decoratee", "syntax-error"]);
}
