//! Threads take one step each in turn. Symmetric code then stays symmetric, which is how ties and
//! livelocks arise.

use rand::rngs::ChaCha8Rng;

use super::turn::{Scheduler, Turn, any, next_after};
use crate::model::{ThreadId, ThreadSet};

struct Lockstep {
    last: Option<ThreadId>,
}

pub fn new(threads: usize, _steps: usize, random: &mut ChaCha8Rng) -> Box<dyn Scheduler> {
    Box::new(Lockstep {
        last: any(ThreadId::all(threads).collect::<ThreadSet>(), random),
    })
}

impl Scheduler for Lockstep {
    fn pick(&mut self, turn: &Turn, _random: &mut ChaCha8Rng) -> Option<ThreadId> {
        self.last = next_after(turn.ready, self.last);
        self.last
    }
}
