// fails: progress
// Medium keeps low from running, and so keeps high waiting.

use grade::Lock;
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

impl Lock for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Guard::new(State::default()),
        }
    }

    fn enter(&self, me: usize) {
        let mut state = self.state.lock();
        if state.owner.is_none() {
            state.owner = Some(me);
        } else {
            state.queue.push_back(me);
            block_and_release(state);
        }
    }

    fn exit(&self, _me: usize) {
        let mut state = self.state.lock();
        state.owner = state.queue.pop_front();
        if let Some(next) = state.owner {
            wakeup(next);
        }
    }
}
