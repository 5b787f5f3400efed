// Right: places are handed out for one crew at a time, and the last to board rows and picks the next crew.

use grade::{Boat, Ferry};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct State {
    waiting: [usize; 2],
    places: [usize; 2],
    loading: bool,
}

pub struct Solution {
    state: Mutex<State>,
    changed: Condvar,
}

impl Solution {
    fn pick_crew(&self, s: &mut State) {
        if s.loading {
            return;
        }
        let crew = if s.waiting[0] >= 2 && s.waiting[1] >= 2 {
            [2, 2]
        } else if s.waiting[0] >= 4 {
            [4, 0]
        } else if s.waiting[1] >= 4 {
            [0, 4]
        } else {
            return;
        };
        s.waiting[0] -= crew[0];
        s.waiting[1] -= crew[1];
        s.places = crew;
        s.loading = true;
        self.changed.notify_all();
    }

    fn cross(&self, kind: usize, boat: &Boat) {
        let mut s = self.state.lock().unwrap();
        s.waiting[kind] += 1;
        self.pick_crew(&mut s);
        while s.places[kind] == 0 {
            s = self.changed.wait(s).unwrap();
        }
        s.places[kind] -= 1;
        boat.board();
        if s.places == [0, 0] {
            boat.row();
            s.loading = false;
            self.pick_crew(&mut s);
        }
    }
}

impl Ferry for Solution {
    fn new() -> Self {
        Self {
            state: Mutex::new(State::default()),
            changed: Condvar::new(),
        }
    }

    fn hacker(&self, boat: &Boat) {
        self.cross(0, boat);
    }

    fn employee(&self, boat: &Boat) {
        self.cross(1, boat);
    }
}
