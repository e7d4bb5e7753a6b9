use serde_json::{Value, json};

use super::editor::Editor;
use super::{BASE, DERIVED};
use crate::server::document::{Document, Encoding};

const OPENING: &str = "# Odin's finding below is known, and accepted.";

/// Takes the first quick fix for the one finding in `text`, checks that it clears the finding, and
/// returns the new text.
#[track_caller]
fn fixed(settings: &str, name: &str, text: &str, rule: &str) -> String {
    let mut editor = Editor::new(&[("odin.toml", settings), ("base.eo", BASE)]);
    editor.open(name, text);
    let line = editor.shows(name, &[rule])[0]["range"]["start"]["line"].as_u64().unwrap();
    let actions = editor.ask_at("codeAction", name, [line as u32, 0]);
    let edit = &actions[0]["edit"]["changes"][editor.uri(name)][0];
    let change: Value = json!({"range": edit["range"], "text": edit["newText"]});
    editor.change(name, change.clone());
    editor.shows(name, &[]);
    let changes = vec![serde_json::from_value(change).unwrap()];
    Document::new(name.into(), 0, text.into()).changed(1, changes, Encoding::Utf16).text
}

#[test]
fn did_you_mean_replaces_the_name_alone() {
    for (text, rule, slip, meant) in [
        ("[] > a\n  bsae 1 > @\n", "undefined-decoratee", "bsae", "base"),
        ("[] > a\n  base.stpe > @\n", "undefined-decoratee", "stpe", "step"),
        (
            "[] > a\n  base > @\n  [self] > f\n    stpe. self self > @\n",
            "undefined-method",
            "stpe",
            "step",
        ),
    ] {
        assert_eq!(fixed("", "a.eo", text, rule), text.replace(slip, meant));
    }
    let text = "main(count) { return cuont; }";
    assert_eq!(fixed("", "a.ksc", text, "name-error"), text.replace("cuont", "count"));
}

#[track_caller]
fn silenced(settings: &str, text: &str) -> String {
    fixed(settings, "a.eo", text, "mutual-recursion")
}

#[test]
fn todays_eo_is_silenced_in_the_comment_at_the_top() {
    let comment = "# odin: ignore-file mutual-recursion in derived.step.\n";
    assert_eq!(silenced("", DERIVED), format!("{OPENING}\n{comment}\n{DERIVED}"));
    for top in ["# About.\n", "\n# About.\n"] {
        let documented = format!("{top}\n+version 1\n\n{DERIVED}");
        assert_eq!(silenced("", &documented), format!("{top}{comment}\n+version 1\n\n{DERIVED}"));
    }
    let commented = format!("+version 1\n\n# About.\n{DERIVED}");
    assert!(silenced("eo-version = '0.62'", &commented).starts_with(OPENING));
}

#[test]
fn older_eo_is_silenced_above_the_object() {
    let above = |lines: &str| DERIVED.replace("  [self]", &format!("{lines}  [self]"));
    let plain = above("  # odin: ignore mutual-recursion\n");
    assert_eq!(silenced("eo-version = '0.29'", DERIVED), plain);
    assert_eq!(
        silenced("eo-version = '0.52'", &above("  # About.\n")),
        above("  # About.\n  # odin: ignore mutual-recursion.\n")
    );
    let sentences = above(&format!("  {OPENING}\n  # odin: ignore mutual-recursion.\n"));
    let [text, expected] = [DERIVED, &sentences]
        .map(|it| format!("+version 1\n\n# About.\n{it}").replace('\n', "\r\n"));
    assert_eq!(silenced("", &text), expected);
}

#[test]
fn another_language_is_silenced_above_the_line() {
    let text = "  f(n) { return f(n); }\nmain() { return f(1); }\n";
    let expected = format!("  // odin: ignore infinite-recursion\n{text}");
    assert_eq!(fixed("", "a.ksc", text, "infinite-recursion"), expected);
}

#[test]
fn a_rule_that_is_always_on_has_no_fix() {
    let mut editor = Editor::new(&[]);
    editor.open("a.eo", "[x > y\n");
    editor.shows("a.eo", &["syntax-error"]);
    assert_eq!(editor.ask_at("codeAction", "a.eo", [0, 0]), json!([]));
}
