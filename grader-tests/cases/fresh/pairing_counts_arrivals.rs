// Right: the n-th leader goes on when n followers have come, and the other way round.

use grade::DanceFloor;
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    leaders: u64,
    followers: u64,
}

pub struct Solution {
    state: Mutex<State>,
    arrival: Condvar,
}

impl DanceFloor for Solution {
    fn new() -> Self {
        Self {
            state: Mutex::new(State::default()),
            arrival: Condvar::new(),
        }
    }

    fn lead(&self) {
        let mut s = self.state.lock().unwrap();
        s.leaders += 1;
        let mine = s.leaders;
        self.arrival.notify_all();
        while s.followers < mine {
            s = self.arrival.wait(s).unwrap();
        }
    }

    fn follow(&self) {
        let mut s = self.state.lock().unwrap();
        s.followers += 1;
        let mine = s.followers;
        self.arrival.notify_all();
        while s.leaders < mine {
            s = self.arrival.wait(s).unwrap();
        }
    }
}
