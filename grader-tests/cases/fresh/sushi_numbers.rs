// Right: waiters draw numbers, and the last to leave calls as many as fit and counts them as seated.

use grade::SushiBar;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    eating: usize,
    party: bool,
    next_number: usize,
    called: usize,
}

pub struct Solution {
    seats: usize,
    state: Mutex<State>,
    call: Condvar,
}

impl SushiBar for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            state: Mutex::new(State::default()),
            call: Condvar::new(),
        }
    }

    fn enter(&self) {
        let mut s = self.state.lock().unwrap();
        if !s.party {
            s.eating += 1;
            s.party = s.eating == self.seats;
            return;
        }
        let number = s.next_number;
        s.next_number += 1;
        while number >= s.called {
            s = self.call.wait(s).unwrap();
        }
    }

    fn leave(&self) {
        let mut s = self.state.lock().unwrap();
        s.eating -= 1;
        if s.eating == 0 {
            let group = (s.next_number - s.called).min(self.seats);
            s.called += group;
            s.eating = group;
            s.party = group >= self.seats;
            self.call.notify_all();
        }
    }
}
