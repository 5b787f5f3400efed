// Wrong: a lone hydrogen waits in the chamber, wakes spuriously and bonds.

use grade::{Atom, Water};
use std::sync::{Condvar, Mutex, MutexGuard};

#[derive(Default)]
struct State {
    h: u32,
    o: u32,
    bonded: u32,
}

pub struct Solution {
    state: Mutex<State>,
    room: Condvar,
    complete: Condvar,
}

impl Solution {
    fn react(&self, mut s: MutexGuard<State>, atom: &Atom) {
        if s.h + s.o == 3 {
            self.complete.notify_all();
        } else {
            s = self.complete.wait(s).unwrap();
        }
        atom.bond();
        s.bonded += 1;
        if s.bonded == 3 {
            *s = State::default();
            self.room.notify_all();
        }
    }
}

impl Water for Solution {
    fn new() -> Self {
        Self {
            state: Mutex::new(State::default()),
            room: Condvar::new(),
            complete: Condvar::new(),
        }
    }

    fn hydrogen(&self, atom: &Atom) {
        let mut s = self.state.lock().unwrap();
        while s.h == 2 {
            s = self.room.wait(s).unwrap();
        }
        s.h += 1;
        self.react(s, atom);
    }

    fn oxygen(&self, atom: &Atom) {
        let mut s = self.state.lock().unwrap();
        while s.o == 1 {
            s = self.room.wait(s).unwrap();
        }
        s.o += 1;
        self.react(s, atom);
    }
}
