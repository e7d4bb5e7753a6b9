use std::sync::Barrier;
use std::thread;

use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::editor::Editor;
use super::{BASE, ORPHAN, UNDEFINED};
use crate::base::workers::stop_if_cancelled;
use crate::server::{Diagnostics, Exit, Snapshot};

#[track_caller]
fn assert_error(response: Value, code: ErrorCode) {
    assert_eq!(response["error"]["code"], code as i32, "{response}");
}

fn mentions(snapshot: &Snapshot, word: &str) -> bool {
    snapshot.documents.values().any(|document| document.text.contains(word))
}

#[test]
fn requests_are_answered_between_initialize_and_shutdown() {
    let mut editor = Editor::start(&[], Diagnostics::of);
    assert_error(editor.ask("shutdown", json!(null)), ErrorCode::ServerNotInitialized);
    let mut editor = editor.initialized(json!([]));
    assert_error(editor.ask("initialize", json!({})), ErrorCode::InvalidRequest);
    assert_eq!(editor.ask("shutdown", json!({})).get("result"), Some(&json!(null)));
    assert_error(editor.ask("workspace/symbol", json!({"query": ""})), ErrorCode::InvalidRequest);
    assert_eq!(editor.exit(), Exit::AfterShutdown);
    assert_eq!(Editor::new(&[]).exit(), Exit::WithoutShutdown);
}

#[test]
fn a_wrong_message_gets_an_error_and_ends_nothing() {
    let mut editor = Editor::new(&[]);
    assert_error(editor.ask("no/such", json!({})), ErrorCode::MethodNotFound);
    assert_error(
        editor.ask("textDocument/hover", json!({"position": 1})),
        ErrorCode::InvalidParams,
    );
    editor.send("{not json");
    assert_error(editor.response(), ErrorCode::ParseError);
    editor.send(json!({"id": 1.5, "method": "shutdown"}));
    assert_error(editor.response(), ErrorCode::InvalidRequest);
    editor.send_bytes("Content-Length: 2\r\n\r\n{\"longer\": \"than it says\"}");
    assert_error(editor.response(), ErrorCode::ParseError);
    editor.tell("textDocument/didOpen", json!({}));
    editor.says("Ignored `textDocument/didOpen`");
    editor.retype("never-opened.eo", BASE);
    editor.open("a.eo", ORPHAN);
    editor.shows("a.eo", UNDEFINED);
}

#[test]
fn a_panic_in_an_analysis_gets_a_message() {
    let analyze = |snapshot: &Snapshot| {
        assert!(!mentions(snapshot, "poison"), "a fault");
        Diagnostics::of(snapshot)
    };
    let mut editor = Editor::start(&[], analyze).initialized(json!({}));
    editor.open("a.eo", "[] > poison\n");
    editor.says("a bug in Odin: a fault");
    editor.retype("a.eo", ORPHAN);
    editor.shows("a.eo", UNDEFINED);
}

#[test]
fn an_endless_analysis_holds_up_no_request_and_an_edit_cancels_it() {
    static STARTED: Barrier = Barrier::new(2);
    let analyze = |snapshot: &Snapshot| {
        if mentions(snapshot, "endless") {
            STARTED.wait();
            rayon::broadcast(|_| {
                loop {
                    stop_if_cancelled();
                    thread::yield_now();
                }
            });
        }
        Diagnostics::of(snapshot)
    };
    let mut editor = Editor::start(&[("base.eo", BASE)], analyze).initialized(json!({}));
    editor.open("a.eo", "[] > endless\n  base > @\n");
    STARTED.wait();
    assert_eq!(editor.ask_at("definition", "a.eo", [1, 2])[0]["uri"], editor.uri("base.eo"));
    editor.retype("a.eo", ORPHAN);
    editor.shows("a.eo", UNDEFINED);
}

#[test]
fn a_syntax_error_does_not_wait_for_the_analysis() {
    let never_ends = |_: &Snapshot| loop {
        stop_if_cancelled();
        thread::yield_now();
    };
    let mut editor = Editor::start(&[], never_ends).initialized(json!({}));
    editor.open("a.eo", "[x > a\n");
    editor.shows("a.eo", &["syntax-error"]);
}

#[test]
fn in_a_large_project_the_edited_file_does_not_wait_for_the_others() {
    let stalls_after_an_edit = |snapshot: &Snapshot| {
        while snapshot.documents.values().any(|it| it.text.contains("down")) {
            stop_if_cancelled();
            thread::yield_now();
        }
        Diagnostics::of(snapshot)
    };
    let names: Vec<_> = (0..60).map(|index| format!("{index}.eo")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), "")).collect();
    let mut editor = Editor::start(&files, stalls_after_an_edit).initialized(json!({}));
    editor.open("7.eo", ORPHAN);
    editor.shows("7.eo", UNDEFINED);
    editor.retype("7.eo", "[n] > down\n  (n.eq 0).if 0 (down (n.minus 1)) > @\n");
    editor.shows("7.eo", &["runaway-recursion"]);
    editor.retype("7.eo", "[n] > down\n  (n.lt 1).if 0 (down (n.minus 1)) > @\n");
    editor.shows("7.eo", &[]);
}

#[test]
fn a_lone_surrogate_drops_no_change() {
    let mut editor = Editor::new(&[]);
    editor.open("a.eo", "");
    let document = json!({"uri": editor.uri("a.eo"), "version": 1});
    let params = json!({"textDocument": document, "contentChanges": [{"text": format!("# HALF \\ud800\n{ORPHAN}")}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.send(message.to_string().replace("HALF", "\\ud83d \\ud83d\\ude00"));
    editor.shows("a.eo", UNDEFINED);
}

#[test]
fn a_client_that_takes_only_commands_gets_no_quick_fix() {
    let mut editor = Editor::start(&[], Diagnostics::of).initialized(json!({}));
    editor.open("a.eo", ORPHAN);
    editor.shows("a.eo", UNDEFINED);
    assert_eq!(editor.ask_at("codeAction", "a.eo", [1, 2]), json!([]));
}

#[test]
fn a_quick_fix_is_not_offered_from_the_diagnostics_of_older_text() {
    let stalls_on_a_comment = |snapshot: &Snapshot| {
        while snapshot.documents.values().any(|it| it.text.starts_with('#')) {
            stop_if_cancelled();
            thread::yield_now();
        }
        Diagnostics::of(snapshot)
    };
    let mut editor = Editor::start(&[], stalls_on_a_comment).initialized(Editor::capabilities());
    editor.open("a.eo", ORPHAN);
    editor.shows("a.eo", UNDEFINED);
    assert_ne!(editor.ask_at("codeAction", "a.eo", [1, 2]), json!([]));
    editor.retype("a.eo", &format!("# Moved.\n[] > sound\n{ORPHAN}"));
    assert_eq!(editor.ask_at("codeAction", "a.eo", [1, 2]), json!([]));
}
