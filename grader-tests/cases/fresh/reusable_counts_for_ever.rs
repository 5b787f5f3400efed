// Right: arrivals are never reset, and each waits for the next multiple of the number of threads.

use grade::ReusableBarrier;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    arrivals: usize,
}

pub struct Solution {
    threads: usize,
    state: Mutex<State>,
    round_over: Condvar,
}

impl ReusableBarrier for Solution {
    fn new(threads: usize) -> Self {
        Self {
            threads,
            state: Mutex::new(State::default()),
            round_over: Condvar::new(),
        }
    }

    fn wait(&self, _me: usize) {
        let mut s = self.state.lock().unwrap();
        let target = (s.arrivals / self.threads + 1) * self.threads;
        s.arrivals += 1;
        if s.arrivals == target {
            self.round_over.notify_all();
        }
        while s.arrivals < target {
            s = self.round_over.wait(s).unwrap();
        }
    }
}
