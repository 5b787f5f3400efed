// fails: results
// It checks that the mutex is held, and not by whom.

use grade::SleepingMutex;
use grade::sync::{Guard, block_and_release, wakeup};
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
            block_and_release(state);
        }
    }

    fn unlock(&self, _me: usize) -> bool {
        let mut state = self.state.lock();
        if state.owner.is_none() {
            return false;
        }
        state.owner = state.queue.pop_front();
        if let Some(next) = state.owner {
            wakeup(next);
        }
        true
    }
}
