//! PCT, from Burckhardt et al., "A Randomized Scheduler with Probabilistic Guarantees of Finding
//! Bugs" (2010): the ready thread of the highest random priority runs, and is demoted at a few random
//! steps.
//!
//! The paper's threads end, and ours do not. So a thread is also demoted when it is back in its
//! remainder and when it seems to spin, and the points of change come at a rate and not in a number.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::turn::{Scheduler, Turn};
use crate::model::ThreadId;

struct Pct {
    /// The highest priority first.
    order: Vec<ThreadId>,
    /// The mean number of steps between two points of change.
    period: u32,
    last: Option<ThreadId>,
}

pub fn new(threads: usize, steps: usize, random: &mut ChaCha8Rng) -> Box<dyn Scheduler> {
    let mut order: Vec<_> = ThreadId::all(threads).collect();
    order.shuffle(random);
    Box::new(Pct {
        order,
        period: random.random_range(3..=(steps / 3).clamp(3, 10 * threads)) as u32,
        last: None,
    })
}

impl Scheduler for Pct {
    fn pick(&mut self, turn: &Turn, random: &mut ChaCha8Rng) -> Option<ThreadId> {
        let spins = (turn.idle + 1).is_multiple_of(4 * self.order.len() + 8);
        if let Some(last) = self.last
            && (spins || turn.resting.contains(last) || random.random_ratio(1, self.period))
        {
            self.order.retain(|&thread| thread != last);
            self.order.push(last);
        }
        self.last = self
            .order
            .iter()
            .copied()
            .find(|&thread| turn.ready.contains(thread));
        self.last
    }
}
