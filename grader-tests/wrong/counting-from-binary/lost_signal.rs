// fails: progress
// Two signals can reach `delay` before either waiter does.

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
        let before = self.count.fetch_sub(1, SeqCst);
        self.mutex.signal();
        if before <= 0 {
            self.delay.wait();
        }
    }

    fn signal(&self, _me: usize) {
        self.mutex.wait();
        if self.count.fetch_add(1, SeqCst) < 0 {
            self.delay.signal();
        }
        self.mutex.signal();
    }
}
