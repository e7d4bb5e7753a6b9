//! A progress bar on a terminal, for a run that takes long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::report::counted;
use crate::workspace::Progress;

const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// The bar swings, because how many files a folder holds is known only when all are read.
const FRAMES: [&str; 7] = ["[==   ]", "[ ==  ]", "[  == ]", "[   ==]", "[  == ]", "[ ==  ]", ""];

/// Runs `job`, and clears the bar before it returns. Without a terminal no thread starts.
pub fn show_during<T>(job: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    if !io::stderr().is_terminal() {
        return job(&progress);
    }
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        scope.spawn(|| show_until(ended, &progress));
        job(&progress)
    })
}

fn show_until(ended: Receiver<()>, progress: &Progress) {
    let still_runs = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_runs(DELAY) {
        return;
    }
    let style = ProgressStyle::default_spinner().tick_strings(&FRAMES);
    let bar = ProgressBar::new_spinner().with_style(style);
    while still_runs(TICK) {
        // With none read, someone may be typing the standard input.
        if let files @ 1.. = progress.files_read.load(Relaxed) {
            let stage = if progress.is_analyzing.load(Relaxed) { "Analyzing" } else { "Reading" };
            bar.set_message(format!("{stage} {}", counted(files, "file")));
            bar.tick();
        }
    }
    bar.finish_and_clear();
}
