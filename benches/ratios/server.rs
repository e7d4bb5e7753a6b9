//! The language server: the time from an edit to its diagnostics, and memory after many edits.

use std::io::{self, BufReader};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::{analyze, milliseconds, programs, row};

const ROUNDS: usize = 9;

/// Each edit comes when the one before has its diagnostics, so none is skipped.
pub fn latency(what: &str, folder: &Path) -> io::Result<()> {
    let batch = whole_analysis(folder)?;
    let mut editor = Editor::start(folder, Path::new("typed.eo"), "")?;
    let [mut edit, mut hover] = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        edit = edit.min(timed(|| editor.edit())?);
        hover = hover.min(timed(|| editor.hover())?);
        thread::sleep(batch);
    }
    row(&format!("{what}: an edit, against analyze"), [edit, batch].map(milliseconds), "ms", 1.0);
    row(&format!("{what}: the next hover"), [hover, batch].map(milliseconds), "ms", 1.0);
    editor.stop()
}

/// The median over every tenth file of `folder`, each of which gets one more line end.
pub fn keystroke(what: &str, folder: &Path) -> io::Result<()> {
    let (folder, mut times) = (&folder.canonicalize()?, Vec::new());
    let batch = whole_analysis(folder)?;
    let walk = ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build().flatten();
    for file in walk.filter(|it| it.path().extension().is_some_and(|it| it == "eo")).step_by(10) {
        let text = fs::read_to_string(file.path())?;
        let mut editor = Editor::start(folder, file.path(), &text)?;
        times.push(timed(|| editor.retype(&(text + "\n")).map(drop))?);
        editor.stop()?;
    }
    times.sort_unstable();
    row(what, [times[times.len() / 2], batch].map(milliseconds), "ms", 0.2);
    Ok(())
}

fn whole_analysis(folder: &Path) -> io::Result<Duration> {
    let mut rounds = (0..ROUNDS).map(|_| timed(|| analyze(folder).status().map(drop)));
    rounds.try_fold(Duration::MAX, |best, time| Ok(best.min(time?)))
}

/// A hover follows each edit, so that the index of names is built and dropped as often.
pub fn memory(what: &str, folder: &Path) -> io::Result<()> {
    let mut editor = Editor::start(folder, Path::new("typed.eo"), "")?;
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

/// It has one file open.
struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    version: i32,
}

impl Editor {
    fn start(folder: &Path, file: &Path, text: &str) -> io::Result<Self> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_odin"));
        let mut server =
            command.arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let input = server.stdin.take().expect("it is piped");
        let output = BufReader::new(server.stdout.take().expect("it is piped"));
        let uri =
            |path: &Path| format!("file:///{}", path.to_string_lossy().trim_start_matches('/'));
        let mut editor = Self { server, input, output, uri: uri(&folder.join(file)), version: 0 };
        editor.ask("initialize", json!({"rootUri": uri(folder), "capabilities": {}}))?;
        let document = json!({"uri": editor.uri, "languageId": "eo", "version": 0, "text": text});
        editor.tell("textDocument/didOpen", json!({"textDocument": document}))?;
        editor.diagnostics()?;
        Ok(editor)
    }

    /// Closes or breaks a loop.
    fn edit(&mut self) -> io::Result<()> {
        let has_loop = self.version % 2 == 0;
        let callee = if has_loop { "self.run self x" } else { "x" };
        // A new name each time, as in typing.
        let text = programs::small_loop().replace("self.run self x", callee)
            + &format!("[] > typed{}\n", self.version);
        assert_eq!(self.retype(&text)?, usize::from(has_loop), "the findings of an edit");
        Ok(())
    }

    /// Waits for the first diagnostics of the new text, and counts them.
    fn retype(&mut self, text: &str) -> io::Result<usize> {
        self.version += 1;
        let document = json!({"uri": self.uri, "version": self.version});
        let params = json!({"textDocument": document, "contentChanges": [{"text": text}]});
        self.tell("textDocument/didChange", params)?;
        self.diagnostics()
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
