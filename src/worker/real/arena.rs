//! What a run on real threads is asked for, what its threads share, and what it reports.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::guest::abi::Guest;
use crate::guest::problem::{Setup, Stage};
use crate::model::{System, ThreadId};
use crate::worker::host::REAL_STOP;

const BETWEEN_LOOKS: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct RealPlan {
    pub duration: Duration,
    /// How long nothing may happen before the threads count as stuck.
    pub patience: Duration,
    pub cpus: usize,
    pub seed: u64,
    /// Whether `new` may run more than once in a process.
    pub repeatable: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RealRun {
    pub entries: u64,
    pub overlaps: u64,
    pub lost_updates: u64,
    pub wrong_results: u64,
    pub shares: Vec<u64>,
    pub stalled: bool,
    pub stopped: Option<String>,
}

/// Keeps a value on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
pub struct Padded<T>(pub T);

/// One `Solution`, which is `Sync`.
#[derive(Clone, Copy)]
pub struct Solution {
    guest: &'static Guest,
    instance: usize,
}

impl Solution {
    pub fn create(guest: &'static Guest, system: &System) -> Self {
        let Setup { threads, size } = system.arguments();
        // SAFETY: the guest is connected. If `new` panics, the host never returns to this thread.
        let instance = unsafe { (guest.create)(threads, size) };
        Self {
            guest,
            instance: instance as usize,
        }
    }

    pub fn call(self, thread: ThreadId, stage: &Stage) -> u64 {
        let instance = self.instance as *const u8;
        // SAFETY: the instance is never freed, and the problem defines the section.
        stage.call.map_or(0, |call| unsafe {
            (self.guest.call)(instance, call.section, thread.index(), call.argument)
        })
    }
}

/// What the threads and their supervisor share. Every access is relaxed, so that watching the
/// student's code adds no ordering to it.
pub struct Arena {
    pub system: System,
    pub plan: RealPlan,
    pub began: Instant,
    pub stop: AtomicBool,
    /// The threads that have returned for good.
    pub done: AtomicUsize,
    pub entries: Vec<Padded<AtomicU64>>,
    pub overlaps: AtomicU64,
    pub wrong_results: AtomicU64,
}

impl Arena {
    pub fn total(&self) -> u64 {
        self.entries
            .iter()
            .map(|entries| entries.0.load(Relaxed))
            .sum()
    }

    /// Waits for `threads` threads to stop when the time is up. Returns whether they got stuck.
    pub fn supervise(&self, threads: usize) -> bool {
        // Patience is counted in looks, which a machine that is paused does not take.
        let (mut seen, mut idle) = (0, Duration::ZERO);
        while self.done.load(Relaxed) < threads && REAL_STOP.get().is_none() {
            std::thread::sleep(BETWEEN_LOOKS);
            idle += BETWEEN_LOOKS;
            if self.began.elapsed() >= self.plan.duration {
                self.stop.store(true, Relaxed);
            }
            if self.total() != seen {
                (seen, idle) = (self.total(), Duration::ZERO);
            } else if idle > self.plan.patience {
                return self.done.load(Relaxed) < threads;
            }
        }
        false
    }
}

/// A delay of up to `most` turns of an empty loop, to vary how threads meet.
pub fn jitter(random: &mut impl rand::Rng, most: u32) {
    for turn in 0..random.next_u32() % (most + 1) {
        std::hint::black_box(turn);
    }
}
