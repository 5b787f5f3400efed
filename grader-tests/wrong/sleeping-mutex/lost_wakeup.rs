// fails: progress
// The wake-up can come between the unlock and the block.

use grade::SleepingMutex;
use grade::sync::{Guard, block, wakeup};
use std::collections::VecDeque;

#[derive(Default)]
struct State {
    owner: Option<usize>,
    queue: VecDeque<usize>,
}

pub struct Solution {
    state: Guard<State>,
}

impl SleepingMutex for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Guard::new(State::default()),
        }
    }

    fn lock(&self, me: usize) {
        let mut state = self.state.lock();
        if state.owner.is_none() {
            state.owner = Some(me);
        } else {
            state.queue.push_back(me);
            drop(state);
            block();
        }
    }

    fn unlock(&self, me: usize) -> bool {
        let mut state = self.state.lock();
        if state.owner != Some(me) {
            return false;
        }
        state.owner = state.queue.pop_front();
        if let Some(next) = state.owner {
            wakeup(next);
        }
        true
    }
}
