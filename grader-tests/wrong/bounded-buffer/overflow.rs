// fails: results
// Producers never wait for room.

use grade::BoundedBuffer;
use grade::sync::Semaphore;
use std::collections::VecDeque;
use std::sync::Mutex;

pub struct Solution {
    queue: Mutex<VecDeque<u32>>,
    full: Semaphore,
}

impl BoundedBuffer for Solution {
    fn new(_capacity: usize) -> Self {
        Self {
            queue: Mutex::new(VecDeque::new()),
            full: Semaphore::new(0),
        }
    }

    fn put(&self, item: u32) {
        self.queue.lock().unwrap().push_back(item);
        self.full.signal();
    }

    fn take(&self) -> u32 {
        self.full.wait();
        self.queue.lock().unwrap().pop_front().unwrap()
    }
}
