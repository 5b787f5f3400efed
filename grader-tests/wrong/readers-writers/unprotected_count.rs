// fails: mutual-exclusion
// The second reader walks in while the first still waits for the writer.

use grade::ReadersWriters;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    readers: AtomicUsize,
    room: Semaphore,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            readers: AtomicUsize::new(0),
            room: Semaphore::new(1),
        }
    }

    fn start_read(&self, _me: usize) {
        if self.readers.fetch_add(1, SeqCst) == 0 {
            self.room.wait();
        }
    }

    fn end_read(&self, _me: usize) {
        if self.readers.fetch_sub(1, SeqCst) == 1 {
            self.room.signal();
        }
    }

    fn start_write(&self, _me: usize) {
        self.room.wait();
    }

    fn end_write(&self, _me: usize) {
        self.room.signal();
    }
}
