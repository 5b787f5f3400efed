// Two counting semaphores around a queue in a mutex.

use grade::BoundedBuffer;
use grade::sync::Semaphore;
use std::collections::VecDeque;
use std::sync::Mutex;

pub struct Solution {
    queue: Mutex<VecDeque<u32>>,
    empty: Semaphore,
    full: Semaphore,
}

impl BoundedBuffer for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            queue: Mutex::new(VecDeque::new()),
            empty: Semaphore::new(capacity),
            full: Semaphore::new(0),
        }
    }

    fn put(&self, item: u32) {
        self.empty.wait();
        self.queue.lock().unwrap().push_back(item);
        self.full.signal();
    }

    fn take(&self) -> u32 {
        self.full.wait();
        let item = self.queue.lock().unwrap().pop_front().unwrap();
        self.empty.signal();
        item
    }
}
