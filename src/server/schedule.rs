//! When to analyze.
//!
//! An edit that finds the server idle is analyzed at once. One that comes during an analysis cancels
//! it, and the next then waits for a pause in the typing.

use std::time::{Duration, Instant};

use crate::workspace::SETTLING_TIME;

const PAUSE: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Schedule {
    /// When the next analysis may start. `None` if nothing has changed since the last one did.
    due: Option<Instant>,
    running: Option<Run>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Current,
    /// The text has changed under it.
    Outdated,
}

impl Schedule {
    pub fn edited(&mut self, now: Instant) {
        self.running = self.running.map(|_| Run::Outdated);
        let is_waiting = self.due.is_some_and(|due| due > now);
        self.due = Some(if self.running.is_some() || is_waiting { now + PAUSE } else { now });
    }

    /// It neither outdates nor postpones an analysis, or a long build would hold back all of them.
    pub fn disk_changed(&mut self, now: Instant) {
        self.due.get_or_insert(now + SETTLING_TIME);
    }

    /// How long until an analysis should start. `None` until something else happens.
    pub fn wait(&self, now: Instant) -> Option<Duration> {
        self.due.filter(|_| self.running.is_none()).map(|due| due.saturating_duration_since(now))
    }

    pub fn started(&mut self) {
        *self = Self { due: None, running: Some(Run::Current) };
    }

    /// Whether the analysis that is running still fits the text.
    pub fn is_current(&self) -> bool {
        self.running == Some(Run::Current)
    }

    /// Whether the result of the analysis that has just ended still fits the text.
    pub fn ended(&mut self) -> bool {
        self.running.take() == Some(Run::Current)
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::{PAUSE, SETTLING_TIME, Schedule};

    #[test]
    fn only_edits_that_outrun_the_analysis_wait() {
        let (mut schedule, now) = (Schedule::default(), Instant::now());
        schedule.edited(now);
        assert_eq!(schedule.wait(now), Some(Duration::ZERO));
        schedule.started();
        schedule.edited(now);
        assert_eq!(schedule.wait(now), None);
        assert!(!schedule.ended());
        schedule.edited(now + PAUSE / 2);
        assert_eq!(schedule.wait(now + PAUSE / 2), Some(PAUSE));
        schedule.started();
        assert!(schedule.ended());
        assert_eq!(schedule.wait(now), None);
    }

    #[test]
    fn changes_on_disk_hold_back_no_analysis() {
        let (mut schedule, now) = (Schedule::default(), Instant::now());
        schedule.started();
        schedule.disk_changed(now);
        schedule.disk_changed(now + SETTLING_TIME);
        assert!(schedule.ended());
        assert_eq!(schedule.wait(now + SETTLING_TIME), Some(Duration::ZERO));
    }
}
