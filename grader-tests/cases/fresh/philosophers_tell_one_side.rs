// Wrong: 1 eats, 0 waits for it, and 1 tells only 2 when it is done and then thinks for ever.

use grade::Philosophers;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    seats: usize,
    eating: Mutex<Vec<bool>>,
    turn: Vec<Condvar>,
}

impl Philosophers for Solution {
    fn new(seats: usize) -> Self {
        Self {
            seats,
            eating: Mutex::new(vec![false; seats]),
            turn: (0..seats).map(|_| Condvar::new()).collect(),
        }
    }

    fn pick_up(&self, me: usize) {
        let (left, right) = ((me + self.seats - 1) % self.seats, (me + 1) % self.seats);
        let mut s = self.eating.lock().unwrap();
        while s[left] || s[right] {
            s = self.turn[me].wait(s).unwrap();
        }
        s[me] = true;
    }

    fn put_down(&self, me: usize) {
        let right = (me + 1) % self.seats;
        self.eating.lock().unwrap()[me] = false;
        self.turn[me].notify_one();
        self.turn[right].notify_one();
    }
}
