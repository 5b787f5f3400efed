// Both forks at once, or neither.

use grade::Philosophers;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    eating: Mutex<Vec<bool>>,
    turn: Vec<Condvar>,
}

impl Solution {
    fn neighbours(&self, me: usize) -> [usize; 2] {
        let seats = self.turn.len();
        [(me + seats - 1) % seats, (me + 1) % seats]
    }
}

impl Philosophers for Solution {
    fn new(seats: usize) -> Self {
        Self {
            eating: Mutex::new(vec![false; seats]),
            turn: (0..seats).map(|_| Condvar::new()).collect(),
        }
    }

    fn pick_up(&self, me: usize) {
        let mut eating = self.eating.lock().unwrap();
        while self.neighbours(me).iter().any(|&other| eating[other]) {
            eating = self.turn[me].wait(eating).unwrap();
        }
        eating[me] = true;
    }

    fn put_down(&self, me: usize) {
        let mut eating = self.eating.lock().unwrap();
        eating[me] = false;
        for other in self.neighbours(me) {
            self.turn[other].notify_one();
        }
    }
}
