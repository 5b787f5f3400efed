//! The only clock in grading. It ends code that computes without a shared access, and nothing else.
//!
//! It counts ticks of processor time, so a machine that is paused or busy adds none.

use crate::worker::fiber::{Ended, HANG_TICKS, TICK_MILLIS};

/// Code delays itself once its runs have taken a second more than this many would in each tick. That
/// allows a microsecond for a run, which takes a thirtieth of that, or half under an emulator.
const RUNS_PER_TICK: u64 = TICK_MILLIS as u64 * 1000;
const GRACE_TICKS: u64 = 1000 / TICK_MILLIS as u64;

#[derive(Default)]
pub struct Clock {
    /// In this request.
    pub used: Usage,
    is_replay: bool,
    has_hung: bool,
    longest_run: u32,
}

/// Runs from one shared access to the next, and the ticks that fell into them.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    runs: u64,
    ticks: u64,
}

impl Clock {
    pub fn begin_request(&mut self, is_replay: bool) {
        (self.used, self.is_replay) = (Usage::default(), is_replay);
    }

    /// The ticks that the next run gets. Code that has hung for the full time may do so for hundreds of
    /// other values, so from then on only a replay waits that long.
    pub fn limit(&self) -> u32 {
        match self.has_hung && !self.is_replay {
            true => (2 * self.longest_run + 3).min(HANG_TICKS),
            false => HANG_TICKS,
        }
    }

    pub fn note(&mut self, ended: Ended) {
        self.has_hung |= ended == Ended::OutOfTime;
        if let Ended::Suspended { ticks } = ended {
            self.used.runs += 1;
            self.used.ticks += u64::from(ticks);
            // One tick can fall into the shortest run.
            self.longest_run = self.longest_run.max(ticks.saturating_sub(1));
        }
    }
}

impl Usage {
    pub fn since(self, earlier: Self) -> Self {
        Self {
            runs: self.runs - earlier.runs,
            ticks: self.ticks - earlier.ticks,
        }
    }

    pub fn is_mostly_delay(self) -> bool {
        self.ticks > GRACE_TICKS + self.runs / RUNS_PER_TICK
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_that_has_never_hung_always_gets_the_full_time() {
        let mut clock = Clock::default();
        for ticks in [0, 1, 150, 0] {
            clock.note(Ended::Suspended { ticks });
            assert_eq!(clock.limit(), HANG_TICKS);
        }
    }

    #[test]
    fn after_a_hang_only_a_replay_gets_the_full_time() {
        let mut clock = Clock::default();
        clock.note(Ended::OutOfTime);
        assert_eq!(clock.limit(), 3);
        clock.begin_request(true);
        assert_eq!(clock.limit(), HANG_TICKS);
    }

    #[test]
    fn many_quick_runs_on_a_slow_machine_are_no_delay() {
        let after = |runs, ticks| Usage { runs, ticks }.is_mostly_delay();
        assert!(!after(4_400_000, 400));
        assert!(after(10_000, 400));
    }
}
