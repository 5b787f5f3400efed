// fails: mutual-exclusion
// Nobody takes the right fork.

use grade::Philosophers;
use grade::sync::Semaphore;

pub struct Solution {
    fork: Vec<Semaphore>,
}

impl Philosophers for Solution {
    fn new(seats: usize) -> Self {
        Self {
            fork: (0..seats).map(|_| Semaphore::new(1)).collect(),
        }
    }

    fn pick_up(&self, me: usize) {
        self.fork[me].wait();
    }

    fn put_down(&self, me: usize) {
        self.fork[me].signal();
    }
}
