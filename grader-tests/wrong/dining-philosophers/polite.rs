// fails: progress, no-busy-waiting
// All five can put the left fork back and try again, for ever.

use grade::Philosophers;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub struct Solution {
    fork: Vec<AtomicBool>,
}

impl Philosophers for Solution {
    fn new(seats: usize) -> Self {
        Self {
            fork: (0..seats).map(|_| AtomicBool::new(false)).collect(),
        }
    }

    fn pick_up(&self, me: usize) {
        let right = (me + 1) % self.fork.len();
        loop {
            while self.fork[me].swap(true, SeqCst) {}
            if !self.fork[right].swap(true, SeqCst) {
                return;
            }
            self.fork[me].store(false, SeqCst);
        }
    }

    fn put_down(&self, me: usize) {
        let right = (me + 1) % self.fork.len();
        self.fork[me].store(false, SeqCst);
        self.fork[right].store(false, SeqCst);
    }
}
