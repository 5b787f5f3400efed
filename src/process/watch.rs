//! Holds children to their limits. One thread looks at all of them now and then.
//!
//! It counts a child's processor time, and the looks at which the child was asleep. Neither grows while
//! the child waits for a processor or the machine is paused.

use std::process::{Child, ExitStatus};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;
use std::{io, thread};

use super::{Ending, Limits, lock};
use crate::usage::{self, Usage};

/// Too short for a process to fill much memory.
const INTERVAL: Duration = Duration::from_millis(100);
/// Half a minute. The longest honest sleep is a few seconds, for real threads that stall.
const MAX_LOOKS_ASLEEP: u32 = 300;

/// The thread runs while this is not empty.
static ALL: Mutex<Vec<Weak<Mutex<Watched>>>> = Mutex::new(Vec::new());

pub struct Watched {
    process: Child,
    limits: Limits,
    /// None while no answer is due.
    account: Option<Account>,
    /// The limit for which it was killed.
    excess: Option<Ending>,
}

/// What a child has used on one request.
#[derive(Default)]
struct Account {
    /// Its processor time at the first look.
    began: Option<Duration>,
    /// Its processor time at the last look.
    seen: Duration,
    looks_asleep: u32,
    /// The workers whose answers it has a right to wait for.
    awaited: u32,
}

impl Watched {
    pub fn start(process: Child, limits: Limits) -> io::Result<Arc<Mutex<Self>>> {
        let watched = Arc::new(Mutex::new(Self {
            process,
            limits,
            account: None,
            excess: None,
        }));
        let mut all = lock(&ALL);
        if all.is_empty()
            && let Err(error) = thread::Builder::new().spawn(watch)
        {
            let _ = lock(&watched).kill();
            return Err(error);
        }
        all.push(Arc::downgrade(&watched));
        Ok(watched)
    }

    pub fn begin_request(&mut self) {
        self.account = Some(Account::default());
    }

    pub fn end_request(&mut self) {
        self.account = None;
    }

    pub fn begin_wait(&mut self) {
        if let Some(account) = &mut self.account {
            account.awaited += 1;
        }
    }

    pub fn end_wait(&mut self) {
        if let Some(account) = &mut self.account {
            account.awaited -= 1;
        }
    }

    /// Returns how it ended, and the limit that it had passed, if any.
    pub fn kill(&mut self) -> (io::Result<ExitStatus>, Option<Ending>) {
        self.account = None;
        // It may have ended already.
        let _ = self.process.kill();
        (self.process.wait(), self.excess.clone())
    }

    fn look(&mut self) {
        let Some(account) = &mut self.account else {
            return;
        };
        let (used, is_asleep) = (
            usage::of_child(&self.process),
            usage::is_asleep(&self.process),
        );
        if let Some(excess) = account.charge(&used, is_asleep, self.limits) {
            self.excess = Some(excess);
            let _ = self.kill();
        }
    }
}

impl Account {
    /// Where the system does not say whether the child `is_asleep`, it is if it has hardly run.
    fn charge(&mut self, used: &Usage, is_asleep: Option<bool>, limits: Limits) -> Option<Ending> {
        let has_run = used.time > self.seen + INTERVAL / 100;
        self.seen = used.time;
        match is_asleep {
            _ if self.awaited > 0 => self.looks_asleep = 0,
            None if has_run => self.looks_asleep = 0,
            None | Some(true) => self.looks_asleep += 1,
            Some(false) => {}
        }
        if used.time > *self.began.get_or_insert(used.time) + limits.time {
            Some(Ending::OutOfTime(limits.time))
        } else if used.memory > limits.memory {
            Some(Ending::OutOfMemory)
        } else {
            (self.looks_asleep > MAX_LOOKS_ASLEEP).then_some(Ending::Asleep)
        }
    }
}

fn watch() {
    loop {
        thread::sleep(INTERVAL);
        let mut all = lock(&ALL);
        all.retain(|it| it.strong_count() > 0);
        if all.is_empty() {
            return;
        }
        for watched in all.iter().filter_map(Weak::upgrade) {
            lock(&watched).look();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first ending in an hour of looks, between which the child runs for `share` of the time.
    fn ending(mut account: Account, share: f64, is_asleep: Option<bool>) -> Option<(u32, Ending)> {
        (0..36_000).find_map(|look| {
            // What it used on earlier requests does not count.
            let time = Duration::from_secs(1_000) + (INTERVAL * look).mul_f64(share);
            let used = Usage { time, memory: 0 };
            Some((look, account.charge(&used, is_asleep, Limits::USUAL)?))
        })
    }

    #[test]
    fn a_child_gets_the_same_processor_time_however_busy_the_machine_is() {
        let late = Ending::OutOfTime(Limits::USUAL.time);
        for state in [Some(false), None] {
            let at = |share| ending(Account::default(), share, state);
            assert_eq!(at(1.0), Some((1_201, late.clone())));
            assert_eq!(at(0.125), Some((9_601, late.clone())));
        }
    }

    #[test]
    fn a_stopped_child_is_never_ended() {
        assert_eq!(ending(Account::default(), 0.0, Some(false)), None);
    }

    #[test]
    fn a_sleeping_child_is_ended_unless_it_waits_for_a_worker() {
        for state in [Some(true), None] {
            let idle = ending(Account::default(), 0.0, state);
            assert_eq!(idle.map(|it| it.1), Some(Ending::Asleep));
            let waiting = Account {
                awaited: 1,
                ..Account::default()
            };
            assert_eq!(ending(waiting, 0.0, state), None);
        }
    }
}
