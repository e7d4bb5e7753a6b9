//! The event loop, from `initialize` to `exit`.

use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Instant;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{
    LogMessageNotification, LogMessageParams, MessageType, PublishDiagnosticsNotification,
};
use serde::Deserialize;
use serde_json::Value;

use super::client::{self, Client};
use super::notifications::{self, Change};
use super::requests::{self, Context};
use super::schedule::Schedule;
use super::transport::{Output, Reply};
use super::{Analyze, Diagnostics, Event, Exit, Snapshot, error};
use crate::base::workers::{Interrupted, Workers};
use crate::workspace::Watcher;

pub struct Session<'a> {
    output: Output<'a>,
    events: Sender<Event>,
    snapshot: Arc<Snapshot>,
    is_shut_down: bool,

    analyze: Analyze,
    analysts: Workers,
    schedule: Schedule,
    /// What the editor shows.
    published: Arc<Diagnostics>,
    /// What the user has been told. An error is repeated only after it has gone away.
    errors: BTreeSet<String>,

    responders: Workers,
    /// The request that `responders` work on.
    answering: Option<RequestId>,
    waiting: VecDeque<(Request, Context)>,
}

impl<'a> Session<'a> {
    pub fn new(
        params: &Value,
        analyze: Analyze,
        events: Sender<Event>,
        output: Output<'a>,
    ) -> io::Result<Self> {
        let sender = events.clone();
        let watcher = Arc::new(Watcher::new(move || _ = sender.send(Event::DiskChanged)));
        let snapshot =
            Snapshot::new(Client::new(params), client::folders(params), <_>::default(), watcher);
        let mut schedule = Schedule::default();
        schedule.edited(Instant::now());
        Ok(Self {
            output,
            events,
            snapshot: Arc::new(snapshot),
            is_shut_down: false,
            analyze,
            analysts: Workers::new().map_err(io::Error::other)?,
            schedule,
            published: Arc::default(),
            errors: BTreeSet::new(),
            responders: Workers::new().map_err(io::Error::other)?,
            answering: None,
            waiting: VecDeque::new(),
        })
    }

    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<Exit> {
        loop {
            let event = match self.schedule.wait(Instant::now()).filter(|_| !self.is_shut_down) {
                Some(wait) => events.recv_timeout(wait).ok(),
                None => events.recv().ok(),
            };
            match event {
                None => self.start_analysis(),
                Some(Event::Received(Ok(Message::Request(request)))) => self.request(request)?,
                Some(Event::Received(Ok(Message::Notification(it)))) => self.notification(it)?,
                Some(Event::Received(Ok(Message::Response(_)))) => {}
                Some(Event::Received(Err(malformed))) => self.output.refuse(malformed)?,
                Some(Event::DiskChanged) => self.apply(Change::Disk),
                Some(Event::Previewed(it)) if !self.is_shut_down && self.schedule.previewed() => {
                    self.publish(it)?
                }
                Some(Event::Previewed(_)) => {}
                Some(Event::Analyzed(result)) => self.analyzed(result)?,
                Some(Event::Answered(id, result)) => self.answered(id, result)?,
                Some(Event::Ended(result)) => {
                    self.analysts.cancel();
                    let exit =
                        if self.is_shut_down { Exit::AfterShutdown } else { Exit::WithoutShutdown };
                    return result.map(|()| exit);
                }
            }
            self.start_next_answer();
        }
    }

    fn notification(&mut self, notification: Notification) -> io::Result<()> {
        if notification.method == "$/cancelRequest" {
            return RequestId::deserialize(&notification.params["id"])
                .map_or(Ok(()), |id| self.cancel(id));
        }
        let method = notification.method.clone();
        match notifications::change(&self.snapshot, notification) {
            Ok(change) => change.into_iter().for_each(|change| self.apply(change)),
            Err(cause) => {
                let message = format!("Ignored `{method}`, whose parameters are wrong: {cause}");
                let params = LogMessageParams { kind: MessageType::Error, message };
                self.output.notify::<LogMessageNotification>(params)?;
            }
        }
        Ok(())
    }

    fn apply(&mut self, change: Change) {
        let old = &self.snapshot;
        self.snapshot = Arc::new(match change {
            Change::Editor(snapshot) => {
                self.analysts.cancel();
                self.schedule.edited(Instant::now());
                snapshot
            }
            Change::Disk => {
                self.schedule.disk_changed(Instant::now());
                old.reloaded(old.folders.clone(), old.documents.clone())
            }
        });
    }

    fn start_analysis(&mut self) {
        let (analyze, snapshot, events) =
            (self.analyze, self.snapshot.clone(), self.events.clone());
        self.schedule.started();
        let (published, early) = (self.published.clone(), events.clone());
        let job = move || {
            let first = published.with_syntax_errors(&snapshot);
            if let Some(first) = first.or_else(|| published.with_first_look(&snapshot)) {
                _ = early.send(Event::Previewed(first));
            }
            analyze(&snapshot)
        };
        self.analysts.start(job, move |it| _ = events.send(Event::Analyzed(it)));
    }

    fn publish(&mut self, diagnostics: Diagnostics) -> io::Result<()> {
        for params in diagnostics.changes_since(&self.published) {
            self.output.notify::<PublishDiagnosticsNotification>(params)?;
        }
        self.published = Arc::new(diagnostics);
        Ok(())
    }

    fn analyzed(&mut self, result: Result<Diagnostics, Interrupted>) -> io::Result<()> {
        if !self.schedule.ended() || self.is_shut_down {
            return Ok(());
        }
        let errors = match result {
            Ok(mut diagnostics) => {
                let errors = std::mem::take(&mut diagnostics.errors);
                self.publish(diagnostics)?;
                errors
            }
            Err(Interrupted::Panicked(cause)) => BTreeSet::from([format!(
                "The analysis failed, which is a bug in Odin: {cause}. The findings may be out of date."
            )]),
            Err(Interrupted::Cancelled) => return Ok(()),
        };
        let known = std::mem::replace(&mut self.errors, errors);
        self.errors.difference(&known).try_for_each(|error| self.output.show_error(error))
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let invalid = |message| Err(error(ErrorCode::InvalidRequest, message));
        let reply = match request.method.as_str() {
            _ if self.is_shut_down => invalid("Only `exit` may follow `shutdown`."),
            "initialize" => invalid("The server is already initialized."),
            _ => {
                self.is_shut_down = request.method == "shutdown";
                let (snapshot, published) = (self.snapshot.clone(), self.published.clone());
                self.waiting.push_back((request, Context { snapshot, published }));
                return Ok(());
            }
        };
        self.output.reply(request.id, reply)
    }

    fn start_next_answer(&mut self) {
        if self.answering.is_none()
            && let Some((request, context)) = self.waiting.pop_front()
        {
            let (id, events) = (request.id.clone(), self.events.clone());
            self.answering = Some(id.clone());
            let on_end = move |result| _ = events.send(Event::Answered(id, result));
            self.responders.start(move || requests::answer(&context, request), on_end);
        }
    }

    fn answered(&mut self, id: RequestId, result: Result<Reply, Interrupted>) -> io::Result<()> {
        self.answering = None;
        self.output.reply(id, result.unwrap_or_else(requests::interrupted))
    }

    fn cancel(&mut self, id: RequestId) -> io::Result<()> {
        if self.answering.as_ref() == Some(&id) {
            self.responders.cancel();
        } else if let Some(at) = self.waiting.iter().position(|(request, _)| request.id == id) {
            self.waiting.remove(at);
            self.output.reply(id, requests::interrupted(Interrupted::Cancelled))?;
        }
        Ok(())
    }
}
