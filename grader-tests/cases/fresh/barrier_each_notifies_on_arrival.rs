// Wrong: two threads are asleep again when the third arrives, and its `notify_one` wakes only one of them.

use grade::Barrier;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    arrived: usize,
}

pub struct Solution {
    threads: usize,
    state: Mutex<State>,
    everyone: Condvar,
}

impl Barrier for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            state: Mutex::new(State::default()),
            everyone: Condvar::new(),
        }
    }

    fn wait(&self, _me: usize) {
        let mut s = self.state.lock().unwrap();
        s.arrived += 1;
        self.everyone.notify_one();
        while s.arrived < self.threads {
            s = self.everyone.wait(s).unwrap();
        }
    }
}
