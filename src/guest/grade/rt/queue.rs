//! A value and a queue of sleepers: what semaphores and locks are made of on real threads.
//!
//! A signal is handed straight to a sleeper, so the value is 0 whenever anyone sleeps.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::machine;

pub struct Queue {
    /// Changed only under `sleepers`. It is an atomic so that it can be read without any write.
    value: AtomicU64,
    sleepers: Mutex<VecDeque<usize>>,
    woken: Condvar,
}

/// Which sleeper a signal wakes.
#[derive(Clone, Copy)]
pub enum Wake {
    Oldest,
    Newest,
}

impl Queue {
    pub const fn new(value: u64) -> Self {
        Self {
            value: AtomicU64::new(value),
            sleepers: Mutex::new(VecDeque::new()),
            woken: Condvar::new(),
        }
    }

    pub fn value(&self) -> u64 {
        self.value.load(Relaxed)
    }

    pub fn wait(&self) {
        let mut sleepers = self.sleepers();
        if let Some(rest) = self.value().checked_sub(1) {
            return self.value.store(rest, Relaxed);
        }
        let me = machine::identity();
        sleepers.push_back(me);
        drop(sleepers);
        machine::asleep(|| {
            let still_queued = |sleepers: &mut VecDeque<usize>| sleepers.contains(&me);
            drop(self.woken.wait_while(self.sleepers(), still_queued));
        });
    }

    /// Wakes a sleeper, or else raises the value unless it is at `limit`.
    pub fn signal(&self, wake: Wake, limit: u64) {
        let mut sleepers = self.sleepers();
        let sleeper = match wake {
            Wake::Oldest => sleepers.pop_front(),
            Wake::Newest => sleepers.pop_back(),
        };
        if sleeper.is_some() {
            self.woken.notify_all();
        } else if self.value() < limit {
            self.value.store(self.value() + 1, Relaxed);
        }
    }

    fn sleepers(&self) -> MutexGuard<'_, VecDeque<usize>> {
        self.sleepers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
