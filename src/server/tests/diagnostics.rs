use std::fs;

use serde_json::json;

use super::editor::{Editor, start};
use super::{BASE, DERIVED, LOOP, ORPHAN, UNDEFINED};
use crate::server::Diagnostics;

#[test]
fn unsaved_text_shows_and_clears_a_loop_in_a_closed_file() {
    let harmless = BASE.replace("self.step self", "1");
    let mut editor = Editor::new(&[("base.eo", &harmless), ("src/derived.eo", DERIVED)]);
    editor.open("base.eo", BASE);
    let found = &editor.shows("src/derived.eo", LOOP)[0];
    assert_eq!((start(&found["range"]), &found["range"]["end"]["line"]), ([2, 2], &json!(2)));
    let step = &found["relatedInformation"][0];
    assert_eq!(step["message"], "1. base.run calls derived.step");
    assert_eq!(step["location"]["uri"], editor.uri("base.eo"));
    assert_eq!(start(&step["location"]["range"]), [2, 4]);

    editor.retype("base.eo", &harmless);
    editor.shows("src/derived.eo", &[]);
    editor.retype("base.eo", BASE);
    editor.shows("src/derived.eo", LOOP);
    editor.close("base.eo");
    editor.shows("src/derived.eo", &[]);
}

#[test]
fn the_message_says_how_to_run_the_witness() {
    let mut editor = Editor::new(&[]);
    editor.open("a.eo", "[n] > down\n  if. > @\n    n.eq 0\n    0\n    down (n.minus 1)\n");
    let found = &editor.shows("a.eo", &["runaway-recursion"])[0];
    let (_, command) = found["message"].as_str().unwrap().split_once("odin eval ").unwrap();
    assert!(command.starts_with("'down -1' ") && command.ends_with("a.eo'"), "{found}");
}

#[test]
fn columns_count_the_editors_own_text_in_the_agreed_encoding() {
    for (offer, column) in [(json!(null), 11), (json!(["utf-16", "utf-8"]), 16)] {
        let capabilities = json!({"general": {"positionEncodings": offer}});
        let mut editor = Editor::start(&[], Diagnostics::of).initialized(capabilities);
        editor.open("a.eo", "[] > a\r\n\u{feff}\u{a0}\"😀\" > b )\r\n");
        assert_eq!(start(&editor.shows("a.eo", &["syntax-error"])[0]["range"]), [1, column]);
    }
}

#[test]
fn files_that_change_on_disk_are_followed() {
    let mut editor = Editor::new(&[("derived.eo", DERIVED)]);
    editor.shows("derived.eo", UNDEFINED);
    editor.write("new/folder/base.eo", BASE);
    editor.shows("derived.eo", LOOP);
    fs::rename(editor.path("new"), editor.path("../moved")).unwrap();
    editor.shows("derived.eo", UNDEFINED);
    fs::remove_file(editor.path("derived.eo")).unwrap();
    editor.shows("derived.eo", &[]);
}

#[test]
fn the_settings_and_a_library_outside_the_folder_are_followed() {
    let mut editor = Editor::new(&[("derived.eo", DERIVED), ("../vendor/base.eo", BASE)]);
    editor.shows("derived.eo", UNDEFINED);
    editor.write("../odin.toml", "library = 'vendor'");
    editor.shows("derived.eo", LOOP);
    editor.write("../vendor/base.eo", "[] > base\n  [self] > run\n");
    editor.shows("derived.eo", &[]);
}

#[test]
fn broken_settings_get_one_message_and_the_defaults() {
    let mut editor = Editor::new(&[("odin.toml", "ignroe = []")]);
    editor.open("a.eo", ORPHAN);
    editor.shows("a.eo", UNDEFINED);
    editor.retype("a.eo", BASE);
    editor.shows("a.eo", &[]);
    editor.ask("shutdown", json!(null));
    assert_eq!(editor.says("odin.toml:1: There is no setting \"ignroe\"").len(), 1);
}

#[test]
fn a_missing_baseline_hides_nothing_until_it_is_written() {
    use crate::workspace::{BaselineMode, Progress, Settings, Workspace};

    let mut editor = Editor::new(&[("odin.toml", "baseline = 'known.json'"), ("a.eo", ORPHAN)]);
    editor.says("Cannot read the baseline");
    editor.shows("a.eo", UNDEFINED);
    let mut workspace = Workspace::new(vec![editor.path("")], &Settings::default());
    workspace.baseline = Some(BaselineMode::Record(editor.path("known.json")));
    let baseline = workspace.run(&Progress::default()).unwrap().recorded.unwrap();
    baseline.write(&mut fs::File::create(editor.path("known.json")).unwrap()).unwrap();
    editor.shows("a.eo", &[]);
}

#[test]
fn a_file_that_no_folder_gives_is_checked_alone_unless_it_is_excluded() {
    let mut editor = Editor::new(&[("odin.toml", "exclude = 'made'"), ("../base.eo", BASE)]);
    editor.open("made/a.eo", ORPHAN);
    editor.open("notes.txt", "[[[");
    editor.open("../derived.eo", DERIVED);
    editor.open("untitled:Untitled-1", ORPHAN);
    editor.open("f.ksc", "main() { return nobody; }");
    editor.shows("f.ksc", &["name-error"]);
    editor.shows("../derived.eo", LOOP);
    editor.shows("untitled:Untitled-1", UNDEFINED);
    editor.shows("made/a.eo", &[]);
}

#[test]
fn workspace_folders_come_and_go() {
    let mut editor = Editor::new(&[("../other/a.eo", ORPHAN)]);
    let other = json!([{"uri": editor.uri("../other"), "name": "other"}]);
    let method = "workspace/didChangeWorkspaceFolders";
    editor.tell(method, json!({"event": {"added": other, "removed": []}}));
    editor.shows("../other/a.eo", UNDEFINED);
    editor.tell(method, json!({"event": {"added": [], "removed": other}}));
    editor.shows("../other/a.eo", &[]);
}

#[test]
#[cfg(unix)]
fn an_open_file_keeps_the_uri_that_the_editor_gave_it() {
    let mut editor = Editor::new(&[("a.eo", ORPHAN)]);
    editor.shows("a.eo", UNDEFINED);
    std::os::unix::fs::symlink(editor.path(""), editor.path("../link")).unwrap();
    let linked = editor.uri("../link/a.eo").replace("a.eo", "%61.eo");
    editor.open(&linked, "[] > a\n  a > @\n");
    editor.shows(&linked, &["decoration-cycle"]);
    editor.shows("a.eo", &[]);
}
