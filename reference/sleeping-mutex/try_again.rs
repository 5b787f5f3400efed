// A woken thread competes with newcomers. It can starve, which is allowed.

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
        while state.owner.is_some() {
            state.queue.push_back(me);
            block_and_release(state);
            state = self.state.lock();
        }
        state.owner = Some(me);
    }

    fn unlock(&self, me: usize) -> bool {
        let mut state = self.state.lock();
        if state.owner != Some(me) {
            return false;
        }
        state.owner = None;
        if let Some(next) = state.queue.pop_front() {
            wakeup(next);
        }
        true
    }
}
