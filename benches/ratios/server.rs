//! The language server: the time from an edit to its diagnostics, and memory after many edits.

use std::fs;
use std::io::{self, BufReader};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::{analyze, milliseconds, programs, row};

const ROUNDS: usize = 9;

/// Each edit comes when the one before has its diagnostics, so none is skipped.
pub fn latency(what: &str, folder: &Path) -> io::Result<()> {
    let mut editor = Editor::start(folder)?;
    let [mut edit, mut hover, mut batch] = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        edit = edit.min(timed(|| editor.edit())?);
        hover = hover.min(timed(|| editor.hover())?);
        batch = batch.min(timed(|| analyze(folder).status().map(drop))?);
    }
    row(&format!("{what}: an edit, against analyze"), [edit, batch].map(milliseconds), "ms", 1.0);
    row(&format!("{what}: the next hover"), [hover, batch].map(milliseconds), "ms", 1.0);
    editor.stop()
}

/// A hover follows each edit, so that the index of names is built and dropped as often.
pub fn memory(what: &str, folder: &Path) -> io::Result<()> {
    let mut editor = Editor::start(folder)?;
    let mut after = |edits| {
        (0..edits).try_for_each(|_| editor.edit().and_then(|()| editor.hover()))?;
        io::Result::Ok(editor.resident_mebibytes())
    };
    if let (Some(early), Some(late)) = (after(10)?, after(990)?) {
        row(&format!("{what}: memory, 1,000 edits against 10"), [late, early], "MiB", 1.5);
    }
    editor.stop()
}

fn timed(job: impl FnOnce() -> io::Result<()>) -> io::Result<Duration> {
    let start = Instant::now();
    job().map(|()| start.elapsed())
}

/// It has one new file open, in which each edit closes or breaks a loop.
struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    version: i32,
}

impl Editor {
    fn start(folder: &Path) -> io::Result<Self> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_odin"));
        let mut server =
            command.arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let input = server.stdin.take().expect("it is piped");
        let output = BufReader::new(server.stdout.take().expect("it is piped"));
        let root = format!("file:///{}", folder.to_string_lossy().trim_start_matches('/'));
        let mut editor =
            Self { server, input, output, uri: format!("{root}/typed.eo"), version: 0 };
        editor.ask("initialize", json!({"rootUri": root, "capabilities": {}}))?;
        let document = json!({"uri": editor.uri, "languageId": "eo", "version": 0, "text": ""});
        editor.tell("textDocument/didOpen", json!({"textDocument": document}))?;
        editor.diagnostics()?;
        Ok(editor)
    }

    fn edit(&mut self) -> io::Result<()> {
        self.version += 1;
        let has_loop = self.version % 2 == 1;
        let callee = if has_loop { "self.run self x" } else { "x" };
        // A new name each time, as in typing.
        let text = programs::small_loop().replace("self.run self x", callee)
            + &format!("[] > typed{}\n", self.version);
        let document = json!({"uri": self.uri, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.tell("textDocument/didChange", params)?;
        assert_eq!(self.diagnostics()?, usize::from(has_loop), "the findings of an edit");
        Ok(())
    }

    fn hover(&mut self) -> io::Result<()> {
        let position = json!({"line": 0, "character": 5});
        let params = json!({"textDocument": {"uri": self.uri}, "position": position});
        assert!(self.ask("textDocument/hover", params)?.is_object(), "the hover is empty");
        Ok(())
    }

    /// Waits for those of the newest text, and counts them.
    fn diagnostics(&mut self) -> io::Result<usize> {
        loop {
            if let Message::Notification(Notification { params, .. }) = self.receive()?
                && params["version"] == self.version
            {
                return Ok(params["diagnostics"].as_array().map_or(0, Vec::len));
            }
        }
    }

    fn ask(&mut self, method: &str, params: Value) -> io::Result<Value> {
        Message::from(Request::new(0.into(), method.into(), params)).write(&mut self.input)?;
        loop {
            if let Message::Response(response) = self.receive()? {
                return response.response_result.map_err(|error| io::Error::other(error.message));
            }
        }
    }

    fn tell(&mut self, method: &str, params: Value) -> io::Result<()> {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input)
    }

    fn receive(&mut self) -> io::Result<Message> {
        Message::read(&mut self.output)?.ok_or_else(|| io::Error::other("the server ended"))
    }

    /// `None` on a system without `/proc`.
    fn resident_mebibytes(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let kibibytes = status.split_once("VmRSS:")?.1.split_whitespace().next()?;
        Some(kibibytes.parse::<f64>().ok()? / 1024.0)
    }

    fn stop(mut self) -> io::Result<()> {
        self.ask("shutdown", Value::Null)?;
        self.tell("exit", Value::Null)?;
        self.server.wait().map(drop)
    }
}
