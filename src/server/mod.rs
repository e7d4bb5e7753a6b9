//! The language server.
//!
//! One thread handles every event and never waits for work. An analysis and a request each run on
//! workers of their own, and read a [`Snapshot`] that no later edit changes.

mod client;
mod diagnostics;
mod document;
mod file;
mod notifications;
mod project;
mod requests;
mod schedule;
mod session;
mod snapshot;
#[cfg(test)]
mod tests;
mod transport;
mod uri;

use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message, RequestId, ResponseError};

use crate::base::workers::Interrupted;
use diagnostics::Diagnostics;
use session::Session;
use snapshot::Snapshot;
use transport::{Incoming, Output, Reply};

/// How the client left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    AfterShutdown,
    WithoutShutdown,
}

enum Event {
    Received(Incoming),
    /// The client said `exit`, or its stream ended.
    Ended(io::Result<()>),
    DiskChanged,
    /// An analysis has the first news of an edit, and goes on.
    Previewed(Diagnostics),
    Analyzed(Result<Diagnostics, Interrupted>),
    Answered(RequestId, Result<Reply, Interrupted>),
}

/// Tests put one in its place that panics or never ends.
type Analyze = fn(&Snapshot) -> Diagnostics;

/// Speaks the Language Server Protocol until the client leaves.
pub fn serve(input: impl BufRead + Send + 'static, output: &mut dyn Write) -> io::Result<Exit> {
    serve_with(Diagnostics::of, input, output)
}

fn serve_with(
    analyze: Analyze,
    input: impl BufRead + Send + 'static,
    output: &mut dyn Write,
) -> io::Result<Exit> {
    let (sender, events) = mpsc::channel();
    let reader = sender.clone();
    thread::Builder::new().spawn(move || {
        let deliver = |incoming| _ = reader.send(Event::Received(incoming));
        let _ = reader.send(Event::Ended(transport::read_all(input, deliver)));
    })?;
    let mut output = Output(output);
    let Some(params) = initialize(&events, &mut output)? else { return Ok(Exit::WithoutShutdown) };
    Session::new(&params, analyze, sender, output)?.run(&events)
}

/// Answers `initialize` and returns its parameters. `None` if the client leaves first.
fn initialize(
    events: &Receiver<Event>,
    output: &mut Output<'_>,
) -> io::Result<Option<serde_json::Value>> {
    for event in events {
        match event {
            Event::Received(Ok(Message::Request(request))) if request.method == "initialize" => {
                output.reply(request.id, requests::reply(client::handshake(&request.params)))?;
                return Ok(Some(request.params));
            }
            Event::Received(Ok(Message::Request(request))) => {
                let error = error(ErrorCode::ServerNotInitialized, "`initialize` comes first.");
                output.reply(request.id, Err(error))?;
            }
            Event::Received(Err(malformed)) => output.refuse(malformed)?,
            Event::Ended(result) => return result.map(|()| None),
            _ => {}
        }
    }
    Ok(None)
}

fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}
