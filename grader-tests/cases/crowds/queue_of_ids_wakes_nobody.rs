// Wrong: a reader that leaves the queue does not wake the reader behind it.

use grade::ReadersWriters;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    next_id: u64,
    queue: VecDeque<u64>,
    readers: usize,
    writing: bool,
}

pub struct Solution {
    state: Mutex<State>,
    changed: Condvar,
}

impl Solution {
    fn start(&self, write: bool) {
        let mut state = self.state.lock().unwrap();
        let id = state.next_id;
        state.next_id += 1;
        state.queue.push_back(id);
        while state.queue.front() != Some(&id) || state.writing || (write && state.readers > 0) {
            state = self.changed.wait(state).unwrap();
        }
        state.queue.pop_front();
        if write {
            state.writing = true;
        } else {
            state.readers += 1;
        }
    }
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            state: Mutex::default(),
            changed: Condvar::new(),
        }
    }

    fn start_read(&self, _me: usize) {
        self.start(false);
    }

    fn end_read(&self, _me: usize) {
        self.state.lock().unwrap().readers -= 1;
        self.changed.notify_all();
    }

    fn start_write(&self, _me: usize) {
        self.start(true);
    }

    fn end_write(&self, _me: usize) {
        self.state.lock().unwrap().writing = false;
        self.changed.notify_all();
    }
}
