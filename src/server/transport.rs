//! Messages on a pair of streams.
//!
//! `lsp_server::Connection` is not used, because its reader ends at the first malformed message.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response, ResponseError};
use lsp_types::{MessageType, ShowMessageNotification, ShowMessageParams};
use serde::Deserialize;
use serde_json::{Value, json};

use super::error;

pub type Incoming = Result<Message, Malformed>;
pub type Reply = Result<Value, ResponseError>;

/// A body that is no message.
pub struct Malformed {
    /// Null if it has none.
    id: Value,
    error: ResponseError,
}

/// Delivers each message up to `exit` or the end of `input`.
pub fn read_all(mut input: impl BufRead, deliver: impl Fn(Incoming)) -> io::Result<()> {
    while let Some(length) = read_header(&mut input)? {
        let mut body = Vec::new();
        input.by_ref().take(length).read_to_end(&mut body)?;
        replace_lone_surrogates(&mut body);
        match parse(&body) {
            Ok(Message::Notification(it)) if it.method == "exit" => break,
            incoming => deliver(incoming),
        }
    }
    Ok(())
}

/// The length of the next body. What stands before its header is skipped, so the stream recovers
/// from a wrong length.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line?).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if length.is_some() && line.trim().is_empty() => return Ok(length),
            None => {}
        }
    }
    Ok(None)
}

/// An editor's text may hold half of a UTF-16 pair, which no Rust string can. U+FFFD is as wide in both
/// encodings, so later changes still land in the right place.
fn replace_lone_surrogates(body: &mut [u8]) {
    let unit = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(next) = body.get(at..).and_then(|rest| memchr::memchr2(b'\\', 0xED, rest)) {
        at += next;
        let (length, replacement) = match (&body[at..], unit(body, at), unit(body, at + 6)) {
            (_, Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, None),
            (_, Some(0xD800..=0xDFFF), _) => (6, Some("\\ufffd")),
            ([0xED, 0xA0..=0xBF, 0x80..=0xBF, ..], ..) => (3, Some("\u{fffd}")),
            _ => (2, None),
        };
        replacement
            .into_iter()
            .for_each(|text| body[at..at + length].copy_from_slice(text.as_bytes()));
        at += length;
    }
}

fn parse(body: &[u8]) -> Incoming {
    let value: Value = serde_json::from_slice(body).map_err(|cause| Malformed {
        id: Value::Null,
        error: error(ErrorCode::ParseError, format!("This is not JSON: {cause}")),
    })?;
    let id = value.get("id").cloned().unwrap_or_default();
    match Message::deserialize(value) {
        // A request whose id has the wrong type would pass for a notification.
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => {
            let message = "This is no request, response or notification.";
            Err(Malformed { id, error: error(ErrorCode::InvalidRequest, message) })
        }
    }
}

pub struct Output<'a>(pub &'a mut dyn Write);

impl Output<'_> {
    pub fn reply(&mut self, id: RequestId, reply: Reply) -> io::Result<()> {
        Message::from(Response { id, response_result: reply }).write(&mut self.0)
    }

    /// A [`Response`] cannot have the null id that JSON-RPC asks for here.
    pub fn refuse(&mut self, Malformed { id, error }: Malformed) -> io::Result<()> {
        let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
        write!(self.0, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        self.0.flush()
    }

    pub fn notify<N: lsp_types::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        Message::from(Notification::new(N::METHOD.to_string(), params)).write(&mut self.0)
    }

    /// Tells the user.
    pub fn show_error(&mut self, message: &str) -> io::Result<()> {
        let (kind, message) = (MessageType::Error, format!("Odin: {message}"));
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message })
    }
}
