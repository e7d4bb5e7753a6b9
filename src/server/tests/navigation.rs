use serde_json::{Value, json};

use super::editor::{Editor, start};
use super::{BASE, DERIVED};
use crate::server::Diagnostics;

fn editor(capabilities: Value) -> Editor {
    let files = [("base.eo", BASE), ("derived.eo", DERIVED)];
    Editor::start(&files, Diagnostics::of).initialized(json!({"textDocument": capabilities}))
}

fn each(items: &Value, pointer: &str) -> Vec<Value> {
    items.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap().clone()).collect()
}

#[test]
fn a_request_sees_the_edit_before_it() {
    let mut editor = editor(json!({}));
    editor.open("derived.eo", DERIVED);
    editor.retype(
        "derived.eo",
        &format!("# 😀\n\n{DERIVED}  [x > half-typed\n  \"😀\".plus base > y\n"),
    );
    for (place, expected) in [([5, 9], [1, 11]), ([7, 16], [0, 5])] {
        let found = editor.ask_at("definition", "derived.eo", place);
        assert_eq!(found[0]["uri"], editor.uri("base.eo"));
        assert_eq!(start(&found[0]["range"]), expected);
    }
    assert_eq!(editor.ask_at("definition", "derived.eo", [u32::MAX >> 1, 0]), json!(null));
    assert_eq!(editor.ask_at("definition", "missing.eo", [0, 0]), json!(null));
}

#[test]
fn a_hover_names_a_recursive_decoratee_once() {
    let mut editor = editor(json!({}));
    editor.open("a.eo", "[] > a\n  down 1 > @\n[n] > down\n  down n > @\n");
    let text = &editor.ask_at("hover", "a.eo", [0, 5])["contents"]["value"];
    assert_eq!(text, "a\n\n[] > a\n\nDecorates down");
}

#[test]
fn a_hover_has_the_verdict_on_a_recursion() {
    let mut editor = editor(json!({}));
    editor.open("a.eo", "[n] > down\n  (n.lt 1).if 0 (down (n.minus 1)) > @\n");
    let text = &editor.ask_at("hover", "a.eo", [0, 7])["contents"]["value"];
    let verdict = "This recursion ends: `n` falls by at least 1 toward 1.";
    assert!(text.as_str().unwrap().ends_with(verdict), "{text}");
}

#[test]
fn references_span_files() {
    let mut editor = editor(json!({}));
    let found = editor.ask_at("references", "base.eo", [1, 11]);
    assert_eq!(each(&found, "/uri"), [editor.uri("base.eo"), editor.uri("derived.eo")]);
    assert_eq!(each(&found, "/range").iter().map(start).collect::<Vec<_>>(), [[1, 11], [3, 9]]);
}

#[test]
fn a_hover_has_the_comment_the_redefinition_and_the_decoratees() {
    let mut editor = editor(json!({"hover": {"contentFormat": ["markdown"]}}));
    editor.open("a.eo", "\n[] > a`\n  derived > @\n  # Not ``` <b>markup</b>.\n  [self] > step\n");
    let mut hover = |place| editor.ask_at("hover", "a.eo", place)["contents"]["value"].clone();
    assert_eq!(hover([1, 5]), "`` a` ``\n\n```eo\n[] > a`\n```\n\nDecorates `derived` → `base`");
    assert_eq!(
        hover([4, 11]),
        "`` a`.step ``\n\n````eo\n# Not ``` <b>markup</b>.\n[self] > step\n````\n\nTakes `self`\n\nRedefines `derived.step`"
    );
}

#[test]
fn the_call_hierarchy_goes_round_the_loop() {
    let mut editor = editor(json!({}));
    let step = editor.ask_at("prepareCallHierarchy", "derived.eo", [2, 11])[0].clone();
    let callers =
        editor.ask("callHierarchy/incomingCalls", json!({"item": step}))["result"].clone();
    assert_eq!(each(&callers, "/from/name"), ["run"]);
    assert_eq!(start(&callers[0]["fromRanges"][0]), [2, 9]);
    let callees = editor.ask("callHierarchy/outgoingCalls", json!({"item": callers[0]["from"]}));
    assert_eq!(each(&callees["result"], "/to/detail"), ["base", "derived"]);
}

#[test]
fn document_symbols_nest_if_the_client_can_show_that() {
    let nesting = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
    let nested = editor(nesting).ask_at("documentSymbol", "base.eo", [0, 0]);
    assert_eq!(each(&nested, "/name"), ["base"]);
    assert_eq!(each(&nested[0]["children"], "/name"), ["run", "step"]);
    let flat = editor(json!({})).ask_at("documentSymbol", "base.eo", [0, 0]);
    assert_eq!(each(&flat, "/name"), ["base", "run", "step"]);
}

#[test]
fn workspace_symbols_come_best_first() {
    let mut editor = editor(json!({}));
    editor.open("a.eo", "[] > reunion\n[] > prune\n[] > Runner\n");
    let mut search =
        |query| editor.ask("workspace/symbol", json!({"query": query}))["result"].clone();
    assert_eq!(each(&search("run"), "/name"), ["run", "Runner", "prune", "reunion"]);
    assert_eq!(each(&search("der.st"), "/containerName"), ["derived"]);
}
