// fails: concurrency
// Readers exclude each other.

use grade::ReadersWriters;
use grade::sync::Semaphore;

pub struct Solution {
    mutex: Semaphore,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            mutex: Semaphore::new(1),
        }
    }

    fn start_read(&self, _me: usize) {
        self.mutex.wait();
    }

    fn end_read(&self, _me: usize) {
        self.mutex.signal();
    }

    fn start_write(&self, _me: usize) {
        self.mutex.wait();
    }

    fn end_write(&self, _me: usize) {
        self.mutex.signal();
    }
}
