// fails: mutual-exclusion
// A writer waits for readers and not for another writer.

use grade::ReadersWriters;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    readers: usize,
    writing: bool,
    waiting_writers: usize,
}

pub struct Solution {
    state: Mutex<State>,
    changed: Condvar,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Mutex::default(),
            changed: Condvar::new(),
        }
    }

    fn start_read(&self, _me: usize) {
        let mut state = self.state.lock().unwrap();
        while state.writing || state.waiting_writers > 0 {
            state = self.changed.wait(state).unwrap();
        }
        state.readers += 1;
    }

    fn end_read(&self, _me: usize) {
        let mut state = self.state.lock().unwrap();
        state.readers -= 1;
        if state.readers == 0 {
            self.changed.notify_all();
        }
    }

    fn start_write(&self, _me: usize) {
        let mut state = self.state.lock().unwrap();
        state.waiting_writers += 1;
        while state.readers > 0 {
            state = self.changed.wait(state).unwrap();
        }
        state.waiting_writers -= 1;
        state.writing = true;
    }

    fn end_write(&self, _me: usize) {
        self.state.lock().unwrap().writing = false;
        self.changed.notify_all();
    }
}
