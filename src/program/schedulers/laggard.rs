//! Each thread in turn lags for a share of the run: it steps only when the others get nowhere without it.
//!
//! That takes whatever lies between two threads to its extremes. A buffer fills while its consumer lags,
//! which equal speeds would do only by luck.

use rand::rngs::ChaCha8Rng;

use super::turn::{Scheduler, Turn, any};
use crate::model::{ThreadId, ThreadSet};

struct Laggard {
    /// The steps for which one thread lags.
    share: usize,
    taken: usize,
}

pub fn new(threads: usize, steps: usize, _random: &mut ChaCha8Rng) -> Box<dyn Scheduler> {
    Box::new(Laggard {
        share: steps.div_ceil(threads).max(1),
        taken: 0,
    })
}

impl Scheduler for Laggard {
    fn pick(&mut self, turn: &Turn, random: &mut ChaCha8Rng) -> Option<ThreadId> {
        let laggard = ThreadId((self.taken / self.share) as u8);
        self.taken += 1;
        let others = turn.ready.without(ThreadSet::of(laggard));
        let is_needed = others.is_empty() || turn.is_stalled();
        any(if is_needed { turn.ready } else { others }, random)
    }
}
