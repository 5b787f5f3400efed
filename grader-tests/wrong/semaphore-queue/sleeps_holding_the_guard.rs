// fails: progress
// Nobody can get at the queue to wake the sleeper.

use grade::CountingSemaphore;
use grade::sync::{Guard, block, wakeup};
use std::collections::VecDeque;

struct State {
    value: isize,
    queue: VecDeque<usize>,
}

pub struct Solution {
    state: Guard<State>,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            state: Guard::new(State {
                value: permits as isize,
                queue: VecDeque::new(),
            }),
        }
    }

    fn wait(&self, me: usize) {
        let mut state = self.state.lock();
        state.value -= 1;
        if state.value < 0 {
            state.queue.push_back(me);
            block();
        }
    }

    fn signal(&self, _me: usize) {
        let mut state = self.state.lock();
        state.value += 1;
        if state.value <= 0 {
            let next = state.queue.pop_front().unwrap();
            wakeup(next);
        }
    }
}
