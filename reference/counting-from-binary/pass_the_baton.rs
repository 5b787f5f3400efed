// A signal that wakes a thread leaves `mutex` locked, and the woken thread unlocks it.

use grade::CountingSemaphore;
use grade::sync::BinarySemaphore;
use std::sync::atomic::{AtomicIsize, Ordering::SeqCst};

pub struct Solution {
    count: AtomicIsize,
    mutex: BinarySemaphore,
    delay: BinarySemaphore,
}

impl CountingSemaphore for Solution {
    fn new(permits: usize, _threads: usize) -> Self {
        Self {
            count: AtomicIsize::new(permits as isize),
            mutex: BinarySemaphore::new(1),
            delay: BinarySemaphore::new(0),
        }
    }

    fn wait(&self, _me: usize) {
        self.mutex.wait();
        if self.count.fetch_sub(1, SeqCst) <= 0 {
            self.mutex.signal();
            self.delay.wait();
        }
        self.mutex.signal();
    }

    fn signal(&self, _me: usize) {
        self.mutex.wait();
        if self.count.fetch_add(1, SeqCst) < 0 {
            self.delay.signal();
        } else {
            self.mutex.signal();
        }
    }
}
