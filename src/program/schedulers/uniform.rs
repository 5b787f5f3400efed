//! Every ready thread is equally likely at every step.

use rand::rngs::ChaCha8Rng;

use super::turn::{Scheduler, Turn, any};
use crate::model::ThreadId;

struct Uniform;

pub fn new(_threads: usize, _steps: usize, _random: &mut ChaCha8Rng) -> Box<dyn Scheduler> {
    Box::new(Uniform)
}

impl Scheduler for Uniform {
    fn pick(&mut self, turn: &Turn, random: &mut ChaCha8Rng) -> Option<ThreadId> {
        any(turn.ready, random)
    }
}
