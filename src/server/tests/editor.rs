//! A client that talks to a server on another thread, in a scratch folder.

use std::collections::HashMap;
use std::fs;
use std::io::{self, BufReader, PipeWriter, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Analyze, Diagnostics, Exit, serve_with, uri};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    folder: TempDir,
    input: PipeWriter,
    inbox: Receiver<Value>,
    server: JoinHandle<Exit>,
    count: i32,
    /// The diagnostics by URI.
    shown: HashMap<String, Vec<Value>>,
    messages: Vec<String>,
}

impl Editor {
    /// With these files on disk.
    pub fn new(files: &[(&str, &str)]) -> Self {
        Self::start(files, Diagnostics::of).initialized(Self::capabilities())
    }

    pub fn capabilities() -> Value {
        json!({"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}})
    }

    pub fn start(files: &[(&str, &str)], analyze: Analyze) -> Self {
        let ((requests, input), (output, mut replies)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let serve = move || serve_with(analyze, BufReader::new(requests), &mut replies).unwrap();
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            while let Some(message) = read(&mut output) {
                let _ = sender.send(message);
            }
        });
        let (folder, server) = (TempDir::new().unwrap(), thread::spawn(serve));
        let editor = Self {
            folder,
            input,
            inbox,
            server,
            count: 0,
            shown: HashMap::new(),
            messages: Vec::new(),
        };
        files.iter().for_each(|(name, text)| editor.write(name, text));
        editor
    }

    /// Its workspace is the scratch folder, less what a name reaches with `../`.
    pub fn initialized(mut self, capabilities: Value) -> Self {
        fs::create_dir_all(self.path("")).unwrap();
        self.ask("initialize", json!({"rootUri": self.uri(""), "capabilities": capabilities}));
        self.tell("initialized", json!({}));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        uri::to_path(&self.uri(name)).unwrap()
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        let of_file =
            || uri::of_path(&self.folder.path().join("my project").join(name)).to_string();
        if name.contains(':') { name.to_owned() } else { of_file() }
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn send_bytes(&mut self, bytes: &str) {
        self.input.write_all(bytes.as_bytes()).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.send_bytes(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// The whole response.
    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params}));
        self.response()
    }

    /// The result of a request about a place in a document.
    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, [line, character]: [u32; 2]) -> Value {
        let position = json!({"line": line, "character": character});
        let params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
        });
        let response = self.ask(&format!("textDocument/{method}"), params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    #[track_caller]
    pub fn response(&mut self) -> Value {
        loop {
            let message = self.receive();
            if message.get("id").is_some() {
                return message;
            }
        }
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let language = name.rsplit_once('.').map_or("eo", |(_, extension)| extension);
        let document =
            json!({"uri": self.uri(name), "languageId": language, "version": 0, "text": text});
        self.tell("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Applies a change as the protocol spells it.
    pub fn change(&mut self, name: &str, change: Value) {
        self.count += 1;
        let document = json!({"uri": self.uri(name), "version": self.count});
        self.tell(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    pub fn retype(&mut self, name: &str, text: &str) {
        self.change(name, json!({"text": text}));
    }

    pub fn close(&mut self, name: &str) {
        self.tell("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// Waits until the file shows findings of exactly these rules.
    #[track_caller]
    pub fn shows(&mut self, name: &str, rules: &[&str]) -> Vec<Value> {
        loop {
            match self.shown.get(&self.uri(name)) {
                Some(shown) if shown.iter().map(|it| &it["code"]).eq(rules) => {
                    return shown.clone();
                }
                _ => self.receive(),
            };
        }
    }

    /// Waits for a message to the user that holds `text`, and returns all so far.
    #[track_caller]
    pub fn says(&mut self, text: &str) -> &[String] {
        while !self.messages.iter().any(|message| message.contains(text)) {
            self.receive();
        }
        &self.messages
    }

    pub fn exit(mut self) -> Exit {
        self.tell("exit", Value::Null);
        self.server.join().unwrap()
    }

    #[track_caller]
    fn receive(&mut self) -> Value {
        let Ok(message) = self.inbox.recv_timeout(PATIENCE) else {
            panic!("no answer; the editor shows {:#?} and {:#?}", self.shown, self.messages)
        };
        let params = &message["params"];
        if let Some(diagnostics) = params["diagnostics"].as_array() {
            self.shown.insert(params["uri"].as_str().unwrap().to_owned(), diagnostics.clone());
        }
        self.messages.extend(params["message"].as_str().map(str::to_owned));
        message
    }
}

fn read(output: &mut impl io::BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).unwrap();
    output.read_line(&mut header).unwrap();
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().unwrap()];
    output.read_exact(&mut body).unwrap();
    Some(serde_json::from_slice(&body).unwrap())
}

/// The line and the column at which a range starts.
#[track_caller]
pub fn start(range: &Value) -> [u64; 2] {
    ["line", "character"].map(|field| range["start"][field].as_u64().unwrap())
}
