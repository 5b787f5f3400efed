// Wrong: two diners sleep at the empty pot, the cook fills it with two servings and wakes one, and the other sleeps beside its serving.

use grade::{Bowl, SharedPot, Stove};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    left: usize,
}

pub struct Solution {
    servings: usize,
    state: Mutex<State>,
    empty: Condvar,
    filled: Condvar,
}

impl SharedPot for Solution {
    fn new(servings: usize) -> Self {
        Self {
            servings,
            state: Mutex::new(State::default()),
            empty: Condvar::new(),
            filled: Condvar::new(),
        }
    }

    fn eat(&self, bowl: &Bowl) {
        let mut s = self.state.lock().unwrap();
        while s.left == 0 {
            self.empty.notify_one();
            s = self.filled.wait(s).unwrap();
        }
        bowl.take_serving();
        s.left -= 1;
        if s.left == 0 {
            self.empty.notify_one();
        }
    }

    fn cook(&self, stove: &Stove) {
        let mut s = self.state.lock().unwrap();
        while s.left > 0 {
            s = self.empty.wait(s).unwrap();
        }
        stove.fill_pot();
        s.left = self.servings;
        self.filled.notify_one();
    }
}
