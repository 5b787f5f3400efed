// Right: cars go in the order of their tickets, each as soon as it fits.

use grade::{Bridge, Direction};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    next: u64,
    serving: u64,
    cars: usize,
    heading: Option<Direction>,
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
        let mut s = self.state.lock().unwrap();
        let ticket = s.next;
        s.next += 1;
        while ticket != s.serving
            || s.cars == self.capacity
            || (s.cars > 0 && s.heading != Some(direction))
        {
            s = self.changed.wait(s).unwrap();
        }
        s.serving += 1;
        s.cars += 1;
        s.heading = Some(direction);
        self.changed.notify_all();
    }

    fn leave(&self, _direction: Direction) {
        let mut s = self.state.lock().unwrap();
        s.cars -= 1;
        self.changed.notify_all();
    }
}
