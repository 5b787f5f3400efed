// Wrong: a guest sleeps while the party eats, the party leaves, and newcomers fill the seats before it has the mutex again.

use grade::SushiBar;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    eating: usize,
    party: bool,
}

pub struct Solution {
    seats: usize,
    state: Mutex<State>,
    empty: Condvar,
}

impl SushiBar for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            state: Mutex::new(State::default()),
            empty: Condvar::new(),
        }
    }

    fn enter(&self) {
        let mut s = self.state.lock().unwrap();
        while s.party {
            s = self.empty.wait(s).unwrap();
        }
        s.eating += 1;
        if s.eating == self.seats {
            s.party = true;
        }
    }

    fn leave(&self) {
        let mut s = self.state.lock().unwrap();
        s.eating -= 1;
        if s.eating == 0 {
            s.party = false;
            self.empty.notify_all();
        }
    }
}
