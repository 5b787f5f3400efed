// Wrong: the last thread resets the count and comes back before the sleeper runs, which then sees 1 and sleeps on with it.

use grade::ReusableBarrier;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    count: usize,
}

pub struct Solution {
    threads: usize,
    state: Mutex<State>,
    open: Condvar,
}

impl ReusableBarrier for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            state: Mutex::new(State::default()),
            open: Condvar::new(),
        }
    }

    fn wait(&self, _me: usize) {
        let mut s = self.state.lock().unwrap();
        s.count += 1;
        if s.count == self.threads {
            s.count = 0;
            self.open.notify_all();
        }
        while s.count != 0 {
            s = self.open.wait(s).unwrap();
        }
    }
}
