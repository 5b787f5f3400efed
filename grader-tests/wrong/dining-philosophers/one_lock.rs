// fails: concurrency
// Only one eats at a time.

use grade::Philosophers;
use grade::sync::Semaphore;

pub struct Solution {
    mutex: Semaphore,
}

impl Philosophers for Solution {
    fn new(_seats: usize) -> Self {
        Self {
            mutex: Semaphore::new(1),
        }
    }

    fn pick_up(&self, _me: usize) {
        self.mutex.wait();
    }

    fn put_down(&self, _me: usize) {
        self.mutex.signal();
    }
}
