//! `odin analyze --watch`: report again after each change, until interrupted.

use std::path::Path;
use std::sync::mpsc;
use std::thread;

use super::analyze::{self, Args};
use super::output::{self, Destination};
use super::{Error, Status, progress, terminal};
use crate::source::STANDARD_INPUT;
use crate::workspace::{SETTLING_TIME, Settings, Watcher};

pub fn run(args: &Args) -> Result<Status, Error> {
    let (sender, changes) = mpsc::channel();
    let watcher = Watcher::new(move || _ = sender.send(()));
    // What no change to a file can mend ends the command.
    let workspace = analyze::workspace(args, &Settings::default())?;
    if workspace.paths.iter().chain(&workspace.libraries).any(|path| path == STANDARD_INPUT) {
        return Err(Error::WatchedInput);
    }
    watcher.follow(&workspace, Some(Path::new(".")))?;
    loop {
        if terminal::obeys_escapes(Destination::StandardOutput) {
            output::print(|out| out.write_all(b"\x1b[2J\x1b[H"))?;
        }
        if let Err(error) = report(args, &watcher) {
            output::say(format_args!("error: {error}"));
        }
        output::say("Watching for changes. Ctrl-C stops.");
        if changes.recv().is_err() {
            return Ok(Status::Failure);
        }
        thread::sleep(SETTLING_TIME);
        changes.try_iter().for_each(drop);
    }
}

fn report(args: &Args, watcher: &Watcher) -> Result<Status, Error> {
    let settings = Settings::find(Path::new("."))?;
    let workspace = analyze::workspace(args, &settings)?;
    watcher.follow(&workspace, Some(Path::new(".")))?;
    let outcome = progress::show_during(|progress| workspace.run(progress))?;
    watcher.follow_what_was_read(&outcome.sources, &outcome.consulted);
    analyze::report(args, &settings, &outcome)
}
