// fails: starvation-freedom
// The reader signals the turnstile without waiting on it, so its count grows for ever.

use grade::ReadersWriters;
use grade::sync::Semaphore;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

pub struct Solution {
    readers: AtomicUsize,
    mutex: Semaphore,
    room: Semaphore,
    turnstile: Semaphore,
}

impl ReadersWriters for Solution {
    fn new(_threads: usize) -> Self {
        Self {
            readers: AtomicUsize::new(0),
            mutex: Semaphore::new(1),
            room: Semaphore::new(1),
            turnstile: Semaphore::new(1),
        }
    }

    fn start_read(&self, _me: usize) {
        self.mutex.wait();
        if self.readers.fetch_add(1, SeqCst) == 0 {
            self.room.wait();
        }
        self.mutex.signal();
        self.turnstile.signal();
    }

    fn end_read(&self, _me: usize) {
        self.mutex.wait();
        if self.readers.fetch_sub(1, SeqCst) == 1 {
            self.room.signal();
        }
        self.mutex.signal();
    }

    fn start_write(&self, _me: usize) {
        self.turnstile.wait();
        self.room.wait();
        self.turnstile.signal();
    }

    fn end_write(&self, _me: usize) {
        self.room.signal();
    }
}
