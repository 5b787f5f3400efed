// Wrong: one car goes east, a westbound one waits, a second eastbound one gives way to it, and on the empty bridge each waits for the other.

use grade::{Bridge, Direction};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    on: [usize; 2],
    waiting: [usize; 2],
}

pub struct Solution {
    capacity: usize,
    state: Mutex<State>,
    changed: Condvar,
}

impl Bridge for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            state: Mutex::new(State::default()),
            changed: Condvar::new(),
        }
    }

    fn enter(&self, direction: Direction) {
        let d = direction as usize;
        let mut s = self.state.lock().unwrap();
        s.waiting[d] += 1;
        while s.on[1 - d] > 0 || s.on[d] == self.capacity || s.waiting[1 - d] > 0 {
            s = self.changed.wait(s).unwrap();
        }
        s.waiting[d] -= 1;
        s.on[d] += 1;
    }

    fn leave(&self, direction: Direction) {
        let mut s = self.state.lock().unwrap();
        s.on[direction as usize] -= 1;
        self.changed.notify_all();
    }
}
