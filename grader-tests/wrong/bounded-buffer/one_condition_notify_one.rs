// fails: progress
// A producer can wake the other producer instead of the consumer.

use grade::BoundedBuffer;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};

pub struct Solution {
    capacity: usize,
    queue: Mutex<VecDeque<u32>>,
    changed: Condvar,
}

impl BoundedBuffer for Solution {
    fn new(capacity: usize) -> Self {
        Self {
            capacity,
            queue: Mutex::new(VecDeque::new()),
            changed: Condvar::new(),
        }
    }

    fn put(&self, item: u32) {
        let mut queue = self.queue.lock().unwrap();
        while queue.len() == self.capacity {
            queue = self.changed.wait(queue).unwrap();
        }
        queue.push_back(item);
        self.changed.notify_one();
    }

    fn take(&self) -> u32 {
        let mut queue = self.queue.lock().unwrap();
        while queue.is_empty() {
            queue = self.changed.wait(queue).unwrap();
        }
        let item = queue.pop_front().unwrap();
        self.changed.notify_one();
        item
    }
}
