// Right: a writer closes the gate to everyone, and then waits for the readers inside to drain.

use grade::ReadersWriters;
use grade::sync::Semaphore;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    readers: usize,
}

pub struct Solution {
    gate: Semaphore,
    state: Mutex<State>,
    drained: Condvar,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            gate: Semaphore::new(1),
            state: Mutex::new(State::default()),
            drained: Condvar::new(),
        }
    }

    fn start_read(&self, _me: usize) {
        self.gate.wait();
        let mut s = self.state.lock().unwrap();
        s.readers += 1;
        drop(s);
        self.gate.signal();
    }

    fn end_read(&self, _me: usize) {
        let mut s = self.state.lock().unwrap();
        s.readers -= 1;
        if s.readers == 0 {
            self.drained.notify_one();
        }
    }

    fn start_write(&self, _me: usize) {
        self.gate.wait();
        let mut s = self.state.lock().unwrap();
        while s.readers > 0 {
            s = self.drained.wait(s).unwrap();
        }
    }

    fn end_write(&self, _me: usize) {
        self.gate.signal();
    }
}
