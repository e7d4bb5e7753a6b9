//! When to analyze.
//!
//! An edit cancels the analysis that is running. If that has shown nothing yet, the next waits for a
//! pause in the typing.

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
    /// It has shown the diagnostics of the edited file.
    Previewed,
    /// The text has changed under it.
    Outdated,
}

impl Schedule {
    pub fn edited(&mut self, now: Instant) {
        let is_behind = self.running.is_some_and(|it| it != Run::Previewed);
        self.running = self.running.map(|_| Run::Outdated);
        let is_waiting = self.due.is_some_and(|due| due > now);
        self.due = Some(if is_behind || is_waiting { now + PAUSE } else { now });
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

    /// Whether the first news of the analysis that is running still fit the text.
    pub fn previewed(&mut self) -> bool {
        let is_current = self.running == Some(Run::Current);
        self.running = if is_current { Some(Run::Previewed) } else { self.running };
        is_current
    }

    /// Whether the result of the analysis that has just ended still fits the text.
    pub fn ended(&mut self) -> bool {
        self.running.take().is_some_and(|it| it != Run::Outdated)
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
    fn an_edit_after_a_preview_waits_only_for_the_cancellation() {
        let (mut schedule, now) = (Schedule::default(), Instant::now());
        schedule.started();
        assert!(schedule.previewed());
        schedule.edited(now);
        assert!(!schedule.ended());
        assert_eq!(schedule.wait(now), Some(Duration::ZERO));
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
