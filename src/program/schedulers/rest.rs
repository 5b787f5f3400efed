//! Parks threads in their remainder, where they may stay for ever. A few are kept awake at a time,
//! and which ones changes now and then.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::turn::{Scheduler, Turn, any};
use crate::model::{ThreadId, ThreadSet};

struct Rest {
    all: ThreadSet,
    active: ThreadSet,
}

pub fn new(threads: usize, _steps: usize, _random: &mut ChaCha8Rng) -> Box<dyn Scheduler> {
    Box::new(Rest {
        all: ThreadId::all(threads).collect(),
        active: ThreadSet::default(),
    })
}

impl Scheduler for Rest {
    fn pick(&mut self, turn: &Turn, random: &mut ChaCha8Rng) -> Option<ThreadId> {
        if self.active.is_empty() || random.random_ratio(1, 20 * self.all.len() as u32) {
            self.active = (0..random.random_range(1..=3))
                .filter_map(|_| any(self.all, random))
                .collect();
        }
        any(
            turn.ready.without(turn.resting.without(self.active)),
            random,
        )
    }
}
