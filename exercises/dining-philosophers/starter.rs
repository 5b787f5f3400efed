// The dining philosophers. The task and its rules are in README.md.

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
        let right = (me + 1) % self.fork.len();
        self.fork[me].wait();
        self.fork[right].wait();
    }

    fn put_down(&self, me: usize) {
        let right = (me + 1) % self.fork.len();
        self.fork[me].signal();
        self.fork[right].signal();
    }
}
