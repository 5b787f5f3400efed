// Right: the tallies are in an `RwLock` of a slice, and the total in a mutex of an array that a helper takes as a slice.

use grade::Counter;
use std::sync::{Mutex, RwLock};

fn bump(cells: &Mutex<[i64]>, amount: i64) -> i64 {
    let mut cells = cells.lock().unwrap();
    assert_eq!(cells.len(), 1);
    cells[0] += amount;
    cells[0]
}

pub struct Solution {
    tallies: Box<RwLock<[i64]>>,
    total: Mutex<[i64; 1]>,
}

impl Solution {
    fn add(&self, amount: i64) {
        let mut tallies = self.tallies.write().unwrap();
        tallies[if amount > 0 { 1 } else { 2 }] += amount;
        assert_eq!(bump(&self.total, amount), tallies.iter().sum());
    }
}

impl Counter for Solution {
    fn new(initial: i64) -> Self {
        Self {
            tallies: Box::new(RwLock::new([initial, 0, 0])),
            total: Mutex::new([initial]),
        }
    }

    fn increment(&self) {
        self.add(1);
    }

    fn decrement(&self) {
        self.add(-1);
    }

    fn value(&self) -> i64 {
        self.tallies.read().unwrap().iter().sum()
    }
}
