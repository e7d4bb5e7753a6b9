use serde_json::json;

use super::editor::{Editor, start};

const LIBRARY: [(&str, &str); 5] = [
    ("pom.xml", "<project/>"),
    ("target/eo/2-pull/bytes.eo", "[@] > bytes\n  [] > size /Q.number\n"),
    ("target/eo/2-pull/number.eo", "[as-bytes] > number\n  [x] > plus /Q.number\n"),
    ("target/eo/2-pull/string.eo", "[as-bytes] > string\n  as-bytes > @\n"),
    (
        "target/eo/2-pull/string/padded.eo",
        "# Fills it up.\n\n+package string\n\n[] > padded\n  ? > width\n  ^ > @\n",
    ),
];

const CART: &str = "[items] > cart\n  1 > total\n  2 >> secret\n";

/// What is offered at the `|` in `text`.
fn offered(text: &str) -> Vec<String> {
    let (before, _) = text.split_once('|').unwrap();
    let place = [before.matches('\n').count(), before.rsplit('\n').next().unwrap().len()];
    let mut editor = Editor::new(&[&LIBRARY[..], &[("cart.eo", CART)]].concat());
    editor.open("a.eo", &text.replace('|', ""));
    let items = editor.ask_at("completion", "a.eo", place.map(|it| it as u32));
    let items = items.as_array().into_iter().flatten();
    items.map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn after_a_dot_come_the_attributes_of_that_object() {
    assert_eq!(offered("[] > a\n  (cart 1).| > @\n"), ["items", "total"]);
    assert_eq!(offered("[] > a\n  \"a b\".pa| > @\n"), ["as-bytes", "padded", "size"]);
    assert_eq!(offered("[] > a\n  \"a b\".size.| > @\n"), ["as-bytes", "plus"]);
}

#[test]
fn an_argument_is_what_its_callers_pass() {
    assert_eq!(offered("[c] > a\n  c.| > @\na (cart 1) > b\n"), ["items", "total"]);
}

#[test]
fn the_line_need_not_parse() {
    for line in ["1.plus (c.|", "1.plus (\"(\".plus c.t| > @", "1.plus c.| >", "c.| > [x"] {
        assert_eq!(
            offered(&format!("[] > a\n  cart 1 > c\n  {line}\n")),
            ["items", "total"],
            "{line}"
        );
    }
}

#[test]
fn names_in_scope_come_nearest_first() {
    let names = offered("[x] > a\n  [y] > b\n    1.plus (| > @\n");
    assert_eq!(names, ["y", "x", "b", "a", "cart", "bytes", "number", "string"]);
}

#[test]
fn nothing_is_offered_where_no_name_is_used() {
    for text in ["# a.|\n", "\"a.|\" > b\n", "1 > |\n", "[x |] > b\n", "+alias a.|\n", "2.5| > b\n"]
    {
        assert_eq!(offered(text), [""; 0], "{text}");
    }
}

#[test]
fn an_item_replaces_all_of_a_name_with_hyphens() {
    let mut editor = Editor::new(&[]);
    editor.open("a.eo", "[unit-price] > a\n  unit-p > @\n");
    let items = editor.ask_at("completion", "a.eo", [1, 8]);
    assert_eq!(start(&items[0]["textEdit"]["range"]), [1, 2]);
}

#[test]
fn definition_hover_and_references_go_into_the_library() {
    let mut editor = Editor::new(&LIBRARY);
    editor.open("a.eo", "[text] > cell\n  text.padded 3 > @\n");
    let padded = "target/eo/2-pull/string/padded.eo";
    assert_eq!(editor.ask_at("definition", "a.eo", [1, 8])[0]["uri"], editor.uri(padded));
    let hover = &editor.ask_at("hover", "a.eo", [1, 8])["contents"]["value"];
    assert_eq!(hover, &json!("padded\n\n# Fills it up.\n[] > padded\n\nTakes width"));
    assert_eq!(editor.ask_at("references", padded, [4, 6])[0]["uri"], editor.uri("a.eo"));
}
