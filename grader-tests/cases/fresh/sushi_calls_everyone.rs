// Wrong: one more guest waits than there are seats, and all of them are called when the party leaves.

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
            let group = s.next_number - s.called;
            s.called += group;
            s.eating = group;
            s.party = group >= self.seats;
            self.call.notify_all();
        }
    }
}
