//! What every scheduler is given, and two ways to choose a thread.

use rand::rngs::ChaCha8Rng;
use rand::seq::IteratorRandom;

use crate::model::{ThreadId, ThreadSet};

/// What a scheduler may know.
pub struct Turn {
    /// The threads that can take a step, those in their remainder included. Never empty.
    pub ready: ThreadSet,
    pub resting: ThreadSet,
    pub inside: ThreadSet,
    /// The steps since any call returned.
    pub idle: usize,
    pub threads: usize,
}

impl Turn {
    /// Whether no call has returned for so long that those who run seem to wait for one who does not.
    pub fn is_stalled(&self) -> bool {
        self.idle > 8 * self.threads + 16
    }
}

pub trait Scheduler {
    /// One of the ready threads, or None to end the run.
    fn pick(&mut self, turn: &Turn, random: &mut ChaCha8Rng) -> Option<ThreadId>;
}

pub fn any(threads: ThreadSet, random: &mut ChaCha8Rng) -> Option<ThreadId> {
    threads.iter().choose(random)
}

/// The first of the threads after `last`, going round.
pub fn next_after(threads: ThreadSet, last: Option<ThreadId>) -> Option<ThreadId> {
    threads
        .iter()
        .find(|&thread| Some(thread) > last)
        .or(threads.first())
}
