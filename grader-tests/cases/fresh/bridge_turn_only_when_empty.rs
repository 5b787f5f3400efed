// Wrong: two eastbound cars keep overlapping, so the bridge never empties, the turn never changes, and a westbound car waits for ever.

use grade::{Bridge, Direction};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    on: [usize; 2],
    waiting: [usize; 2],
    turn: usize,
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
        while s.on[1 - d] > 0 || s.on[d] == self.capacity || (s.waiting[1 - d] > 0 && s.turn != d) {
            s = self.changed.wait(s).unwrap();
        }
        s.waiting[d] -= 1;
        s.on[d] += 1;
    }

    fn leave(&self, direction: Direction) {
        let d = direction as usize;
        let mut s = self.state.lock().unwrap();
        s.on[d] -= 1;
        if s.on[d] == 0 {
            s.turn = 1 - d;
        }
        self.changed.notify_all();
    }
}
