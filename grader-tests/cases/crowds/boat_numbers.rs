// Right: each pair of one kind takes a pair number, and two pairs in a row share a boat.

use grade::{Boat, Ferry};
use std::sync::{Condvar, Mutex};

#[derive(Default)]
struct Bank {
    /// For each kind, whether one is waiting for a partner, and how many are paired and not yet called.
    single: [bool; 2],
    paired: [usize; 2],
    called: [usize; 2],
    pairs: u64,
    boarded: u64,
    rowed: u64,
}

pub struct Solution {
    bank: Mutex<Bank>,
    changed: Condvar,
}

impl Bank {
    fn call_a_crew(&mut self) {
        if self.pairs / 2 > self.rowed && self.boarded == 4 * self.rowed && self.called == [0, 0] {
            let hackers = self.paired[0].min(4);
            self.called = [hackers, 4 - hackers];
            self.paired[0] -= hackers;
            self.paired[1] -= 4 - hackers;
        }
    }
}

impl Solution {
    fn cross(&self, kind: usize, boat: &Boat) {
        let mut bank = self.bank.lock().unwrap();
        bank.single[kind] = !bank.single[kind];
        if !bank.single[kind] {
            bank.paired[kind] += 2;
            bank.pairs += 1;
        }
        bank.call_a_crew();
        self.changed.notify_all();
        while bank.called[kind] == 0 {
            bank = self.changed.wait(bank).unwrap();
        }
        bank.called[kind] -= 1;
        boat.board();
        bank.boarded += 1;
        if bank.boarded % 4 == 0 {
            boat.row();
            bank.rowed += 1;
            bank.call_a_crew();
            self.changed.notify_all();
        }
    }
}

impl Ferry for Solution {
    fn new() -> Self {
        Self { bank: Mutex::default(), changed: Condvar::new() }
    }

    fn hacker(&self, boat: &Boat) {
        self.cross(0, boat);
    }

    fn employee(&self, boat: &Boat) {
        self.cross(1, boat);
    }
}
