//! Starves a victim fairly: it takes a step whenever a rival is inside, which is when that helps it
//! least, and otherwise only when the rivals get nowhere without it.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::turn::{Scheduler, Turn, any, next_after};
use crate::model::{ThreadId, ThreadSet};

struct Starve {
    victim: ThreadId,
    /// A few threads, so that states repeat. The others stay in their remainder.
    rivals: ThreadSet,
    last_rival: Option<ThreadId>,
    victim_ran: bool,
}

pub fn new(threads: usize, _steps: usize, random: &mut ChaCha8Rng) -> Box<dyn Scheduler> {
    let all: ThreadSet = ThreadId::all(threads).collect();
    let victim = ThreadId(random.random_range(0..threads) as u8);
    let others = all.without(ThreadSet::of(victim));
    let rivals = (0..random.random_range(1..=3))
        .filter_map(|_| any(others, random))
        .collect();
    Box::new(Starve {
        victim,
        rivals,
        last_rival: None,
        victim_ran: false,
    })
}

impl Scheduler for Starve {
    fn pick(&mut self, turn: &Turn, _random: &mut ChaCha8Rng) -> Option<ThreadId> {
        let victim = ThreadSet::of(self.victim);
        let rivals = turn
            .ready
            .without(turn.resting.without(self.rivals))
            .without(victim);
        let due = !self.victim_ran && (!turn.inside.is_empty() || turn.is_stalled());
        self.victim_ran = turn.ready.contains(self.victim) && (due || rivals.is_empty());
        if self.victim_ran {
            return Some(self.victim);
        }
        self.last_rival = next_after(rivals, self.last_rival);
        self.last_rival
    }
}
